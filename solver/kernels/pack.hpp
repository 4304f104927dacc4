// The vector types of the kernels: a few Fourier modes side by side.
#pragma once

#include <complex>
#include <cstring>
#include <utility>

#include "support/range.hpp"

namespace rbc {

#if defined(__AVX512F__)
inline constexpr Index pack_doubles = 8;
#elif defined(__AVX__)
inline constexpr Index pack_doubles = 4;
#else
inline constexpr Index pack_doubles = 2;
#endif
inline constexpr Index pack_modes = pack_doubles / 2;

/// One machine vector. It mostly holds `pack_modes` complex numbers, as (re, im, re, im, ...).
using Pack = double __attribute__((vector_size(pack_doubles * sizeof(double))));

/// The pack whose double i is value(i).
template <class Function>
[[gnu::always_inline]] inline Pack make_pack(Function value) {
  return [&]<int... i>(std::integer_sequence<int, i...>) { return Pack{value(i)...}; }
  (std::make_integer_sequence<int, pack_doubles>{});
}

inline Pack repeat(double re, double im) {
  return make_pack([=](int i) { return i % 2 == 0 ? re : im; });
}
inline Pack repeat(double value) { return repeat(value, value); }

inline Pack swap_parts(Pack a) {
  return make_pack([=](int i) { return a[i ^ 1]; });
}
inline Pack real_parts(Pack a) {
  return make_pack([=](int i) { return a[i & ~1]; });
}
inline Pack imaginary_parts(Pack a) {
  return make_pack([=](int i) { return a[i | 1]; });
}
inline Pack reverse_modes(Pack a) {
  return make_pack([=](int i) { return a[i ^ (pack_doubles - 2)]; });
}

inline Pack times_i(Pack a) { return swap_parts(a) * repeat(-1, 1); }
inline Pack conjugate(Pack a) { return a * repeat(1, -1); }
inline Pack larger(Pack a, Pack b) { return a > b ? a : b; }
inline Pack magnitudes(Pack a) { return larger(a, -a); }

/// The sum of the complex numbers in a pack.
inline std::complex<double> sum_modes(Pack a) {
  if constexpr (pack_doubles > 4) a += make_pack([=](int i) { return a[(i ^ 4) % pack_doubles]; });
  if constexpr (pack_doubles > 2) a += make_pack([=](int i) { return a[(i ^ 2) % pack_doubles]; });
  return {a[0], a[1]};
}
inline double sum_doubles(Pack a) { return sum_modes(a + swap_parts(a)).real(); }

inline std::complex<double> mode_of(Pack a, Index lane) { return {a[2 * lane], a[2 * lane + 1]}; }
inline void set_mode(Pack& a, Index lane, std::complex<double> value) {
  a[2 * lane] = value.real();
  a[2 * lane + 1] = value.imag();
}

inline double* doubles(Pack* packs) { return reinterpret_cast<double*>(packs); }
inline const double* doubles(const Pack* packs) { return reinterpret_cast<const double*>(packs); }

inline Pack load_unaligned(const double* from) {
  Pack a;
  std::memcpy(&a, from, sizeof a);
  return a;
}
inline void store_unaligned(double* to, Pack a) { std::memcpy(to, &a, sizeof a); }

/// A block of modes: `pack_modes` neighbouring kx >= 0, at +ky and at -ky. The two halves have the
/// same |k|, so they share every matrix. At ky = 0 the second half is zero.
struct Modes {
  Pack plus;
  Pack minus;
};

inline Modes operator+(Modes a, Modes b) { return {a.plus + b.plus, a.minus + b.minus}; }
inline Modes operator-(Modes a, Modes b) { return {a.plus - b.plus, a.minus - b.minus}; }
inline Modes operator-(Modes a) { return {-a.plus, -a.minus}; }
inline Modes operator*(double factor, Modes a) { return {factor * a.plus, factor * a.minus}; }
inline Modes operator*(Pack factor, Modes a) { return {factor * a.plus, factor * a.minus}; }
inline Modes operator*(Modes a, Modes b) { return {a.plus * b.plus, a.minus * b.minus}; }
inline Modes& operator+=(Modes& a, Modes b) { return a = a + b; }
inline Modes& operator-=(Modes& a, Modes b) { return a = a - b; }

/// Summed over its doubles, this is the sum over the block of Re(a conj(b)).
inline Pack dot(Modes a, Modes b) { return a.plus * b.plus + a.minus * b.minus; }

/// The wavenumbers of a block, each repeated for the real and the imaginary part.
struct Wavenumbers {
  Pack kx;
  Pack ky;      ///< of the first half
  Pack kept;    ///< one for the modes of the grid, zero for those that only fill up a pack
  Pack weight;  ///< in a plane mean of fluctuations: 2, or 1 at kx = 0, or 0 for the mean itself
  bool has_mean = false;  ///< whether the first mode is (0, 0)

  [[nodiscard]] Pack squared() const { return kx * kx + ky * ky; }

  /// |k|^2, with one in the place of the mean's zero.
  [[nodiscard]] Pack squared_or_one() const { return squared() > 0 ? squared() : repeat(1); }

  [[nodiscard]] Modes times_ky(Modes a) const { return {ky * a.plus, -ky * a.minus}; }

  [[nodiscard]] Modes ddx(Modes a) const {
    return (kx * repeat(-1, 1)) * Modes{swap_parts(a.plus), swap_parts(a.minus)};
  }
  [[nodiscard]] Modes ddy(Modes a) const {
    const Pack factor = ky * repeat(-1, 1);
    return {factor * swap_parts(a.plus), -factor * swap_parts(a.minus)};
  }
};

}  // namespace rbc
