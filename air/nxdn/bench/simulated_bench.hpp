#pragma once

#include "air/nxdn/bench/tester.hpp"
#include "air/nxdn/bench/transceiver.hpp"
#include "core/case_run.hpp"
#include "radio/recording_port.hpp"
#include "radio/simulated_cable.hpp"

namespace dibit::air::nxdn {

/// The tester and a unit at the two ends of a simulated cable. Only samples pass between them.
class SimulatedBench : public core::Clock {
 public:
  struct Setup {
    Rate rate;
    ChannelPlan plan;
    double ebn0_db = 40;
    /// The unit's errors.
    double offset_hz = 0;
    double clock_ppm = 0;
    std::uint64_t seed = 1;
    /// If not empty, each carrier at the tester's port is written to SigMF files in this folder.
    std::filesystem::path sample_folder;
  };

  SimulatedBench(Tester& tester, Station& unit, Setup setup);

  SimulatedBench(const SimulatedBench&) = delete;
  SimulatedBench& operator=(const SimulatedBench&) = delete;
  ~SimulatedBench() override;

  Time now() const override { return tester_radio_.now(); }
  void advance() override;

  /// Annotates the sample files with the messages in the log, and returns their names. Without
  /// this call they are deleted.
  std::vector<std::filesystem::path> keep_samples(const std::string& description,
                                                  const std::map<std::string, std::string>& notes);

 private:
  struct Carrier {
    Side sender;
    int channel;
  };

  Carrier carrier_of(const radio::RecordingPort::Stream& stream) const;
  std::unique_ptr<radio::SampleWriter> open_file(const radio::RecordingPort::Stream& stream) const;
  radio::Port& tester_port();

  Tester* tester_;
  Setup setup_;
  radio::SimulatedCable cable_;
  std::optional<radio::RecordingPort> recorder_;
  Transceiver tester_radio_;
  Transceiver unit_radio_;
};

}  // namespace dibit::air::nxdn
