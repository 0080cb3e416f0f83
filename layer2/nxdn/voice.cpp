#include "layer2/nxdn/voice.hpp"

#include <array>

#include "layer2/coding/block_code.hpp"

namespace dibit::layer2::nxdn {
namespace {

/// The codes of the protected words, in order. The bits that remain are sent as they are.
const std::vector<const BlockCode*>& word_codes(Vocoder vocoder) {
  static const std::vector half{&golay_24_12(), &golay_23_12()};
  static const std::vector full{&golay_23_12(),   &golay_23_12(),   &golay_23_12(),  &golay_23_12(),
                                &hamming_15_11(), &hamming_15_11(), &hamming_15_11()};
  return vocoder == Vocoder::half_rate ? half : full;
}

std::size_t interleaved(Vocoder vocoder, std::size_t bit) {
  if (vocoder == Vocoder::half_rate) return 4 * (bit % 18) + bit / 18;
  const std::size_t row = bit / 24;
  const std::size_t column = bit % 24;
  return 12 * (column / 2) + (column % 2 == 0 ? row : 6 + (row ^ 1U));
}

/// The first word seeds the sequence that whitens the other protected words.
class Whitener {
 public:
  explicit Whitener(std::uint32_t first_word) : state_(16 * first_word) {}

  std::uint32_t next(int bits) {
    std::uint32_t mask = 0;
    for (int i = 0; i < bits; ++i) {
      state_ = (173 * state_ + 13849) & 0xFFFFU;
      mask = mask << 1 | state_ >> 15;
    }
    return mask;
  }

 private:
  std::uint32_t state_;
};

const Bits& first_pattern_frame(Vocoder vocoder, VoicePattern pattern) {
  const auto first_bits = [](std::string_view hex, Vocoder kind) {
    Bits bits = bits_from_hex(hex);
    bits.resize(vocoder_bits(kind));
    return bits;
  };
  static const std::array frames{first_bits("FEE2121212100", Vocoder::half_rate),
                                 first_bits("F801A99F8CE08", Vocoder::half_rate),
                                 first_bits("09B0880CC621F680A82600", Vocoder::full_rate),
                                 first_bits("040CFD7BFB7DF27B3D9E44", Vocoder::full_rate)};
  return frames[2 * static_cast<std::size_t>(vocoder) + static_cast<std::size_t>(pattern)];
}

}  // namespace

Bits encode_voice(Vocoder vocoder, BitView bits) {
  Bits coded;
  coded.reserve(vch_bits(vocoder));
  Whitener whitener(to_number(bits.first(12)));
  for (const BlockCode* code : word_codes(vocoder)) {
    const std::uint32_t mask = coded.empty() ? 0 : whitener.next(code->word_bits());
    append_number(coded, code->encode(to_number(bits.first(code->data_bits()))) ^ mask,
                  code->word_bits());
    bits = bits.subspan(code->data_bits());
  }
  append(coded, bits);
  Bits vch(vch_bits(vocoder));
  for (std::size_t i = 0; i < vch.size(); ++i) vch[interleaved(vocoder, i)] = coded.at(i);
  return vch;
}

DecodedVoice decode_voice(Vocoder vocoder, BitView vch) {
  Bits coded(vch_bits(vocoder));
  for (std::size_t i = 0; i < coded.size(); ++i) coded[i] = vch[interleaved(vocoder, i)];
  DecodedVoice voice;
  voice.bits.reserve(vocoder_bits(vocoder));
  BitView rest = coded;
  Whitener whitener(0);
  for (const BlockCode* code : word_codes(vocoder)) {
    const bool first = voice.bits.empty();
    const std::uint32_t mask = first ? 0 : whitener.next(code->word_bits());
    const BlockCode::Decoded word = code->decode(to_number(rest.first(code->word_bits())) ^ mask);
    if (first) whitener = Whitener(word.data);
    append_number(voice.bits, word.data, code->data_bits());
    voice.corrected_bits += word.corrected_bits;
    voice.ok = voice.ok && word.ok;
    rest = rest.subspan(code->word_bits());
  }
  append(voice.bits, rest);
  return voice;
}

Bits voice_pattern(Vocoder vocoder, VoicePattern pattern, std::size_t index) {
  Bits bits = first_pattern_frame(vocoder, pattern);
  if (vocoder == Vocoder::full_rate) bits.back() = index % 2;
  return bits;
}

std::optional<VoicePattern> recognise_pattern(Vocoder vocoder, BitView bits) {
  constexpr int tolerated_errors = 4;
  for (const VoicePattern pattern : {VoicePattern::tone, VoicePattern::silence}) {
    const int errors = count_differences(bits, first_pattern_frame(vocoder, pattern));
    if (errors <= tolerated_errors) return pattern;
  }
  return std::nullopt;
}

std::string_view name_of(Vocoder vocoder) { return vocoder == Vocoder::half_rate ? "EHR" : "EFR"; }

std::string_view name_of(VoicePattern pattern) {
  return pattern == VoicePattern::tone ? "tone" : "silence";
}

}  // namespace dibit::layer2::nxdn
