// The padded transforms beside the sums that define them.
#include <gtest/gtest.h>

#include <random>
#include <set>

#include "solver/grid.hpp"
#include "solver/kernels/buffer.hpp"
#include "solver/transform/padded_transform.hpp"

namespace rbc {
namespace {

std::complex<double> root_of_unity(Index power, Index order) {
  return std::polar(
      1.0, 2 * std::numbers::pi * static_cast<double>(power % order) / static_cast<double>(order));
}

class PaddedLine {
 public:
  PaddedLine(Index points, Index gap, Engine engine)
      : points_(points),
        gap_(gap),
        transform_(points, Planning::estimate, {&ahead_, 1}, engine),
        modes_(points + 1),
        line_(transform_.start_of(transform_.pieces())) {}

  Pack& mode(Index k) { return middle()[k < 0 ? k - gap_ : k]; }
  Pack& point(Index n) {
    const Index in_piece = transform_.points_of(0).size();
    return line_[transform_.start_of(n / in_piece) + n % in_piece];
  }

  void to_points() {
    transform_.fold(middle(), gap_, line_.data());
    for (Index piece = 0; piece < transform_.pieces(); ++piece) {
      transform_.short_transforms().to_points(&line_[transform_.start_of(piece)]);
    }
  }
  void to_modes() {
    for (Index piece = 0; piece < transform_.pieces(); ++piece) {
      transform_.short_transforms().to_modes(&line_[transform_.start_of(piece)]);
    }
    transform_.unfold(line_.data(), middle(), gap_);
  }

  /// Where on the line each point lies, from the phase of mode one there.
  std::vector<Index> places() {
    mode(1) = repeat(1, 0);
    to_points();
    std::vector<Index> places;
    for (Index n = 0; n < points_; ++n) {
      const double turns = std::arg(mode_of(point(n), 0)) / (2 * std::numbers::pi);
      places.push_back((std::lround(turns * static_cast<double>(points_)) + points_) % points_);
    }
    return places;
  }

 private:
  Pack* middle() { return &modes_[points_ / 2]; }

  Index points_;
  Index gap_;
  Lookahead ahead_;
  PaddedTransform transform_;
  Buffer<Pack> modes_;
  Buffer<Pack> line_;
};

// The root-mean-square errors there and back, over the size of a result.
std::pair<double, double> errors_of_padded_line(Index points, Engine engine,
                                                std::mt19937_64& random) {
  const auto noise = [&] {
    return make_pack([&](int) { return std::normal_distribution<double>()(random); });
  };
  const Index lane = static_cast<Index>(random() % pack_modes);
  const Index reach = points / 3;
  PaddedLine line(points, static_cast<Index>(random() % 2), engine);
  const std::vector<Index> places = line.places();
  EXPECT_EQ(std::set(places.begin(), places.end()).size(), places.size());
  std::vector<std::complex<double>> roots;
  for (Index n = 0; n < points; ++n) roots.push_back(root_of_unity(n, points));
  const auto wave = [&](Index k, Index n) { return roots[(k + points) * places[n] % points]; };

  double there = 0;
  for (Index k = -reach; k < reach; ++k) line.mode(k) = noise();
  line.to_points();
  std::vector<std::complex<double>> values;
  for (Index n = 0; n < points; ++n) {
    std::complex<double> sum;
    for (Index k = -reach; k < reach; ++k) sum += mode_of(line.mode(k), lane) * wave(k, n);
    there += std::norm(sum - mode_of(line.point(n), lane));
    values.push_back(mode_of(line.point(n) = noise(), lane));
  }

  double back = 0;
  line.to_modes();
  for (Index k = -reach; k < reach; ++k) {
    std::complex<double> sum;
    for (Index n = 0; n < points; ++n) sum += values[n] * std::conj(wave(k, n));
    back += std::norm(sum - mode_of(line.mode(k), lane));
  }
  const auto size = static_cast<double>(4 * reach * points);
  return {std::sqrt(there / size), std::sqrt(back / size)};
}

// Up to 2048 modes, which brings in every butterfly, with and without twiddles.
TEST(TransformTwin, EveryPaddedLengthIsTheFourierSum) {
  std::mt19937_64 random(5);
  for (Index m = 1; m <= 256; m = fast_transform_size(m + 1)) {
    for (const Engine engine : {Engine::butterflies, Engine::fftw}) {
      const auto [there, back] = errors_of_padded_line(12 * m, engine, random);
      EXPECT_LT(there, 5e-15) << 12 * m << " points";
      EXPECT_LT(back, 5e-15) << 12 * m << " points";
    }
  }
}

}  // namespace
}  // namespace rbc
