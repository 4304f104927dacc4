// Poisson equations of the fluctuating pressure. The time step never needs them.
#pragma once

#include "solver/kernels/helmholtz.hpp"
#include "solver/step/state.hpp"

namespace rbc {

class PressureSolver {
 public:
  PressureSolver(const Physics& physics, const Grid& grid);

  /// Prepares the solves of one block.
  void select(const Wavenumbers& k);

  /// Overwrites the source with the p of laplacian(p) = source, dp/dz = 0 on the walls.
  void solve(Modes* source) const;

  /// The harmonic p with dp/dz = nu d2w/dz2 on no-slip walls; zero with free-slip ones.
  void stokes_part(const Modes* w, Modes* p) const;

 private:
  Pack fluctuating_{};  ///< zero for the plane mean, else one
  Physics physics_;
  const Grid& grid_;
  Helmholtz neumann_;
};

}  // namespace rbc
