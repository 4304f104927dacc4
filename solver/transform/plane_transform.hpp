// One plane from modes to products and back, in cache. No padded 3-D array ever exists.
#pragma once

#include "solver/parallel/line_exchange.hpp"
#include "solver/parallel/plane_exchange.hpp"
#include "solver/transform/padded_transforms.hpp"

namespace rbc {

/// Real fields travel in twos, as the real and imaginary parts of one complex field.
class PlaneTransform {
 public:
  struct TwoFields {
    Modes first;
    Modes second;
  };

  /// The counts are of complex fields.
  PlaneTransform(const Pencils& pencils, Index inputs, Index outputs, Planning planning,
                 SolverCosts& costs);
  static Index bytes(const Shares& shares, Index inputs, Index outputs);

  /// Collective among the ranks that share the plane.
  ///   load(block, k)  must `put` every input of the block;
  ///   multiply(line)  replaces the inputs at the points of a line by the outputs;
  ///   store(block, k) may `take` the outputs of the block.
  /// Naming the transits that they read and write lets those be fetched in good time.
  template <class Load, class Multiply, class Store>
  void run(Load load, Multiply multiply, Store store, PlaneExchange::Transits read = {},
           PlaneExchange::Transits written = {}) {
    for (Index tile = pencils_.tiles.begin; tile < pencils_.tiles.end; ++tile) {
      for_blocks(tile, load);
      look_ahead_to(tile + 1, read);
      tile_to_points(tile);
    }
    exchange_.to_lines();
    for (Index y = lines_.begin; y < lines_.end; ++y) {
      line_to_points(y);
      multiply(along_x_);
      line_to_modes(y);
    }
    exchange_.to_tiles();
    for (Index tile = pencils_.tiles.begin; tile < pencils_.tiles.end; ++tile) {
      look_ahead_to(tile, written);
      tile_to_modes(tile);
      for_blocks(tile, store);
    }
  }

  /// With c = a + ib, c(k) = a(k) + i b(k) and c(-k) = conj(a(k) - i b(k)).
  void put(Index input, Modes a, Modes b) {
    const Modes ib{times_i(b.plus), times_i(b.minus)};
    Pack* positive = spectrum(input, false);
    Pack* negative = spectrum(input, true);
    positive[-my_] = a.minus + ib.minus;  // at my = 0 the first half then overwrites the second
    negative[my_] = reverse_modes(conjugate(a.minus - ib.minus));
    positive[my_] = a.plus + ib.plus;
    negative[-my_] = reverse_modes(conjugate(a.plus - ib.plus));
  }

  TwoFields take(Index output) {
    const Pack* positive = spectrum(output, false);
    const Pack* negative = spectrum(output, true);
    const Modes here{positive[my_], positive[-my_]};
    const Modes opposite{conjugate(reverse_modes(negative[-my_])),
                         conjugate(reverse_modes(negative[my_]))};
    const Modes difference = opposite - here;
    return {scale_ * (here + opposite),
            scale_ * Modes{times_i(difference.plus), times_i(difference.minus)}};
  }

 private:
  template <class Action>
  void for_blocks(Index tile, Action& action) {
    const Index first = (tile - pencils_.tiles.begin) * pencils_.ky_count;
    Wavenumbers k = pencils_.wavenumbers(tile, 0);
    const Pack scale = half_over_points_ * k.kept;
    scale_ = {scale, Pack{}};
    my_ = 0;
    action(first, k);
    k = pencils_.wavenumbers(tile, 1);
    const Pack ky_step = k.ky;
    scale_.minus = scale;
    for (Index my = 1; my < pencils_.ky_count; ++my) {
      my_ = my;
      k.ky = static_cast<double>(my) * ky_step;
      action(first + my, k);
    }
  }

  /// The middle of the ky of one tile, for +kx or for -kx.
  Pack* spectrum(Index field, bool negative) {
    return spectra_[2 * field + (negative ? 1 : 0)] + reach_;
  }

  void look_ahead_to(Index tile, PlaneExchange::Transits transits);
  void tile_to_points(Index tile);
  void line_to_points(Index y);
  void line_to_modes(Index y);
  void tile_to_modes(Index tile);

  Modes scale_{};
  const Pencils& pencils_;
  Index inputs_;
  Index outputs_;
  Range lines_;
  double half_over_points_;
  TileTransform along_y_;
  LineTransform along_x_;
  LineExchange exchange_;
  Index reach_;
  Arrays<Pack> spectra_;
  Index my_ = 0;
  Lookahead ahead_;
};

}  // namespace rbc
