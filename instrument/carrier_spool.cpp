#include "instrument/carrier_spool.hpp"

#include <unistd.h>

#include <algorithm>

#include "base/files.hpp"
#include "instrument/scratch_file.hpp"

namespace dibit::instrument {
namespace {

constexpr std::int64_t longest_silence = 8192;

[[noreturn]] void throw_spool_error() { throw_write_error("a temporary file"); }

}  // namespace

CarrierSpool::CarrierSpool() : file_(open_scratch_file(), std::fclose) {
  if (!file_) throw_spool_error();
}

void CarrierSpool::add(std::size_t carrier, std::int64_t first, dsp::SampleView samples) {
  const std::span parts(reinterpret_cast<const float*>(samples.data()), 2 * samples.size());
  float largest = 1e-30F;
  for (const float part : parts) largest = std::max(largest, std::abs(part));
  const float scale = largest / INT16_MAX;
  numbers_.resize(parts.size());
  std::ranges::transform(parts, numbers_.begin(),
                         [&](float part) { return static_cast<std::int16_t>(part / scale); });
  if (std::fwrite(numbers_.data(), sizeof numbers_[0], numbers_.size(), file_.get()) !=
      numbers_.size())
    throw_spool_error();
  pieces_[carrier].push_back({first, samples.size(), size_, scale});
  size_ += static_cast<long>(numbers_.size() * sizeof numbers_[0]);
}

void CarrierSpool::read(const Piece& piece, dsp::Samples& out) {
  numbers_.resize(2 * piece.count);
  if (std::fseek(file_.get(), piece.place, SEEK_SET) != 0 ||
      std::fread(numbers_.data(), sizeof numbers_[0], numbers_.size(), file_.get()) !=
          numbers_.size()) {
    throw_spool_error();
  }
  out.resize(piece.count);
  for (std::size_t n = 0; n < out.size(); ++n)
    out[n] = piece.scale * dsp::Sample(numbers_[2 * n], numbers_[2 * n + 1]);
}

std::function<dsp::SampleView()> CarrierSpool::reader(std::size_t carrier, std::int64_t length) {
  return [this, pieces = std::span<const Piece>(pieces_[carrier]), length, given = std::int64_t{0},
          block = dsp::Samples()]() mutable {
    // Two receivers may have followed the carrier at the same time.
    while (!pieces.empty() && pieces[0].first + static_cast<std::int64_t>(pieces[0].count) <= given)
      pieces = pieces.subspan(1);
    const std::int64_t silence = (pieces.empty() ? length : pieces[0].first) - given;
    if (silence > 0 || pieces.empty()) {
      block.assign(std::clamp<std::int64_t>(silence, 0, longest_silence), 0);
    } else {
      read(pieces[0], block);
      block.erase(block.begin(), block.begin() - silence);
    }
    given += std::ssize(block);
    return dsp::SampleView(block);
  };
}

}  // namespace dibit::instrument
