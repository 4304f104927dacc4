// The owner of an FFTW plan.
#pragma once

#include <memory>

#include "support/settings.hpp"

struct fftw_plan_s;

namespace rbc {

enum class Direction { to_points = 1, to_modes = -1 };  ///< the sign of the exponent

/// `count` complex transforms; strides are in complex numbers.
struct TransformBatch {
  Index length = 1;
  Index stride = 1;
  Index count = 1;
  Index distance = 1;
};

class FftwPlan {
 public:
  /// Planning overwrites both arrays, and executing may overwrite the input.
  FftwPlan(const TransformBatch& batch, void* input, void* output, Direction direction,
           Planning planning);
  FftwPlan(const TransformBatch& batch, void* data, Direction direction, Planning planning)
      : FftwPlan(batch, data, data, direction, planning) {}
  void execute() const;

 private:
  struct Destroy {
    void operator()(fftw_plan_s* plan) const;
  };
  std::unique_ptr<fftw_plan_s, Destroy> plan_;
};

}  // namespace rbc
