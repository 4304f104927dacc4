// Vertical differences of a column of modes.
#pragma once

#include "solver/kernels/pack.hpp"
#include "support/stencil.hpp"

namespace rbc {

/// One row of a stencil, applied to a column of Pack or Modes.
template <class T>
[[gnu::always_inline]] inline T apply(const StencilRow& row, const T* column) {
  const T* values = column + row.first;
  T sum = row.weights[0] * values[0];
#pragma GCC unroll 8
  for (Index j = 1; j < stencil_width; ++j) sum += row.weights[j] * values[j];
  return sum;
}

inline void apply(const Stencil& stencil, const Modes* column, Modes* __restrict result) {
  for (const StencilRow& row : stencil.rows) *result++ = apply(row, column);
}

}  // namespace rbc
