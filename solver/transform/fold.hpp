// The pruned first pass of a dealiased transform.
//
// A padded line has N = R m points, R = 3q, and only the modes -qm <= k < qm. Writing k = k' + jm,
//
//     f[R n + r] = sum over k' of exp(2 pi i n k'/m) g_r[k'],
//     g_r[k'] = exp(2 pi i r k'/N) sum over -q <= j < q of exp(2 pi i r j/R) c[k' + jm].
//
// Forming g_r is the fold. It takes the place of the copy that would pad the line with zeros, and
// leaves FFTW R short transforms, which are its fastest. Products do not mind the order of the
// points, so they are never sorted.
#pragma once

#include <numbers>

#include "solver/kernels/pack.hpp"

namespace rbc::fold {

/// A transform of length 3q, q = 1, 2 or 4. Since 3 and q share no factor it needs no twiddles:
/// x[a][b] goes in as point (qa + 3b) mod 3q, and point r comes out as x[r mod 3][r mod q].
/// The sum is symmetric in the two numberings, so they may also change places.
template <int q, int sign>
[[gnu::always_inline]] inline void transform_3_by_q(Pack (&x)[3][q]) {
  const Pack quarter_turn = repeat(-sign, sign);
  const auto threes = [&]() __attribute__((always_inline)) {
#pragma GCC unroll 4
    for (int b = 0; b < q; ++b) {
      const Pack sum = x[1][b] + x[2][b];
      const Pack turned =
          swap_parts(x[1][b] - x[2][b]) * (quarter_turn * (std::numbers::sqrt3 / 2));
      const Pack middle = x[0][b] - 0.5 * sum;
      x[0][b] += sum;
      x[1][b] = middle + turned;
      x[2][b] = middle - turned;
    }
  };
  if constexpr (sign > 0) threes();  // next to the zeros, where the compiler prunes it
#pragma GCC unroll 3
  for (Pack(&y)[q] : x) {
    if constexpr (q == 2) {
      const Pack difference = y[0] - y[1];
      y[0] += y[1];
      y[1] = difference;
    } else if constexpr (q == 4) {
      const Pack even = y[0] + y[2];
      const Pack odd = y[1] + y[3];
      const Pack difference = y[0] - y[2];
      const Pack turned = swap_parts(y[1] - y[3]) * quarter_turn;
      y[0] = even + odd;
      y[1] = difference + turned;
      y[2] = even - odd;
      y[3] = difference - turned;
    }
  }
  if constexpr (sign < 0) threes();
}

/// The j of x[a][b], which is a kept one if it is less than q.
constexpr int segment(int q, int a, int b) { return (q * a + 3 * b + q) % (3 * q) - q; }

/// The factor exp(i angle) for each mode of a pack.
struct Twiddle {
  Pack cosine;
  Pack sine;  ///< as (-sin, sin)

  template <int sign>
  [[nodiscard]] Pack turn(Pack a) const {
    return sign > 0 ? a * cosine + swap_parts(a) * sine : a * cosine - swap_parts(a) * sine;
  }
};

/// The same factor for all modes.
struct SharedTwiddle {
  double cosine;
  double sine;

  template <int sign>
  [[nodiscard]] Pack turn(Pack a) const {
    return sign > 0 ? a * cosine + times_i(a) * sine : a * cosine - times_i(a) * sine;
  }
};

/// g[r * stride] from c = load(j), for one k'.
template <int q, class Factor, class Load>
[[gnu::always_inline]] inline void spread(Load load, const Factor* twiddles, Pack* g,
                                          Index stride) {
  Pack x[3][q];
#pragma GCC unroll 12
  for (int n = 0; n < 3 * q; ++n) {
    const int j = segment(q, n / q, n % q);
    x[n / q][n % q] = j < q ? load(j) : Pack{};
  }
  transform_3_by_q<q, 1>(x);
  g[0] = x[0][0];
#pragma GCC unroll 12
  for (int r = 1; r < 3 * q; ++r) g[r * stride] = twiddles[r].template turn<1>(x[r % 3][r % q]);
}

/// The way back, unscaled: store(j, c) from g[r * stride].
template <int q, class Factor, class Store>
[[gnu::always_inline]] inline void gather(Store store, const Factor* twiddles, const Pack* g,
                                          Index stride) {
  Pack x[3][q];
  x[0][0] = g[0];
#pragma GCC unroll 12
  for (int r = 1; r < 3 * q; ++r) x[r % 3][r % q] = twiddles[r].template turn<-1>(g[r * stride]);
  transform_3_by_q<q, -1>(x);
#pragma GCC unroll 12
  for (int n = 0; n < 3 * q; ++n) {
    const int j = segment(q, n / q, n % q);
    if (j < q) store(j, x[n / q][n % q]);
  }
}

/// Calls action(std::integral_constant<int, q>).
template <class Action>
void with_radix(int q, Action action) {
  if (q == 4) {
    action(std::integral_constant<int, 4>{});
  } else if (q == 2) {
    action(std::integral_constant<int, 2>{});
  } else {
    action(std::integral_constant<int, 1>{});
  }
}

}  // namespace rbc::fold
