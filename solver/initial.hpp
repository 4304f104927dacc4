// Initial states.
#pragma once

#include "solver/step/flow.hpp"

namespace rbc {

/// See Solver::initialise and Solver::add_noise.
void set_fluid_at_rest(Flow& flow, const Solver::Function& temperature);
void add_temperature_noise(Flow& flow, double amplitude, std::uint64_t seed);

}  // namespace rbc
