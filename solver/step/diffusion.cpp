#include "solver/step/diffusion.hpp"

#include <algorithm>

namespace rbc {

Diffusion::Diffusion(const Physics& physics, const Grid& grid, Lookahead& ahead)
    : physics_(physics),
      grid_(grid),
      ahead_(ahead),
      zero_on_walls_(grid, WallCondition::zero_value),
      free_vorticity_(grid, WallCondition::zero_slope),
      influence_(grid.nz()),
      laplacian_(grid.nz()) {}

// What a unit value on the bottom wall adds to the inner rows of d2/dz2.
void Diffusion::load_wall_forcing() {
  for (Index z = 0; z < grid_.nz(); ++z) {
    const StencilRow& row = grid_.d2.rows[z];
    influence_[z] = repeat(row.first == 0 ? row.weights[0] : 0);
  }
}

// The influence matrix (Kim, Moin & Moser 1987): adds the multiples of influence_ and of its mirror
// image, which answers the top wall, that make dw/dz vanish on both walls.
void Diffusion::remove_wall_slopes(Modes* w) const {
  const Index top = grid_.nz() - 1;
  const StencilRow& bottom_slope = grid_.d1.rows.front();
  const StencilRow& top_slope = grid_.d1.rows.back();
  const Pack near = apply(bottom_slope, influence_.data());
  const Pack far = apply(top_slope, influence_.data());
  const Modes at_bottom = apply(bottom_slope, w);
  const Modes at_top = apply(top_slope, w);
  const Pack inverse = 1 / (near * near - far * far);
  const Modes direct = inverse * (far * at_top - near * at_bottom);
  const Modes mirrored = inverse * (near * at_top - far * at_bottom);
  for (Index z = 1; z < top; ++z) w[z] += influence_[z] * direct + influence_[top - z] * mirrored;
}

// With y = x' + (alpha/beta) x the explicit L x drops out of the scheme, which becomes
//     (d2/dz2 - k^2 - s) y = -s ((1 + alpha/beta) x + dt (gamma N + zeta N_earlier)),
// where s = 1 / (beta dt diffusivity).
void Diffusion::advance(const Wavenumbers& k, const Stage& stage, double dt, Column state,
                        Column terms, Column earlier) {
  const Index top = grid_.nz() - 1;
  const Pack k2 = k.squared();
  const double ratio = stage.alpha / stage.beta;
  const double viscous_shift = 1 / (stage.beta * dt * physics_.nu());
  const double thermal_shift = 1 / (stage.beta * dt * physics_.kappa());

  const bool first = stage.zeta == 0;
  const bool last = stage.zeta == stages.back().zeta;
  const auto right_side = [=](double shift, Modes x, Modes& now, Modes& before) {
    Modes sum = (-shift * (1 + ratio)) * x - (shift * dt * stage.gamma) * now;
    if (!first) sum -= (shift * dt * stage.zeta) * before;
    if (!last) before = now;
    now = sum;
  };
  for (Index z = 1; z < top; ++z) {
    ahead_.step();
    const Modes laplacian = apply(grid_.d2.rows[z], state.w) - k2 * state.w[z];
    right_side(viscous_shift, laplacian, terms.w[z], earlier.w[z]);
    right_side(viscous_shift, state.vorticity[z], terms.vorticity[z], earlier.vorticity[z]);
    right_side(thermal_shift, state.temperature[z], terms.temperature[z], earlier.temperature[z]);
  }

  const Column y = terms;
  zero_on_walls_.solve_once(k2 + thermal_shift, ahead_, y.temperature);
  if (physics_.walls == Walls::no_slip) {
    load_wall_forcing();
    zero_on_walls_.solve_once(k2 + viscous_shift, ahead_, y.vorticity, y.w, influence_.data());
    zero_on_walls_.solve_once(k2, ahead_, y.w, influence_.data());
  } else {
    free_vorticity_.solve_once(k2 + viscous_shift, ahead_, y.vorticity);
    zero_on_walls_.solve_once(k2 + viscous_shift, ahead_, y.w);
    zero_on_walls_.solve_once(k2, ahead_, y.w);
  }

  for (Index z = 1; z < top; ++z) {
    state.w[z] = y.w[z] - ratio * state.w[z];
    state.vorticity[z] = y.vorticity[z] - ratio * state.vorticity[z];
    state.temperature[z] = y.temperature[z] - ratio * state.temperature[z];
  }
  if (physics_.walls == Walls::no_slip) {
    remove_wall_slopes(state.w);
  } else {
    free_vorticity_.complete_walls(state.vorticity);
  }
}

void Diffusion::rate_of_change(const Wavenumbers& k, Column state, Column terms, Column rate) {
  const Index top = grid_.nz() - 1;
  const Pack k2 = k.squared();
  const auto laplacian = [&](const Modes* x, Index z) {
    return apply(grid_.d2.rows[z], x) - k2 * x[z];
  };
  const auto add_diffusion = [&](double diffusivity, const Modes* x, const Modes* term,
                                 Modes* sum) {
    for (Index z = 1; z < top; ++z) sum[z] = term[z] + diffusivity * laplacian(x, z);
    sum[0] = sum[top] = Modes{};
  };
  Modes* scratch = laplacian_.data();
  std::copy_n(state.temperature, top, scratch);
  scratch[0] = scratch[top] = Modes{};  // the heat of the bottom wall is among the explicit terms
  add_diffusion(physics_.kappa(), scratch, terms.temperature, rate.temperature);
  add_diffusion(physics_.nu(), state.vorticity, terms.vorticity, rate.vorticity);

  for (Index z = 1; z < top; ++z) scratch[z] = laplacian(state.w, z);
  add_diffusion(physics_.nu(), scratch, terms.w, rate.w);
  if (physics_.walls == Walls::no_slip) {
    load_wall_forcing();
    zero_on_walls_.solve_once(k2, ahead_, rate.w, influence_.data());
    remove_wall_slopes(rate.w);
  } else {
    zero_on_walls_.solve_once(k2, ahead_, rate.w);
    free_vorticity_.complete_walls(rate.vorticity);
  }
}

void Diffusion::impose_walls(const Wavenumbers& k, Column state) {
  const Index top = grid_.nz() - 1;
  zero_on_walls_.complete_walls(state.temperature);
  zero_on_walls_.complete_walls(state.w);
  if (physics_.walls == Walls::no_slip) {
    zero_on_walls_.complete_walls(state.vorticity);
    for (Index z = 0; z <= top; ++z) {
      influence_[z] = repeat(grid_.z[z] * std::pow(1 - grid_.z[z], 8));  // smooth, near the wall
    }
    remove_wall_slopes(state.w);
  } else {
    free_vorticity_.complete_walls(state.vorticity);
  }
  if (k.has_mean) {
    state.temperature[0].plus[0] = bottom_temperature(physics_);
    for (Index z = 0; z <= top; ++z) set_mode(state.w[z].plus, 0, 0);
  }
}

}  // namespace rbc
