#include "solver/transform/padded_transforms.hpp"

#include <cmath>

namespace rbc {
namespace {

constexpr int tile_q = 4;  // padded sizes are multiples of 12

double twiddle_angle(Index r, Index k, Index points) {
  return 2 * std::numbers::pi * static_cast<double>(r * k) / static_cast<double>(points);
}

// FFTW does these lengths in one pass, and in place they leave more of the cache free. For any
// other length it would copy the data aside first.
bool is_best_in_place(Index length) {
  return length <= 16 || length == 20 || length == 25 || length == 32 || length == 64;
}

TransformBatch tile_batch(Index points, Index length) {
  const Index side_by_side = points / length * pack_modes;
  return {.length = length, .stride = side_by_side, .count = side_by_side, .distance = 1};
}

// The largest q that leaves m a whole number of packs.
int line_q(Index packs) { return packs % 12 == 0 ? 4 : packs % 6 == 0 ? 2 : 1; }

TransformBatch line_batch(Index points, Index length, Index fields) {
  return {.length = length, .stride = 1, .count = fields * points / length, .distance = length};
}

}  // namespace

TileTransform::TileTransform(Index points, Planning planning)
    : points_(points),
      length_(std::max<Index>(reach() / tile_q, 1)),
      spare_(is_best_in_place(length_) ? 0 : points),
      folded_(spare_.size() == 0 ? points_.data() : spare_.data()),
      twiddles_(points),
      inverse_(tile_batch(points, length_), folded_, points_.data(), Direction::to_points,
               planning),
      forward_(tile_batch(points, length_), points_.data(), folded_, Direction::to_modes,
               planning) {
  const Index radix = points / length_;
  for (Index n = 0; n < points; ++n) {
    const double angle = twiddle_angle(n % radix, n / radix, points);
    twiddles_[n] = {std::cos(angle), std::sin(angle)};
  }
}

void TileTransform::to_points(const Pack* modes, LineExchange::Strided points, Lookahead& ahead) {
  const Index count = points_.size();
  if (count == 1) {
    *points.first = *modes;
    return;
  }
  const Index m = length_;
  Pack* g = folded_;
  for (Index k = 0; k < m; ++k) {
    ahead.step();
    ahead.step();
    const Index at = 3 * k * tile_q;
    fold::spread<tile_q>([=](int j) { return modes[k + j * m]; }, &twiddles_[at], g + at, 1);
  }
  inverse_.execute();
  for (Index y = 0; y < count; ++y) points.first[y * points.stride] = points_[y];
}

void TileTransform::to_modes(LineExchange::Strided points, Pack* modes, Lookahead& ahead) {
  const Index count = points_.size();
  if (count == 1) {
    *modes = *points.first;
    return;
  }
  const Index m = length_;
  const Pack* g = folded_;
  for (Index y = 0; y < count; ++y) points_[y] = points.first[y * points.stride];
  forward_.execute();
  for (Index k = 0; k < m; ++k) {
    ahead.step();
    ahead.step();
    const Index at = 3 * k * tile_q;
    fold::gather<tile_q>([=](int j, Pack c) { modes[k + j * m] = c; }, &twiddles_[at], g + at, 1);
  }
}

LineTransform::LineTransform(Index points, Index inputs, Index outputs, Planning planning)
    : packs_(points / pack_modes),
      q_(line_q(packs_)),
      length_(points / 3 / q_),
      points_(std::max(inputs, outputs), packs_),
      spare_(is_best_in_place(length_) ? 0 : std::max(inputs, outputs) * packs_),
      folded_(spare_.size() == 0 ? points_[0] : spare_.data()),
      twiddles_(packs_),
      inverse_(line_batch(points, length_, inputs), folded_, points_[0], Direction::to_points,
               planning),
      forward_(line_batch(points, length_, outputs), points_[0], folded_, Direction::to_modes,
               planning) {
  const Index radix = points / length_;
  for (Index n = 0; n < packs_; ++n) {
    for (Index lane = 0; lane < pack_modes; ++lane) {
      const double angle = twiddle_angle(n % radix, n / radix * pack_modes + lane, points);
      set_mode(twiddles_[n].cosine, lane, {std::cos(angle), std::cos(angle)});
      set_mode(twiddles_[n].sine, lane, {-std::sin(angle), std::sin(angle)});
    }
  }
}

// Mode zero stands on both sides of the middle, so the negative modes lie one place further down.
void LineTransform::load(Index field, const Pack* middle) {
  const Index m = length_ / pack_modes;
  Pack* g = folded_ + field * packs_;
  const fold::Twiddle* twiddles = twiddles_.data();
  fold::with_radix(q_, [=](auto q) {
    for (Index k = 0; k < m; ++k) {
      const auto mode = [=](int j) {
        return load_unaligned(doubles(middle + k + j * m) - (j < 0 ? 2 : 0));
      };
      fold::spread<q>(mode, twiddles + 3 * q * k, g + k, m);
    }
  });
}

void LineTransform::store(Index field, Pack* middle) {
  const Index m = length_ / pack_modes;
  const Pack* g = folded_ + field * packs_;
  const fold::Twiddle* twiddles = twiddles_.data();
  fold::with_radix(q_, [=](auto q) {
    for (Index k = 0; k < m; ++k) {
      const auto keep = [=](int j, Pack c) {
        store_unaligned(doubles(middle + k + j * m) - (j < 0 ? 2 : 0), c);
      };
      fold::gather<q>(keep, twiddles + 3 * q * k, g + k, m);
    }
  });
  double* zero_mode = doubles(middle);
  std::copy_n(zero_mode, 2, zero_mode - 2);
  std::fill_n(doubles(middle - packs_ / 3) - 2, 2, 0.0);  // mode -N/3 is beyond every tile
}

}  // namespace rbc
