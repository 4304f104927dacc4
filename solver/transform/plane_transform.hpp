// One plane from modes to products and back, in cache. No padded 3-D array ever exists.
#pragma once

#include "solver/parallel/plane_exchange.hpp"
#include "solver/parallel/strip_exchange.hpp"
#include "solver/transform/padded_transform.hpp"

namespace rbc {

/// Real fields travel in twos, as the real and imaginary parts of one complex field.
class PlaneTransform {
 public:
  struct TwoFields {
    Modes first;
    Modes second;
  };

  /// Some of the points of the plane, in no particular order. In 2-D a pack repeats one point.
  struct Points {
    Pack* first;
    Index stride;  ///< between the fields
    Index packs;   ///< of each field

    Pack* operator[](Index field) const { return first + field * stride; }
  };

  /// The counts are of complex fields.
  PlaneTransform(const Pencils& pencils, Index inputs, Index outputs, Planning planning,
                 SolverCosts& costs);
  PlaneTransform(const PlaneTransform&) = delete;
  PlaneTransform& operator=(const PlaneTransform&) = delete;
  static Index bytes(const Shares& shares, Index inputs, Index outputs);

  /// The `packs` of every Points, which is a multiple of 4.
  [[nodiscard]] Index packs() const { return along_x_.points_of(0).size(); }

  /// Collective among the ranks that share the plane.
  ///   load(block, k)  must `put` every input of the block;
  ///   multiply(points) replaces the inputs at those points by the outputs;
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
    exchange_.to_strips();
    for (Index strip = strips_.begin; strip < strips_.end; ++strip) {
      fold_strip(strip);
      for (Index piece = 0; piece < along_x_.pieces(); ++piece) {
        const Points points = piece_to_points(piece);
        multiply(points);
        piece_to_modes(points);
      }
      unfold_strip(strip);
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
    Pack* positive = spectrum(2 * input);
    Pack* negative = spectrum(2 * input + 1);
    positive[-my_] = a.minus + ib.minus;  // at my = 0 the first half then overwrites the second
    negative[my_] = conjugate(a.minus - ib.minus);
    positive[my_] = a.plus + ib.plus;
    negative[-my_] = conjugate(a.plus - ib.plus);
  }

  TwoFields take(Index output) {
    const Pack* positive = spectrum(2 * output);
    const Pack* negative = spectrum(2 * output + 1);
    const Modes here{positive[my_], positive[-my_]};
    const Modes opposite{conjugate(negative[-my_]), conjugate(negative[my_])};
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
    if (pencils_.is_2d()) return;
    k = pencils_.wavenumbers(tile, 1);
    const Pack ky_step = k.ky;
    scale_.minus = scale;
    for (Index my = 1; my < pencils_.ky_count; ++my) {
      my_ = my;
      k.ky = static_cast<double>(my) * ky_step;
      action(first + my, k);
    }
  }

  /// The middle of the ky of one tile, for a half as StripExchange numbers them.
  Pack* spectrum(Index half) { return spectra_[half] + reach_; }

  void look_ahead_to(Index tile, PlaneExchange::Transits transits);
  void tile_to_points(Index tile);
  void fold_strip(Index strip);
  Points piece_to_points(Index piece);
  void piece_to_modes(Points points);
  void unfold_strip(Index strip);
  void tile_to_modes(Index tile);

  /// These stand for the transforms along y in 2-D.
  void fields_to_lines(Index tile);
  void lines_to_fields(Index tile);

  Modes scale_{};
  const Pencils& pencils_;
  Index inputs_;
  Index outputs_;
  Index input_strips_;
  Index output_strips_;
  Range strips_;
  double half_over_points_;
  Lookahead ahead_;
  PaddedTransform along_y_;
  PaddedTransform along_x_;
  StripExchange exchange_;
  Index reach_;
  Arrays<Pack> spectra_;
  Buffer<Pack> tile_;   ///< one field of a tile, at every y
  Arrays<Pack> strip_;  ///< every field of a strip, at every x
  Index my_ = 0;
};

}  // namespace rbc
