// The time scheme, for dx/dt = L x + N(x) with L implicit:
//
//     x' = x + dt (alpha L x + beta L x' + gamma N(x) + zeta N(x of the stage before))
//
// Spalart, Moser & Rogers (1991), J. Comput. Phys. 96, 297. Third order in N, second in L.
#pragma once

#include <array>
#include <numbers>

namespace rbc {

struct Stage {
  double alpha;
  double beta;
  double gamma;
  double zeta;
};

inline constexpr std::array<Stage, 3> stages = {{
    {29.0 / 96, 37.0 / 160, 8.0 / 15, 0},
    {-3.0 / 40, 5.0 / 24, 5.0 / 12, -17.0 / 60},
    {1.0 / 6, 1.0 / 6, 3.0 / 4, -5.0 / 12},
}};

/// The scheme is stable for N = i omega up to this omega dt.
inline constexpr double advective_limit = std::numbers::sqrt3;

}  // namespace rbc
