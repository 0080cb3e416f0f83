#pragma once

#include "dsp/samples.hpp"
#include "phy/frame_shape.hpp"

namespace dibit::phy {

/// A streaming receiver for one channel. It listens for several shapes of frame at once, and hands
/// what it finds to their readers in order of time.
class Receiver {
 public:
  struct Protocol {
    FrameShape shape;
    /// Must outlive the receiver.
    FrameReader* reader;
  };

  Receiver(const dsp::StreamFormat& format, std::vector<Protocol> protocols);
  Receiver(Receiver&&) noexcept;
  Receiver& operator=(Receiver&&) noexcept;
  ~Receiver();

  void push(dsp::SampleView samples);
  /// Ends the stream: reads what is left as if silence followed.
  void finish();

 private:
  struct Lane;

  void run_lanes();

  double rate_;
  double longest_frame_ = 0;
  std::vector<Lane> lanes_;
};

}  // namespace dibit::phy
