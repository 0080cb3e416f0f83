#include "wireline/capture/capture_file.hpp"

#include <fmt/core.h>
#include <pcap/pcap.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "wireline/capture/pcapng_file.hpp"

namespace dibit::wireline::capture {
namespace {

class PcapFile : public CaptureFile {
 public:
  explicit PcapFile(pcap_t* handle) : handle_(handle, pcap_close) {}

  std::optional<Frame> next() override {
    pcap_pkthdr* header = nullptr;
    const u_char* data = nullptr;
    const int outcome = pcap_next_ex(handle_.get(), &header, &data);
    if (outcome == 1) {
      const int link = pcap_datalink(handle_.get());
      return Frame{plausible_time(header->ts.tv_sec, header->ts.tv_usec),
                   link == DLT_RAW ? raw_ip_link : link,
                   {data, header->caplen}};
    }
    if (outcome == PCAP_ERROR) {
      is_cut_short = std::feof(pcap_file(handle_.get())) != 0;
      if (!is_cut_short) damage = pcap_geterr(handle_.get());
    }
    return std::nullopt;
  }

 private:
  std::unique_ptr<pcap_t, void (*)(pcap_t*)> handle_;
};

/// Unpacks gzip as it is read. Null if the file cannot be opened.
OpenFile open_unpacking(const std::filesystem::path& path) {
  gzFile packed = gzopen(path.c_str(), "rbe");
  if (packed == nullptr) return nullptr;
  const cookie_io_functions_t functions{
      .read = [](void* source, char* buffer, std::size_t size) -> ssize_t {
        const int count = gzread(static_cast<gzFile>(source), buffer, static_cast<unsigned>(size));
        if (count < 0) errno = EBADMSG;
        return count;
      },
      .close = [](void* source) { return gzclose(static_cast<gzFile>(source)); }};
  OpenFile file(fopencookie(packed, "r", functions));
  if (!file) gzclose(packed);
  return file;
}

/// zlib tests the CRC only at the end, when what it gave has been judged. Returns whether the
/// stream stops early, which gzread() does not tell.
bool check_packing(const std::filesystem::path& path) {
  const std::unique_ptr<gzFile_s, decltype(&gzclose)> packed(gzopen(path.c_str(), "rbe"), gzclose);
  if (!packed || gzdirect(packed.get()) == 1) return false;
  std::vector<char> ignored(1 << 16);
  while (gzread(packed.get(), ignored.data(), ignored.size()) > 0) continue;
  int error = Z_OK;
  const std::string cause = gzerror(packed.get(), &error);
  if (error == Z_DATA_ERROR)
    throw InputError(fmt::format("the archive is damaged ({}). Copy it again.", printable(cause)));
  return error == Z_BUF_ERROR;
}

}  // namespace

Duration plausible_time(std::int64_t seconds, std::int64_t nanoseconds) {
  return std::chrono::seconds(std::clamp<std::int64_t>(seconds, 0, 0xFFFF'FFFF)) +
         Duration(std::clamp<std::int64_t>(nanoseconds, 0, 999'999'999));
}

bool is_capture(const std::filesystem::path& path) {
  std::error_code ignored;
  if (!is_regular_file(path, ignored)) return false;
  std::string start(4, '\0');
  const OpenFile file = open_unpacking(path);
  if (!file || std::fread(start.data(), 4, 1, file.get()) != 1) return false;
  constexpr std::array marks{"\x0A\x0D\x0D\x0A", "\xA1\xB2\xC3\xD4", "\xA1\xB2\x3C\x4D",
                             "\xA1\xB2\xCD\x34"};
  return std::ranges::count(marks, start) +
             std::ranges::count(marks, std::string(start.rbegin(), start.rend())) >
         0;
}

std::unique_ptr<CaptureFile> CaptureFile::open(const std::filesystem::path& path) {
  std::error_code ignored;
  // zlib reads ahead, which would hold back the packets of a live stream.
  const bool is_stream = path == "-" || is_fifo(path, ignored);
  if (!is_stream) require_readable(path);
  const bool is_cut = !is_stream && check_packing(path);
  OpenFile file = is_stream ? OpenFile(path == "-" ? stdin : std::fopen(path.c_str(), "rbe"))
                            : open_unpacking(path);
  if (!file)
    throw InputError(fmt::format("cannot read {}: {}.", path.string(), std::strerror(errno)));
  const int first = std::ungetc(std::fgetc(file.get()), file.get());
  std::string problem;
  if (first == 0x0A) {
    auto newer = std::make_unique<PcapngFile>(std::move(file));
    if (newer->begin()) {
      newer->packing_is_cut_short = is_cut;
      return newer;
    }
    problem = newer->is_cut_short ? "it ends inside its heading" : newer->damage;
  } else if (first == 0x1F) {
    problem = "it is compressed, so unpack it first";
  } else {
    std::array<char, PCAP_ERRBUF_SIZE> text{};
    if (pcap_t* handle = pcap_fopen_offline_with_tstamp_precision(
            file.get(), PCAP_TSTAMP_PRECISION_NANO, text.data())) {
      std::ignore = file.release();
      auto older = std::make_unique<PcapFile>(handle);
      older->packing_is_cut_short = is_cut;
      return older;
    }
    problem = text.data();
  }
  throw InputError(fmt::format("{} is no pcap or pcapng file: {}.",
                               path == "-" ? "standard input" : path.string(), printable(problem)));
}

}  // namespace dibit::wireline::capture
