// The yardstick of speed: what FFTW's plain two-dimensional real transforms of a step would cost.
#pragma once

#include <fftw3.h>

#include <memory>
#include <stdexcept>
#include <type_traits>

#include "solver/kernels/buffer.hpp"

namespace rbc {

class FftBaseline {
 public:
  FftBaseline(Index nx, Index ny)
      : nx_(static_cast<int>(3 * nx / 2)),
        ny_(static_cast<int>(3 * ny / 2)),
        points_(Index{nx_} * ny_),
        modes_(Index{nx_ / 2 + 1} * ny_),
        back_(fftw_plan_dft_c2r_2d(ny_, nx_, modes_.data(), points_.data(), FFTW_MEASURE),
              fftw_destroy_plan),
        forward_(fftw_plan_dft_r2c_2d(ny_, nx_, points_.data(), modes_.data(), FFTW_MEASURE),
                 fftw_destroy_plan) {
    if (!back_ || !forward_) throw std::runtime_error("FFTW could not plan the baseline");
  }

  /// For each plane, 12 transforms back and 24 forward of one 3/2-padded plane, which stays in
  /// cache.
  void run(Index planes) {
    for (Index n = 0; n < 12 * planes; ++n) {
      fftw_execute(back_.get());
      fftw_execute(forward_.get());
      fftw_execute(forward_.get());
    }
  }

 private:
  using Plan = std::unique_ptr<std::remove_pointer_t<fftw_plan>, void (*)(fftw_plan)>;

  int nx_;
  int ny_;
  Buffer<double> points_;
  Buffer<fftw_complex> modes_;
  Plan back_;
  Plan forward_;
};

}  // namespace rbc
