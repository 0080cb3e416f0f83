#include "instrument/radio_jobs.hpp"

#include <fmt/core.h>

#include "base/date.hpp"
#include "base/error.hpp"
#include "instrument/bench.hpp"
#include "radio/sample_writer.hpp"

namespace dibit::instrument {
namespace {

void check_mishaps(radio::Device& device) {
  if (const std::optional<radio::Mishap> mishap = device.next_mishap())
    throw InstrumentError(fmt::format("{}, so the signal was broken off.", describe(mishap->kind)));
}

}  // namespace

Recording record(const Instrument& instrument, const InputSettings& input,
                 const radio::SampleFile& file) {
  Input samples(input, instrument.stop_flag(), &instrument.profile());
  radio::SampleWriter writer(file, samples.info());
  for (dsp::SampleView block = samples.next(); !block.empty(); block = samples.next())
    writer.write(block);

  std::vector<radio::Annotation> annotations;
  for (const radio::Gap& gap : samples.gaps())
    annotations.push_back({gap.first, gap.count, "lost", "Zeros stand in for lost samples."});
  if (samples.samples_lost() > 0)
    writer.add_note("samples_lost", std::to_string(samples.samples_lost()));
  if (samples.has_lost_reference()) writer.add_note("reference_lost", "yes");
  writer.add_note("date", utc_now());
  writer.finish("Recorded by Dibit", std::move(annotations));
  return {writer.path(), samples.info(), samples.length_read(), samples.damage()};
}

Transmission transmit(const Instrument& instrument, air::GeneratorSettings settings,
                      const RadioSettings& radio) {
  if (settings.format.kind == dsp::SampleKind::audio)
    throw InputError("a radio takes IQ. Leave out --audio.");
  const std::unique_ptr<radio::Device> device = radio::open_device(radio.arguments);
  device->give_up_when([&] { return instrument.stop_flag().load(); });
  const radio::Tuning tuning = tune(*device, radio, instrument.profile(), true);
  settings.format.rate = tuning.rate;
  air::Generator generator(settings);

  // The first block is made first, so that it is ready when the radio is.
  dsp::SampleView block = generator.next();
  const std::int64_t first = device->start();
  std::int64_t sent = 0;
  for (; !block.empty() && !instrument.stop_flag(); block = generator.next()) {
    device->transmit(first + sent, block);
    sent += std::ssize(block);
    check_mishaps(*device);
  }
  device->end_transmission();
  device->stop();
  check_mishaps(*device);
  return {tuning, from_seconds(static_cast<double>(sent) / tuning.rate)};
}

StoredCalibration calibrate(const Instrument& instrument, const std::string& radio,
                            std::optional<air::CalibrationStep> step, const std::string& fixture) {
  const std::unique_ptr<radio::Device> device = radio::open_device(radio);
  StoredCalibration stored{device->identity(), radio::calibration_path(device->identity())};
  stored.calibration = radio::load_calibration(stored.path);
  if (!step) return stored;
  const UsualFrequencies usual = usual_frequencies(instrument.profile());
  if (step->outbound_hz == 0) step->outbound_hz = usual.outbound_hz;
  if (step->inbound_hz == 0) step->inbound_hz = usual.inbound_hz;
  step->stop = &instrument.stop_flag();
  using enum air::CalibrationStep::Kind;
  std::unique_ptr<radio::Attenuator> attenuator;
  if (step->kind == receive_path || step->kind == transmit_path)
    attenuator = open_attenuator(instrument.profile(), fixture);
  if (attenuator) attenuator->set(0);
  step->date = utc_now().substr(0, 10);
  stored.calibration = air::calibrate(*device, instrument.profile(), *step, stored.calibration);
  if (attenuator) attenuator->confirm();
  radio::save_calibration(stored.path, stored.calibration);
  return stored;
}

}  // namespace dibit::instrument
