// Finds a steady state of the averaged equations.
#pragma once

#include "closures/rans.hpp"
#include "closures/rans/equations.hpp"

namespace rbc::closures {

struct SteadyState {
  RansStatus status = RansStatus::not_converged;
  RansState state;
};

/// Implicit steps in pseudo-time, which lengthen from `first_step` until they are Newton's method.
SteadyState relax(const RansEquations& equations, RansState start, double first_step);

/// Relaxes from several turbulent states, and reports conduction only if all of them decay.
SteadyState find_steady_state(const RansEquations& equations);

/// A state on a grid with twice the intervals.
RansState refined(const RansState& coarse);

}  // namespace rbc::closures
