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
  Index side_by_side = 1;  ///< each stands for this many, which start one number apart
};

class FftwPlan {
 public:
  /// The transforms are in place. Planning overwrites the data.
  FftwPlan(const TransformBatch& batch, void* data, Direction direction, Planning planning);
  void execute() const;

  /// On other data, which is aligned as that of the plan was.
  void execute(void* data) const;

 private:
  struct Destroy {
    void operator()(fftw_plan_s* plan) const;
  };
  std::unique_ptr<fftw_plan_s, Destroy> plan_;
};

}  // namespace rbc
