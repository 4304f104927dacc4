#include "solver/initial.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "solver/transform/grid_transform.hpp"
#include "solver/variables.hpp"
#include "support/errors.hpp"

namespace rbc {
namespace {

using std::numbers::pi;

double conduction(Heating heating, double z) {
  return heating == Heating::bottom ? 1 - z : z * (1 - z) / 2;
}

PhysicalSlab evaluate_on_grid(const Flow& flow, const Solver::Function& function) {
  const auto position = [](const FourierAxis& axis, Index i) {
    return axis.length * static_cast<double>(i) / static_cast<double>(axis.points);
  };
  PhysicalSlab slab = empty_physical_slab(flow.pencils);
  std::string fault;
  for (Index iz = slab.z.begin; iz < slab.z.end; ++iz) {
    for (Index iy = slab.y.begin; iy < slab.y.end; ++iy) {
      for (Index ix = 0; ix < slab.nx; ++ix) {
        const double x = position(flow.grid.x, ix);
        const double y = position(flow.grid.y, iy);
        const double value = function(x, y, flow.grid.z[iz]);
        slab.values[slab.offset(iz, iy, ix)] = value;
        if (std::isfinite(value) || !fault.empty()) continue;
        fault = fmt::format("the initial temperature is {} at x = {:g}, y = {:g}, z = {:g}", value,
                            x, y, flow.grid.z[iz]);
      }
    }
  }
  const Communicator& world = flow.pencils.world;
  const int first_at_fault =
      -static_cast<int>(world.max(fault.empty() ? -world.size() : -world.rank()));
  if (first_at_fault == world.size()) return slab;
  world.broadcast(fault, first_at_fault);
  throw InputError(fault);
}

// A phase that depends on nothing but its arguments (the mixing is that of SplitMix64).
std::complex<double> random_phase(std::uint64_t seed, Index mx, Index my, Index harmonic) {
  for (const Index key : {Index{0}, mx, my, harmonic}) {
    seed += 0x9e3779b97f4a7c15U + static_cast<std::uint64_t>(key);
    seed = (seed ^ (seed >> 30U)) * 0xbf58476d1ce4e5b9U;
    seed = (seed ^ (seed >> 27U)) * 0x94d049bb133111ebU;
    seed ^= seed >> 31U;
  }
  return std::polar(1.0, 2 * pi * std::ldexp(static_cast<double>(seed), -64));
}

// The noise lies mostly in the wavelengths that convection amplifies, which shortens the spin-up.
double noise_envelope(const Grid& grid, Index mx, Index my) {
  if (mx == 0 && my == 0) return 0;
  const double k = std::hypot(grid.x.wavenumber(mx), grid.y.wavenumber(my)) / (2 * pi);
  return 1 / (1 + k * k * k * k);
}

double envelope_root_mean_square(const Grid& grid) {
  double sum = 0;
  for (Index mx = 0; mx <= grid.x.highest_mode(); ++mx) {
    for (Index my = 0; my <= grid.y.highest_mode(); ++my) {
      sum += (mx > 0 ? 2 : 1) * (my > 0 ? 2 : 1) * std::pow(noise_envelope(grid, mx, my), 2);
    }
  }
  return std::sqrt(sum);
}

}  // namespace

void set_fluid_at_rest(Flow& flow, const Solver::Function& temperature) {
  const Index nz = flow.grid.nz();
  if (temperature) {
    const SpectralSlab modes = to_kept_modes(flow.pencils, evaluate_on_grid(flow, temperature));
    set_state_modes(flow, StateField::temperature, modes);
  }
  for (Index block = flow.pencils.blocks.begin; block < flow.pencils.blocks.end; ++block) {
    const Column column = flow.state[block];
    std::fill_n(column.w, nz, Modes{});
    std::fill_n(column.vorticity, nz, Modes{});
    if (temperature) continue;
    std::fill_n(column.temperature, nz, Modes{});
    for (Index z = 0; z < nz && flow.pencils.wavenumbers(block).has_mean; ++z) {
      column.temperature[z].plus[0] = conduction(flow.settings.physics.heating, flow.grid.z[z]);
    }
  }
  flow.impose_walls();
}

// The first two harmonics in z, so that the noise has no symmetry about the mid-plane.
void add_temperature_noise(Flow& flow, double amplitude, std::uint64_t seed) {
  const Grid& grid = flow.grid;
  const double norm = envelope_root_mean_square(grid);
  if (amplitude == 0 || norm == 0) return;
  for (Index block = flow.pencils.blocks.begin; block < flow.pencils.blocks.end; ++block) {
    const Index my = flow.pencils.my_of(block);
    for (const Index harmonic : {1, 2}) {
      Modes noise{};
      for (Index lane = 0; lane < pack_modes; ++lane) {
        const Index mx = flow.pencils.tile_of(block) * pack_modes + lane;
        if (mx > grid.x.highest_mode()) break;
        const double size = amplitude * noise_envelope(grid, mx, my) / norm;
        const std::complex<double> plus = size * random_phase(seed, mx, my, harmonic);
        set_mode(noise.plus, lane, plus);
        if (my == 0) continue;
        set_mode(noise.minus, lane,
                 mx == 0 ? std::conj(plus) : size * random_phase(seed, mx, -my, harmonic));
      }
      for (Index z = 1; z < grid.nz() - 1; ++z) {
        const double shape = std::sin(static_cast<double>(harmonic) * pi * grid.z[z]);
        flow.state[block].temperature[z] += shape * noise;
      }
    }
  }
  flow.state_changed();
}

}  // namespace rbc
