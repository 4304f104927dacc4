// Complex transforms of one short length, end to end and in place, one for each mode of a pack.
// They leave the points in an order of their own, which the way back expects, and do not scale.
#pragma once

#include <optional>
#include <vector>

#include "solver/kernels/lookahead.hpp"
#include "solver/transform/butterfly.hpp"
#include "solver/transform/fftw_plan.hpp"

namespace rbc {

/// With wide packs our butterflies are the faster: they use the whole width, and need not sort.
/// FFTW picks its instructions at run time, so it is a little ahead in a build for any processor.
enum class Engine { butterflies, fftw };
inline constexpr Engine fastest_engine = pack_modes > 1 ? Engine::butterflies : Engine::fftw;

/// Takes one factor out of the length: makes `radix` transforms of length
/// `stride` out of each of length radix * stride.
struct TransformPass {
  using Kernel = void (*)(const TransformPass&, Pack* data, Index packs, Pace);
  Kernel to_points;
  Kernel to_modes;
  Index stride;
  std::vector<Twiddle> twiddles;
};

class ShortTransforms {
 public:
  /// A call transforms `packs`, which is a multiple of `length`. That has no prime factor above 7.
  ShortTransforms(Index length, Index packs, Engine engine, Planning planning, Pace pace);

  void to_points(Pack* data) const;
  void to_modes(Pack* data) const;

 private:
  Index packs_;
  Pace pace_;
  std::vector<TransformPass> passes_;
  std::optional<FftwPlan> fftw_to_points_;
  std::optional<FftwPlan> fftw_to_modes_;
};

}  // namespace rbc
