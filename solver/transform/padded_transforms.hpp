// Complex transforms between the kept modes and the 3/2 grid, along y and along x. The points come
// in an order of their own, and the way back is not scaled.
#pragma once

#include "solver/kernels/buffer.hpp"
#include "solver/kernels/lookahead.hpp"
#include "solver/parallel/line_exchange.hpp"
#include "solver/transform/fftw_plan.hpp"
#include "solver/transform/fold.hpp"

namespace rbc {

/// Along y, for the kx of one pack at once.
class TileTransform {
 public:
  /// One point means a 2-D run, which has nothing to transform.
  TileTransform(Index points, Planning planning);

  /// The modes are modes[-reach()] ... modes[reach() - 1].
  [[nodiscard]] Index reach() const { return std::max<Index>(points_.size() / 3, 1); }

  void to_points(const Pack* modes, LineExchange::Strided points, Lookahead& ahead);
  void to_modes(LineExchange::Strided points, Pack* modes, Lookahead& ahead);

 private:
  Buffer<Pack> points_;
  Index length_;  ///< m
  Buffer<Pack> spare_;
  Pack* folded_;  ///< [k'][r]
  Buffer<fold::SharedTwiddle> twiddles_;
  FftwPlan inverse_;
  FftwPlan forward_;
};

/// Along x, for one line of several fields. The modes lie as in a line of LineExchange.
class LineTransform {
 public:
  LineTransform(Index points, Index inputs, Index outputs, Planning planning);

  [[nodiscard]] Index packs() const { return packs_; }

  /// The points of a field. The outputs replace the inputs.
  Pack* points(Index field) { return points_[field]; }

  /// Load every input, and then transform them all.
  void load(Index field, const Pack* middle);
  void to_points() { inverse_.execute(); }

  /// Transform all the outputs, and then store each.
  void to_modes() { forward_.execute(); }
  void store(Index field, Pack* middle);

 private:
  Index packs_;
  int q_;
  Index length_;  ///< m
  Arrays<Pack> points_;
  Buffer<Pack> spare_;
  Pack* folded_;  ///< [field][r][k']
  Buffer<fold::Twiddle> twiddles_;
  FftwPlan inverse_;
  FftwPlan forward_;
};

}  // namespace rbc
