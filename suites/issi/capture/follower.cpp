#include "suites/issi/capture/follower.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>

#include "base/text.hpp"
#include "suites/issi/capture/media_links.hpp"
#include "wireline/capture/sip_streams.hpp"
#include "wireline/net/keep_alive.hpp"

namespace dibit::suites::issi::capture {
namespace {

using wireline::capture::CaptureFile;
using wireline::capture::Segment;

bool speaks_of_p25(std::string_view bytes) {
  const std::string text = lower_case(bytes);
  return text.find("@p25dr") != std::string::npos || text.find(".p25dr") != std::string::npos ||
         text.find("tia-p25-") != std::string::npos;
}

/// Even if its first line is cut short or wrong.
bool begins_like_sip(std::string_view bytes) {
  bytes = trim(bytes);
  const auto method_end = std::ranges::find_if_not(
      bytes, [](unsigned char letter) { return std::isalpha(letter) != 0; });
  return bytes.starts_with("SIP/") ||
         std::string_view(method_end, bytes.end()).starts_with(" sip:");
}

/// Counts the SIP messages that began in a fragment, and never came whole, not even when repeated.
class UnfinishedMessages {
 public:
  void note(const Segment& segment, Time now) {
    ways_.age(now);
    Way& way = ways_[{segment.from, segment.to}];
    const std::string_view bytes = net::as_text(segment.payload).substr(0, telling_length);
    const auto repeats = [&](const std::string& other) { return other.starts_with(bytes); };
    if (!segment.awaits_fragments) {
      count_ -= std::erase_if(way.begun, [&](const auto& one) { return bytes.starts_with(one); });
      remember(way.whole, bytes);
    } else if (std::ranges::none_of(way.whole, repeats) &&
               std::ranges::none_of(way.begun, repeats)) {
      ++count_;
      remember(way.begun, bytes);
    }
  }

  std::size_t count() const { return count_; }

 private:
  /// Enough to hold the branch.
  static constexpr std::size_t telling_length = 500;
  static constexpr std::size_t most_remembered = 64;

  struct Way {
    std::deque<std::string> begun;
    std::deque<std::string> whole;
  };

  static void remember(std::deque<std::string>& starts, std::string_view start) {
    if (starts.size() == most_remembered) starts.pop_front();
    starts.emplace_back(start);
  }

  Recent<std::pair<net::Endpoint, net::Endpoint>, Way> ways_{64s, 256};
  std::size_t count_ = 0;
};

class Follower {
 public:
  Follower(Directory& directory, Onlooker& onlooker)
      : directory_(&directory), onlooker_(&onlooker) {}

  void take(const wireline::capture::Frame& frame) {
    if (census_.packets++ == 0) start_ = frame.time;
    const Time time = frame.time - start_;
    census_.length = std::max(census_.length, time);
    const std::optional<Segment> segment = dissector_.dissect(frame);
    if (!segment) return;
    const Sighting place{census_.packets, time, segment->transport, segment->from, segment->to};
    const std::string_view bytes = net::as_text(segment->payload);
    if (segment->is_cut) note_cut(*segment);
    if (segment->transport == net::Transport::udp) return take_datagram(place, *segment);
    if (segment->awaits_fragments) return;
    for (const sip::Parsed& parsed : streams_.take(*segment, time))
      take_sip(place, parsed.message ? parsed.message->bytes() : std::string(bytes), parsed);
  }

  Census finish(const CaptureFile& file) {
    const auto warn = [&](std::string text, bool blinds) {
      census_.warnings.push_back(std::move(text));
      census_.has_blind_spots = census_.has_blind_spots || blinds;
    };
    if (file.is_cut_short) {
      warn(fmt::format("The file ends in the middle of packet {}.", census_.packets + 1), false);
    } else if (file.packing_is_cut_short) {
      warn(fmt::format("The archive is cut short after packet {}.", census_.packets), false);
    }
    if (!file.damage.empty())
      warn(fmt::format("The file cannot be read beyond packet {}: {}.", census_.packets,
                       printable(file.damage)),
           true);
    if (cut_ > 0) {
      warn(fmt::format("The capture kept only the start of {} of SIP or PTT. Capture whole "
                       "packets, as with tcpdump -s 0.",
                       counted(cut_, "packet")),
           true);
    }
    if (unfinished_.count() > 0) {
      warn(fmt::format("The capture lacks fragments of {}. A capture filter on ports keeps only "
                       "the first fragment, so filter on hosts.",
                       counted(unfinished_.count(), "SIP message")),
           true);
    }
    for (const int type : dissector_.unknown_link_types())
      warn(fmt::format("Packets of link type {} cannot be read.", type), false);
    return std::move(census_);
  }

