#include "suites/issi/capture/judge.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "core/case_run.hpp"
#include "suites/issi/capture/findings.hpp"
#include "suites/issi/capture/floor_watch.hpp"
#include "suites/issi/capture/follower.hpp"
#include "suites/issi/capture/overview.hpp"

namespace dibit::suites::issi::capture {
namespace {

Subject subject_of(const SipSighting& seen) {
  const sip::Message& message = *seen.message;
  const std::string method = message.is_request() ? message.method : message.cseq().method;
  if (method == "INVITE") return Subject::invite;
  if (method == "ACK") return Subject::ack;
  if (method == "BYE" || method == "CANCEL") return Subject::release;
  if (method == "REGISTER") return Subject::registration;
  return method == "MESSAGE" ? Subject::data : Subject::other_sip;
}

p25::Line breach(std::string name, std::string seen, std::string allowed,
                 std::string_view explanation, p25::Basis basis) {
  return {std::move(name), std::move(seen),       std::move(allowed),
          explanation,     p25::Line::Mark::fail, basis};
}

/// What is wrong with a message as bytes, before any of its lines is looked at.
std::optional<p25::Line> syntax_breach(const SipSighting& seen) {
  if (seen.message == nullptr) {
    return breach("The message", "unreadable: " + seen.problem, "SIP",
                  "Nothing else passes between these ports", p25::Basis::rfc);
  }
  return p25::judge_line_ends(seen.bytes, *seen.message);
}

p25::Lines lines_of(const PttSighting& seen, bool with_passes) {
  if (!seen.rtp) {
    return {breach("RTP header", "unreadable", "version 2, with lengths that fit",
                   "Only RTP passes between the ports of a call", p25::Basis::rfc)};
  }
  p25::PacketExpectation expected = seen.expected;
  expected.wants_passes = with_passes;
  return p25::judge_packet(seen.rtp->payload_type, seen.rtp->ssrc, seen.payload, expected);
}

class FileJudge : public Onlooker {
 public:
  FileJudge(Findings& findings, std::string file_name)
      : findings_(&findings), file_name_(std::move(file_name)) {}

  void on_sip(const SipSighting& seen) override {
    overview.on_sip(seen);
    if (!seen.is_issi) return;
    has_judged = true;
    if (seen.is_ignored) note_ignored(seen);
    if (seen.is_repeat) return;
    if (const std::optional<p25::Line> line = syntax_breach(seen)) {
      add(Subject::syntax, seen.sender, seen, {*line});
    } else {
      findings_->add(Subject::syntax, seen.sender, {}, {});
    }
    if (seen.message == nullptr) return;
    if (seen.settles) findings_->add(Subject::answering, seen.sender, {}, {});
    const Subject subject = subject_of(seen);
    add(subject, seen.sender, seen, p25::judge_message(*seen.message, seen.expected));
    if (subject == Subject::data)
      findings_->assume(
          subject, seen.sender,
          "no public source gives the form of supplementary data, so only its SIP is judged");
  }

  void on_ptt(const PttSighting& seen) override {
    overview.on_ptt(seen);
    if (!seen.is_issi) return;
    has_judged = true;
    findings_->add(Subject::ptt, seen.sender, lines_of(seen, false),
                   [&] { return evidence(seen, lines_of(seen, true)); });
    if (seen.payload.find(p25::block_type::half_rate_voice) != nullptr)
      findings_->assume(
          Subject::ptt, seen.sender,
          "no public source gives the half-rate voice block, so its inside is not judged");
    for (const p25::Line& line : floor_.take(seen)) add(Subject::floor, seen.sender, seen, {line});
  }

  Overview overview;
  bool has_judged = false;

 private:
  std::string place_of(const Sighting& seen) const {
    return fmt::format("packet {}{}", seen.packet, file_name_.empty() ? "" : " of " + file_name_);
  }

  template <class Seen>
  Evidence evidence(const Seen& seen, p25::Lines lines) const {
    return {place_of(seen), seen, view_of(seen), route_of(seen), std::move(lines)};
  }

  template <class Seen>
  void add(Subject subject, const std::string& party, const Seen& seen, const p25::Lines& lines) {
    findings_->add(subject, party, lines, [&] { return evidence(seen, lines); });
  }

  /// The repeats show that no answer reached their sender, but not that they reached the receiver.
  void note_ignored(const SipSighting& seen) {
    const std::string wanted = seen.message->is_request() ? "response" : "ACK";
    if (seen.receiver_was_active) {
      return add(Subject::answering, seen.receiver, seen,
                 {breach("The " + wanted, "absent", "one before the sender gives up",
                         "The subsystem sent other messages meanwhile, but a capture cannot show "
                         "that this one reached it",
                         p25::Basis::unconfirmed)});
    }
    findings_->doubt(Subject::answering, seen.receiver,
                     fmt::format("No {} came to the {} that {} was still repeating in {} at {}, "
                                 "and no other message either. "
                                 "It may not have been running.",
                                 wanted, view_of(seen).name, seen.sender, place_of(seen),
                                 core::time_text(seen.time)));
  }

  Findings* findings_;
  std::string file_name_;
  FloorWatch floor_;
};

core::CaseResult verdict_on_file(const std::string& name, const Census& census, bool has_judged) {
  core::CaseResult result{.suite = "issi",
                          .id = std::string(file_case),
                          .variant = name,
                          .title = "The capture can be judged",
                          .reason = census.text() + ".",
                          .duration = census.length};
  if (!has_judged)
    result.reason += " None of it is between ISSI subsystems, so there is nothing to judge.";
  for (const std::string& warning : census.warnings) result.reason += " " + warning;
  if (!has_judged || census.has_blind_spots) result.verdict = core::Verdict::inconclusive;
  return result;
}

}  // namespace

std::vector<core::CaseResult> judge_captures(std::span<const std::filesystem::path> files,
                                             const std::atomic<bool>& stop) {
  std::vector<core::CaseResult> results;
  Findings findings;
  for (const std::filesystem::path& file : files) {
    const std::string name = files.size() > 1 ? printable(file.filename().string()) : "";
    Directory directory;
    FileJudge judge(findings, name);
    const Census census = follow_capture(file, directory, judge, stop);
    findings.rename(directory);
    judge.overview.draw_into(results.emplace_back(verdict_on_file(name, census, judge.has_judged)),
                             directory);
  }
  for (core::CaseResult& result : findings.verdicts()) results.push_back(std::move(result));
  return results;
}

}  // namespace dibit::suites::issi::capture
