#include "bench/bench.hpp"

int main() {
  // First, while this process is small: a child's peak memory starts from its parent's.
  dibit::bench::report_programs();
  dibit::bench::report_sensitivity();
  dibit::bench::report_receiver_speed();
  dibit::bench::report_kernels();
}
