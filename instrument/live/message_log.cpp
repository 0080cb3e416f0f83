#include "instrument/live/message_log.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <deque>
#include <mutex>
#include <unordered_map>

#include "base/error.hpp"
#include "base/text.hpp"
#include "instrument/scratch_file.hpp"

namespace dibit::instrument {
namespace {

constexpr std::size_t segment_entries = 50'000;
constexpr Duration repeat_window = 5s;

/// These two put all of an entry but its time into bytes, and take it out again.
struct Packer {
  std::string bytes;

  template <class Plain>
  void operator()(const Plain& value) {
    bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
  }
  void operator()(const std::string& text) {
    (*this)(static_cast<std::uint32_t>(text.size()));
    bytes += text;
  }
  void operator()(const std::optional<std::uint64_t>& number) {
    (*this)(number.has_value());
    (*this)(number.value_or(0));
  }
  void operator()(const std::vector<FieldValue>& fields) { (*this)(fields.size()); }
};

struct Unpacker {
  std::string_view bytes;

  template <class Plain>
  void operator()(Plain& value) {
    std::memcpy(&value, bytes.data(), sizeof value);
    bytes.remove_prefix(sizeof value);
  }
  void operator()(std::string& text) {
    const auto size = take<std::uint32_t>();
    text = bytes.substr(0, size);
    bytes.remove_prefix(size);
  }
  void operator()(std::optional<std::uint64_t>& number) {
    const bool is_there = take<bool>();
    const auto value = take<std::uint64_t>();
    if (is_there) number = value;
  }
  void operator()(std::vector<FieldValue>& fields) { fields.resize(take<std::size_t>()); }

  template <class Plain>
  Plain take() {
    Plain value;
    (*this)(value);
    return value;
  }
};

template <class Entry, class Archive>
void walk(Entry& entry, Archive& archive) {
  const auto each = [&](auto&... members) { (archive(members), ...); };
  each(entry.sender, entry.mode, entry.origin, entry.channel, entry.crc_ok, entry.remark,
       entry.message.name, entry.message.hex, entry.message.fields);
  for (auto& field : entry.message.fields)
    each(field.name, field.number, field.text, field.reserved, field.first_bit, field.width);
}

std::string searched_text(const LogEntry& entry) {
  return lower_case(fmt::format("{} {} {} {} {} {} {}", entry.sender, entry.mode, entry.origin,
                                entry.channel, entry.message.name, entry.message.hex,
                                entry.summary()));
}

/// Entries that differ only in their time share their bytes.
class Segment {
 public:
  struct Row {
    Time time;
    std::uint32_t offset;
    std::uint32_t size : 30;
    bool is_repeat : 1;
    bool crc_ok : 1;
  };

  Segment() : file_(open_scratch_file(), std::fclose) {
    if (!file_) refuse();
  }

  void add(const LogEntry& entry, const std::string& bytes, std::size_t hash, bool is_repeat) {
    Row row{entry.time, end_, 0, is_repeat, entry.crc_ok};
    const auto known = stored_.find(hash);
    if (known != stored_.end() && read(rows[known->second]).ends_with(bytes)) {
      row.offset = rows[known->second].offset;
      row.size = rows[known->second].size;
    } else {
      Packer whole;
      whole(searched_text(entry));
      whole.bytes += bytes;
      if (pwrite(fileno(file_.get()), whole.bytes.data(), whole.bytes.size(), end_) !=
          std::ssize(whole.bytes))
        refuse();
      row.size = static_cast<std::uint32_t>(whole.bytes.size());
      end_ += row.size;
      stored_[hash] = rows.size();
    }
    rows.push_back(row);
    if (rows.size() == segment_entries) stored_ = decltype(stored_)();
  }

  /// The text that is searched, and then the entry.
  std::string read(const Row& row) const {
    std::string bytes(row.size, '\0');
    if (pread(fileno(file_.get()), bytes.data(), bytes.size(), row.offset) != std::ssize(bytes))
      refuse();
    return bytes;
  }

  std::vector<Row> rows;