 private:
  void take_datagram(const Sighting& place, const Segment& segment) {
    if (segment.is_cut) return;
    const std::string_view bytes = net::as_text(segment.payload);
    const bool is_p25_sip = begins_like_sip(bytes) && speaks_of_p25(bytes);
    if (is_p25_sip) unfinished_.note(segment, place.time);
    if (segment.awaits_fragments) return;
    if (is_p25_sip || sip::looks_like_sip(bytes) ||
        (!take_ptt(place, segment) && is_garbled_sip(segment)))
      take_sip(place, bytes, sip::parse(bytes));
  }

  bool is_between_subsystems(const Segment& segment) const {
    return directory_->knows(segment.from) && directory_->knows(segment.to);
  }

  bool is_garbled_sip(const Segment& segment) const {
    const std::string_view bytes = net::as_text(segment.payload);
    return is_between_subsystems(segment) && !net::is_keep_alive(bytes);
  }

  void note_cut(const Segment& segment) {
    if (begins_like_sip(net::as_text(segment.payload)) || is_between_subsystems(segment) ||
        links_.knows(segment.from, segment.to))
      ++cut_;
  }

  void name_parties(Sighting& seen) const {
    seen.sender = seen.sender.empty() ? directory_->name_at(seen.from) : seen.sender;
    seen.receiver = seen.receiver.empty() ? directory_->name_at(seen.to) : seen.receiver;
  }

  void take_sip(const Sighting& place, std::string_view bytes, const sip::Parsed& parsed) {
    ++census_.sip_messages;
    SipSighting seen{place, parsed.message ? &*parsed.message : nullptr, parsed.problem, bytes};
    const bool is_p25 = speaks_of_p25(bytes) || (!parsed.message && directory_->knows(seen.from) &&
                                                 directory_->knows(seen.to));
    seen.is_issi = is_p25 && seen.from != seen.to;
    if (parsed.message && is_p25) directory_->learn(seen);
    name_parties(seen);
    if (parsed.message) {
      const Exchange* exchange = exchanges_.follow(seen);
      // A response may leave by another port than its request went to.
      if (exchange != nullptr && !seen.message->is_request() && !directory_->knows(seen.from))
        seen.sender = exchange->seen.receiver;
      if (is_p25 && !seen.is_repeat) links_.follow(seen, exchange);
    }
    onlooker_->on_sip(seen);
  }

  bool take_ptt(const Sighting& place, const Segment& segment) {
    PttSighting seen{place, segment.payload};
    if (!links_.recognise(seen)) return false;
    ++census_.ptt_packets;
    name_parties(seen);
    onlooker_->on_ptt(seen);
    return true;
  }

  Directory* directory_;
  Onlooker* onlooker_;
  wireline::capture::Dissector dissector_;
  wireline::capture::SipStreams streams_;
  Exchanges exchanges_;
  MediaLinks links_;
  UnfinishedMessages unfinished_;
  Census census_;
  Duration start_{};
  std::size_t cut_ = 0;
};

}  // namespace

std::string Census::text() const {
  return fmt::format("{} in {:.1f} s: {} and {}", counted(packets, "packet"), to_seconds(length),
                     counted(sip_messages, "SIP message"), counted(ptt_packets, "PTT packet"));
}

Census follow_capture(const std::filesystem::path& path, Directory& directory, Onlooker& onlooker,
                      const std::atomic<bool>& stop) {
  const std::unique_ptr<CaptureFile> file = CaptureFile::open(path);
  Follower follower(directory, onlooker);
  while (!stop) {
    const std::optional<wireline::capture::Frame> frame = file->next();
    if (!frame) break;
    follower.take(*frame);
  }
  return follower.finish(*file);
}

}  // namespace dibit::suites::issi::capture
