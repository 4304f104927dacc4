// Fourier transforms of a few packs, in registers. Each mode of a pack is a transform of its own.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#include "solver/kernels/pack.hpp"

namespace rbc {

/// The factor exp(i angle).
struct Twiddle {
  double cosine;
  double sine;

  /// a exp(sign i angle)
  template <int sign>
  [[nodiscard, gnu::always_inline]] Pack turn(Pack a) const {
    return multiply_and_alternate<sign>(a, repeat(cosine), sine * swap_parts(a));
  }
};

/// exp(2 pi i k r/(radix stride)), as [k][r].
inline std::vector<Twiddle> twiddles_of(Index radix, Index stride) {
  std::vector<Twiddle> twiddles;
  for (Index n = 0; n < radix * stride; ++n) {
    const Index turns = (n / radix) * (n % radix);
    const double angle =
        2 * std::numbers::pi * static_cast<double>(turns) / static_cast<double>(radix * stride);
    twiddles.push_back({std::cos(angle), std::sin(angle)});
  }
  return twiddles;
}

/// x[r] becomes the sum over j of exp(sign 2 pi i r j/n) x[j].
template <int sign, int n>
[[gnu::always_inline]] inline void butterfly(Pack (&x)[n]);

namespace butterflies {

/// Transforms each row of a table.
template <int sign, int rows, int columns>
[[gnu::always_inline]] inline void across(Pack (&table)[rows][columns]) {
#pragma GCC unroll 8
  for (Pack(&row)[columns] : table) butterfly<sign>(row);
}

/// Transforms each column of a table.
template <int sign, int rows, int columns>
[[gnu::always_inline]] inline void down(Pack (&table)[rows][columns]) {
#pragma GCC unroll 8
  for (int b = 0; b < columns; ++b) {
    Pack column[rows];
#pragma GCC unroll 8
    for (int a = 0; a < rows; ++a) column[a] = table[a][b];
    butterfly<sign>(column);
#pragma GCC unroll 8
    for (int a = 0; a < rows; ++a) table[a][b] = column[a];
  }
}

/// Since p and q share no factor, no twiddles are needed : table[a][b] is number
/// (qa + pb) mod pq on the side of the modes, and point r is table[r mod p][r mod q]. The
/// transforms of length p stand next to the modes, where the compiler prunes any padding.
template <int sign, int p, int q>
[[gnu::always_inline]] inline void coprime(Pack (&x)[p * q]) {
  Pack table[p][q];
  const auto mode = [](int i) { return (q * (i % p) + p * (i % q)) % (p * q); };
#pragma GCC unroll 24
  for (int i = 0; i < p * q; ++i) table[i % p][i % q] = x[sign > 0 ? mode(i) : i];
  if constexpr (sign > 0) down<sign>(table);
  across<sign>(table);
  if constexpr (sign < 0) down<sign>(table);
#pragma GCC unroll 24
  for (int i = 0; i < p * q; ++i) x[sign > 0 ? i : mode(i)] = table[i % p][i % q];
}

/// exp(2 pi i power/n), for n = 5 or 7 and a power that is no multiple of it.
constexpr Twiddle prime_root(int n, int power) {
  constexpr std::array<Twiddle, 2> fifths = {{{0.30901699437494742410, 0.95105651629515357212},
                                              {-0.80901699437494742410, 0.58778525229247312917}}};
  constexpr std::array<Twiddle, 3> sevenths = {{{0.62348980185873353053, 0.78183148246802980871},
                                                {-0.22252093395631440429, 0.97492791218182360702},
                                                {-0.90096886790241912624, 0.43388373911755812048}}};
  const int upper = std::min(power % n, n - power % n);
  const Twiddle root = n == 5 ? fifths[upper - 1] : sevenths[upper - 1];
  return {root.cosine, upper == power % n ? root.sine : -root.sine};
}

/// The plain sums, in which j and n - j share their cosines, and their sines but for the sign.
template <int sign, int n>
[[gnu::always_inline]] inline void prime(Pack (&x)[n]) {
  constexpr int half = n / 2;
  const Pack first = x[0];
  Pack sums[half + 1];
  Pack differences[half + 1];
#pragma GCC unroll 3
  for (int j = 1; j <= half; ++j) {
    sums[j] = x[j] + x[n - j];
    differences[j] = swap_parts(x[j] - x[n - j]);
    x[0] += sums[j];
  }
#pragma GCC unroll 3
  for (int r = 1; r <= half; ++r) {
    Pack middle = first;
    Pack turned{};
#pragma GCC unroll 3
    for (int j = 1; j <= half; ++j) {
      middle += prime_root(n, r * j).cosine * sums[j];
      turned += (prime_root(n, r * j).sine * repeat(-sign, sign)) * differences[j];
    }
    x[r] = middle + turned;
    x[n - r] = middle - turned;
  }
}

/// Fours, twiddles, and then transforms of length q, for q = 2 or 4.
template <int sign, int q>
[[gnu::always_inline]] inline void four_by(Pack (&x)[4 * q]) {
  constexpr double c = 0.92387953251128675613;  // cos(pi/8)
  constexpr double s = 0.38268343236508977173;
  constexpr double h = std::numbers::sqrt2 / 2;
  constexpr std::array<Twiddle, 10> sixteenths = {
      {{1, 0}, {c, s}, {h, h}, {s, c}, {0, 1}, {-s, c}, {-h, h}, {-c, s}, {-1, 0}, {-c, -s}}};
  Pack table[4][q];
#pragma GCC unroll 16
  for (int i = 0; i < 4 * q; ++i) table[i / q][i % q] = x[i];
  down<sign>(table);
#pragma GCC unroll 16
  for (int i = 0; i < 4 * q; ++i) {
    Pack& entry = table[i / q][i % q];
    const int turns = (i / q) * (i % q) * (4 / q);
    if (turns == 4) {
      entry = swap_parts(entry) * repeat(-sign, sign);
    } else if (turns > 0) {
      entry = sixteenths[turns].turn<sign>(entry);
    }
  }
  across<sign>(table);
#pragma GCC unroll 16
  for (int i = 0; i < 4 * q; ++i) x[i] = table[i % 4][i / 4];
}

}  // namespace butterflies

template <int sign, int n>
inline void butterfly(Pack (&x)[n]) {
  const Pack quarter_turn = repeat(-sign, sign);
  if constexpr (n == 2) {
    const Pack difference = x[0] - x[1];
    x[0] += x[1];
    x[1] = difference;
  } else if constexpr (n == 3) {
    const Pack sum = x[1] + x[2];
    const Pack turned = swap_parts(x[1] - x[2]) * (quarter_turn * (std::numbers::sqrt3 / 2));
    const Pack middle = x[0] - 0.5 * sum;
    x[0] += sum;
    x[1] = middle + turned;
    x[2] = middle - turned;
  } else if constexpr (n == 4) {
    const Pack even = x[0] + x[2];
    const Pack odd = x[1] + x[3];
    const Pack difference = x[0] - x[2];
    const Pack turned = swap_parts(x[1] - x[3]) * quarter_turn;
    x[0] = even + odd;
    x[1] = difference + turned;
    x[2] = even - odd;
    x[3] = difference - turned;
  } else if constexpr (n == 5 || n == 7) {
    butterflies::prime<sign>(x);
  } else if constexpr (n == 8 || n == 16) {
    butterflies::four_by<sign, n / 4>(x);
  } else {
    constexpr int p = n % 3 == 0 ? 3 : n % 5 == 0 ? 5 : 7;
    static_assert(n % p == 0 && n % (p * p) != 0 && n <= 24);
    butterflies::coprime<sign, p, n / p>(x);
  }
}

/// A butterfly with twiddles on the side of the points.
template <int sign, int n>
[[gnu::always_inline]] inline void twiddled_butterfly(Pack (&x)[n], const Twiddle* twiddles) {
  if constexpr (sign > 0) butterfly<sign>(x);
#pragma GCC unroll 16
  for (int r = 1; r < n; ++r) x[r] = twiddles[r].turn<sign>(x[r]);
  if constexpr (sign < 0) butterfly<sign>(x);
}

}  // namespace rbc