 private:
  [[noreturn]] static void refuse() {
    throw InstrumentError(
        fmt::format("the message log cannot use its temporary file: {}.", std::strerror(errno)));
  }

  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  std::uint32_t end_ = 0;
  std::unordered_map<std::size_t, std::size_t> stored_;
};

}  // namespace

struct MessageLog::Store {
  mutable std::mutex mutex;
  std::deque<Segment> segments;
  Range kept;
  std::unordered_map<std::size_t, Time> last_heard;
  Time pruned_at{};

  std::pair<const Segment&, const Segment::Row&> locate(std::uint64_t number) const {
    const Segment& segment = segments[(number - kept.first) / segment_entries];
    return {segment, segment.rows[(number - kept.first) % segment_entries]};
  }

  bool is_repeat(std::size_t hash, Time time) {
    const auto is_old = [&](Time then) { return std::chrono::abs(time - then) > repeat_window; };
    if (is_old(pruned_at) || last_heard.size() > segment_entries) {
      std::erase_if(last_heard, [&](const auto& one) { return is_old(one.second); });
      if (last_heard.size() > segment_entries / 2) last_heard.clear();
      pruned_at = time;
    }
    const auto [heard, is_new] = last_heard.try_emplace(hash, time);
    const bool repeats = !is_new && !is_old(heard->second);
    heard->second = time;
    return repeats;
  }
};

std::string LogEntry::summary() const {
  std::vector<std::string> parts;
  for (const FieldValue& field : message.fields) parts.push_back(field.name + "=" + field.text);
  if (!remark.empty()) parts.push_back(remark);
  return join(parts, "  ");
}

MessageLog::MessageLog() : store_(std::make_unique<Store>()) {}
MessageLog::~MessageLog() = default;

bool MessageLog::add(const LogEntry& entry) {
  Packer packer;
  walk(entry, packer);
  const std::size_t hash = std::hash<std::string>{}(packer.bytes);
  Store& store = *store_;
  const std::scoped_lock lock(store.mutex);
  if (store.segments.empty() || store.segments.back().rows.size() == segment_entries)
    store.segments.emplace_back();
  const bool is_repeat =
      entry.crc_ok && entry.channel != "DATA" && store.is_repeat(hash, entry.time);
  store.segments.back().add(entry, packer.bytes, hash, is_repeat);
  if (++store.kept.end - store.kept.first >= least_kept + segment_entries) {
    store.segments.pop_front();
    store.kept.first += segment_entries;
  }
  return is_repeat;
}

void MessageLog::clear() {
  const std::scoped_lock lock(store_->mutex);
  store_->segments.clear();
  store_->last_heard.clear();
  store_->kept.first = store_->kept.end;
}

MessageLog::Range MessageLog::range() const {
  const std::scoped_lock lock(store_->mutex);
  return store_->kept;
}

std::optional<LogEntry> MessageLog::at(std::uint64_t number) const {
  const std::scoped_lock lock(store_->mutex);
  if (number < store_->kept.first || number >= store_->kept.end) return std::nullopt;
  const auto [segment, row] = store_->locate(number);
  const std::string bytes = segment.read(row);
  Unpacker unpacker{bytes};
  unpacker.take<std::string>();
  LogEntry entry{.time = row.time, .is_repeat = row.is_repeat};
  walk(entry, unpacker);
  return entry;
}

std::vector<std::uint64_t> MessageLog::find(const LogFilter& filter, Range among) const {
  const std::vector<std::string> words = split(lower_case(filter.words), ' ');
  std::vector<std::uint64_t> found;
  const std::scoped_lock lock(store_->mutex);
  const std::uint64_t end = std::min(among.end, store_->kept.end);
  for (std::uint64_t number = std::max(among.first, store_->kept.first); number < end; ++number) {
    const auto [segment, row] = store_->locate(number);
    if ((row.is_repeat && !filter.with_repeats) || (!row.crc_ok && !filter.with_damaged)) continue;
    if (!filter.words.empty()) {
      const auto text = Unpacker{segment.read(row)}.take<std::string>();
      const auto is_in_text = [&](const std::string& word) {
        return text.find(word) != std::string::npos;
      };
      if (!std::ranges::all_of(words, is_in_text)) continue;
    }
    found.push_back(number);
  }
  return found;
}

}  // namespace dibit::instrument
