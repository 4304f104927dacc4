#include "solver/kernels/helmholtz.hpp"

#include <algorithm>

#include "solver/kernels/derivative.hpp"

namespace rbc {
namespace {

constexpr Index reach = stencil_width / 2;

// Rewrites a slope stencil as: the wall value that makes the slope zero.
StencilRow wall_value_row(StencilRow slope, Index wall, WallCondition condition) {
  const double own = std::exchange(slope.weights.at(wall - slope.first), 0);
  for (double& weight : slope.weights) {
    weight = condition == WallCondition::zero_slope ? -weight / own : 0;
  }
  return slope;
}

}  // namespace

Helmholtz::Helmholtz(const Grid& grid, WallCondition condition)
    : nz_(grid.nz()), condition_(condition), matrix_(grid.d2.rows), factors_(nz_) {
  for (const Index wall : {Index{0}, nz_ - 1}) {
    const StencilRow value = wall_value_row(grid.d1.rows[wall], wall, condition);
    for (StencilRow& row : matrix_) {
      if (row.first != value.first) continue;
      const double coupling = std::exchange(row.weights.at(wall - row.first), 0);
      for (Index j = 0; j < stencil_width; ++j) row.weights[j] += coupling * value.weights[j];
    }
    matrix_[wall] = value;
  }
}

void Helmholtz::factorise_any_row(Index i, Pack shift) {
  const Index first = matrix_[i].first;
  Pack* row = factors_[i].entries;
  for (Index j = 0; j < stencil_width; ++j) row[j] = repeat(matrix_[i].weights[j]);
  row[i - first] -= shift;
  for (Index k = std::max<Index>(first, 1); k < i; ++k) {
    const Index start = matrix_[k].first;
    const Pack* above = factors_[k].entries;
    const Pack multiplier = row[k - first] *= above[k - start];
    for (Index j = k + 1; j < start + stencil_width; ++j) {
      row[j - first] -= multiplier * above[j - start];
    }
  }
  row[i - first] = 1 / row[i - first];
}

// For a row that is centred, as are the four above it.
[[gnu::always_inline]] inline void Helmholtz::factorise_inner_row(Index i, Pack shift) {
  Pack row[stencil_width];
#pragma GCC unroll 9
  for (Index j = 0; j < stencil_width; ++j) row[j] = repeat(matrix_[i].weights[j]);
  row[reach] -= shift;
#pragma GCC unroll 4
  for (Index k = 0; k < reach; ++k) {
    const Pack* pivot = factors_[i - reach + k].entries + reach;
    row[k] *= pivot[0];
#pragma GCC unroll 4
    for (Index j = 1; j <= reach; ++j) row[k + j] -= row[k] * pivot[j];
  }
  row[reach] = 1 / row[reach];
#pragma GCC unroll 9
  for (Index j = 0; j < stencil_width; ++j) factors_[i].entries[j] = row[j];
}

void Helmholtz::factorise(Pack shift) {
  for (Index i = 1; i < nz_ - 1; ++i) {
    if (i >= 2 * reach && i < nz_ - reach) {
      factorise_inner_row(i, shift);
    } else {
      factorise_any_row(i, shift);
    }
  }
}

void Helmholtz::factorise(const std::array<Helmholtz*, 3>& solvers,
                          const std::array<Pack, 3>& shifts, Lookahead& ahead) {
  const Index nz = solvers[0]->nz_;
  for (Index i = 1; i < nz - 1; ++i) {
    ahead.step(2);
    if (i >= 2 * reach && i < nz - reach) {
      for (int n = 0; n < 3; ++n) solvers[n]->factorise_inner_row(i, shifts[n]);
    } else {
      for (int n = 0; n < 3; ++n) solvers[n]->factorise_any_row(i, shifts[n]);
    }
  }
}

template <class T>
void Helmholtz::complete_walls(T* x) const {
  x[0] = x[nz_ - 1] = T{};
  if (condition_ == WallCondition::zero_value) return;
  x[0] = apply(matrix_.front(), x);
  x[nz_ - 1] = apply(matrix_.back(), x);
}
template void Helmholtz::complete_walls(Modes*) const;

template <class... T>
void Helmholtz::substitute(Lookahead* ahead, T*... columns) const {
  const Index last = nz_ - 1;
  ((columns[0] = columns[last] = T{}), ...);

  // `own` is the place of the diagonal in row i. Each sum ends with the newest value, which is
  // the only one that it has to wait for.
  const auto down = [&](Index i, Index own, auto* x) __attribute__((always_inline)) {
    auto sum = x[i];
    for (Index j = 0; j < own; ++j) sum -= factors_[i].entries[j] * x[i - own + j];
    x[i] = sum;
  };
  const auto up = [&](Index i, Index own, auto* x) __attribute__((always_inline)) {
    auto sum = x[i];
    for (Index j = stencil_width - 1; j > own; --j) sum -= factors_[i].entries[j] * x[i - own + j];
    x[i] = factors_[i].entries[own] * sum;
  };
  for (Index own = 1; own < reach; ++own) (down(own, own, columns), ...);
  for (Index i = reach; i <= last - reach; ++i) {
    if (ahead != nullptr) ahead->step();
    (down(i, reach, columns), ...);
  }
  for (Index gap = reach - 1; gap > 0; --gap) (down(last - gap, 2 * reach - gap, columns), ...);

  for (Index gap = 1; gap < reach; ++gap) (up(last - gap, 2 * reach - gap, columns), ...);
  for (Index i = last - reach; i >= reach; --i) (up(i, reach, columns), ...);
  for (Index own = reach - 1; own > 0; --own) (up(own, own, columns), ...);
  (complete_walls(columns), ...);
}

void Helmholtz::solve(Modes* f) const { substitute(nullptr, f); }
void Helmholtz::solve(Modes* f, Pack* g, Lookahead& ahead) const { substitute(&ahead, f, g); }

}  // namespace rbc
