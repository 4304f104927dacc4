#include "solver/step/flow.hpp"

#include <array>
#include <cmath>
#include <limits>

#include "solver/kernels/flush_denormals.hpp"
#include "support/errors.hpp"

namespace rbc {
namespace {

// In free-fall units speeds and temperatures are of order one.
constexpr double divergent_mean_square = 1e8;

FlowSettings with_process_grid(FlowSettings settings, ProcessGrid processes) {
  settings.processes = processes;
  return settings;
}

}  // namespace

Flow::Flow(const FlowSettings& flow_settings, const Communicator& world)
    : grid(flow_settings.grid),
      pencils(flow_settings, world),
      settings(with_process_grid(flow_settings, pencils.processes)),
      state(pencils.blocks, grid.nz()),
      earlier_terms_(pencils.blocks, grid.nz()),
      advection_(settings, grid, pencils, costs, ahead_),
      diffusion_(settings.physics, grid, ahead_),
      scratch_(grid.nz()) {}

Index Flow::bytes(const FlowSettings& flow_settings, const Shares& shares) {
  constexpr Index columns = 6;
  return columns * shares.blocks.size() * shares.nz * Index{sizeof(Modes)} +
         Advection::bytes(flow_settings, shares);
}

void Flow::advance(double dt) {
  const FlushDenormals flush;
  prepare_products();
  for (const Stage& stage : stages) {
    if (&stage != &stages.front()) advection_.multiply();
    const Stopwatch watch(costs.solves);
    for (Index block = pencils.blocks.begin; block < pencils.blocks.end; ++block) {
      look_ahead_to(block + 1);
      const Column column = state[block];
      const Column terms = advection_.terms(block, column);
      diffusion_.advance(pencils.wavenumbers(block), stage, dt, column, terms,
                         earlier_terms_[block]);
      advection_.offer(block, column);
    }
  }
  progress_ = Progress::offered;
}

void Flow::look_ahead_to(Index block) {
  ahead_.clear();
  if (!pencils.blocks.contains(block)) return;
  const Index column_bytes = 3 * grid.nz() * Index{sizeof(Modes)};
  ahead_.add(earlier_terms_[block].w, column_bytes);
  ahead_.add(state[block].w, column_bytes);
  advection_.look_ahead_to(block);
}

void Flow::prepare_products() {
  const FlushDenormals flush;
  if (progress_ == Progress::nothing) {
    for (Index block = pencils.blocks.begin; block < pencils.blocks.end; ++block) {
      advection_.offer(block, state[block]);
    }
  }
  if (progress_ != Progress::multiplied) extremes_ = advection_.multiply_and_measure();
  progress_ = Progress::multiplied;
}

double Flow::stable_step(double cfl) {
  prepare_products();
  const bool sound = extremes_.mean_square < divergent_mean_square;
  std::array<double, 3> worst = {1, 0, 0};
  if (sound) worst = {0, extremes_.advection_rate, extremes_.speed_squared};
  {
    const Stopwatch watch(costs.exchange);
    pencils.world.max(worst);
  }
  const auto [blown_up, advection_rate, speed_squared] = worst;
  if (blown_up > 0) throw DivergenceError("the solution has blown up");
  if (advection_rate == 0 || speed_squared == 0) return std::numeric_limits<double>::infinity();
  const double diffusivity = std::min(settings.physics.nu(), settings.physics.kappa());
  return cfl * longest_stable_step(advection_rate, speed_squared, diffusivity);
}

void Flow::impose_walls() {
  for (Index block = pencils.blocks.begin; block < pencils.blocks.end; ++block) {
    diffusion_.impose_walls(pencils.wavenumbers(block), state[block]);
  }
  state_changed();
}

void Flow::rate_of_change(Index block, Column rate) {
  diffusion_.rate_of_change(pencils.wavenumbers(block), state[block],
                            advection_.terms(block, state[block]), rate);
}

void Flow::pressure(Index block, const PressureSolver& solver, const Modes* w_squared, Modes* p) {
  advection_.pressure_source(block, state[block], p);
  solver.solve(p);
  solver.stokes_part(state[block].w, scratch_.data());
  for (Index z = 0; z < grid.nz(); ++z) p[z] += scratch_[z] - w_squared[z];
  if (pencils.wavenumbers(block).has_mean) {
    for (Index z = 0; z < grid.nz(); ++z) set_mode(p[z].plus, 0, 0);
  }
}

}  // namespace rbc
