// Complex transforms of one short length, end to end and in place, one for each mode of a pack.
// They leave the points in an order of their own, which the way back expects, and do not scale.
//
// Each pass takes one factor out of the length (Gentleman & Sande 1966). The factors 2, 3 and 5 are
// butterflies of our own, which use the whole width of a pack and need not sort. FFTW does whatever
// length remains.
#pragma once

#include <optional>
#include <vector>

#include "solver/kernels/lookahead.hpp"
#include "solver/transform/butterfly.hpp"
#include "solver/transform/fftw_plan.hpp"

namespace rbc {

/// Makes `radix` transforms of length `stride` out of each of length radix * stride.
struct TransformPass {
  using Kernel = void (*)(const TransformPass&, Pack* data, Index packs, Pace);
  Kernel to_points;
  Kernel to_modes;
  Index stride;
  std::vector<Twiddle> twiddles;
};

class ShortTransforms {
 public:
  /// A call transforms `packs`, which is a multiple of `length`.
  ShortTransforms(Index length, Index packs, Planning planning, Pace pace);

  [[nodiscard]] bool uses_fftw() const { return rest_to_points_.has_value(); }

  void to_points(Pack* data) const;
  void to_modes(Pack* data) const;

 private:
  Index packs_;
  Pace pace_;
  std::vector<TransformPass> passes_;
  std::optional<FftwPlan> rest_to_points_;
  std::optional<FftwPlan> rest_to_modes_;
};

}  // namespace rbc
