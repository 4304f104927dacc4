#include "solver/step/pressure.hpp"

#include <algorithm>

namespace rbc {

PressureSolver::PressureSolver(const Physics& physics, const Grid& grid)
    : physics_(physics), grid_(grid), neumann_(grid, WallCondition::zero_slope) {}

void PressureSolver::select(const Wavenumbers& k) {
  fluctuating_ = k.weight > 0 ? repeat(1) : Pack{};
  neumann_.factorise(k.squared_or_one());
}

void PressureSolver::solve(Modes* source) const {
  for (Index z = 0; z < grid_.nz(); ++z) source[z] = fluctuating_ * source[z];
  neumann_.solve(source);
}

// Each wall value is the one that would give no slope, plus an excess that gives the slope
// wanted. The inner rows see the excess as a source.
void PressureSolver::stokes_part(const Modes* w, Modes* p) const {
  const Index top = grid_.nz() - 1;
  std::fill_n(p, grid_.nz(), Modes{});
  if (physics_.walls == Walls::free_slip) return;
  const auto excess = [&](Index wall) {
    const StencilRow& slope = grid_.d1.rows[wall];
    return (physics_.nu() / slope.weights[wall - slope.first]) * apply(grid_.d2.rows[wall], w);
  };
  for (const Index wall : {Index{0}, top}) {
    const Modes value = excess(wall);
    for (Index z = 1; z < top; ++z) {
      const StencilRow& row = grid_.d2.rows[z];
      if (row.first == grid_.d2.rows[wall].first) p[z] -= row.weights[wall - row.first] * value;
    }
  }
  solve(p);
  for (const Index wall : {Index{0}, top}) p[wall] += excess(wall);
}

}  // namespace rbc
