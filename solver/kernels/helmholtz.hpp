// Banded solves of (d2/dz2 - shift) x = f, with a shift of its own for each mode of a pack.
#pragma once

#include <array>
#include <vector>

#include "solver/grid.hpp"
#include "solver/kernels/buffer.hpp"
#include "solver/kernels/lookahead.hpp"
#include "solver/kernels/pack.hpp"

namespace rbc {

enum class WallCondition { zero_value, zero_slope };

/// The wall values are eliminated, which leaves nine diagonals and a full corner at each wall.
/// The factors are made for each block in cache, which beats loading stored ones. There is no
/// pivoting: on the nodes that Grid accepts, every pivot is negative for every positive shift.
class Helmholtz {
 public:
  Helmholtz(const Grid& grid, WallCondition condition);

  void factorise(Pack shift);

  /// Factorises three at once, so that each works while the others wait for their divisions.
  static void factorise(const std::array<Helmholtz*, 3>& solvers, const std::array<Pack, 3>& shifts,
                        Lookahead& ahead);

  /// Overwrites f, whose wall values are ignored, with x.
  void solve(Modes* f) const;

  /// The same for two right-hand sides, in little more time than one takes.
  void solve(Modes* f, Pack* g, Lookahead& ahead) const;

  /// Sets the wall values of x from its inner ones.
  template <class T>
  void complete_walls(T* x) const;

 private:
  struct FactorRow {
    /// L, the reciprocal of the pivot, and U, at the places of the stencil's weights.
    Pack entries[stencil_width];
  };

  void factorise_any_row(Index i, Pack shift);
  void factorise_inner_row(Index i, Pack shift);
  template <class... T>
  void substitute(Lookahead* ahead, T*... columns) const;

  Index nz_;
  WallCondition condition_;
  std::vector<StencilRow> matrix_;  ///< its first and last rows give the wall values
  Buffer<FactorRow> factors_;
};

}  // namespace rbc
