#include "closures/rans/steady_state.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "closures/banded.hpp"

namespace rbc::closures {
namespace {

constexpr int most_relaxation_steps = 400;
constexpr double newton_step = 1e9;      // a step in pseudo-time that is as good as infinite
constexpr double settled_change = 1e-7;  // of a logarithm, in one step of Newton's method
constexpr double extinct_flux = 1e-7;    // of the conducted one

// Minus the Jacobian, by differences. Nodes further apart than twice the reach share an evaluation.
BandedMatrix negative_jacobian(const RansEquations& equations, const RansState& state,
                               const RansState& residual) {
  const Index nodes = state.rows();
  const Index width = state.cols();
  const Index reach = equations.reach();
  BandedMatrix matrix(nodes * width, (reach + 1) * width - 1);
  for (Index column = 0; column < width; ++column) {
    const bool order_one = RansEquations::is_logarithm(column);
    const double step = 1e-7 * (order_one ? 1 : std::max(state.col(column).abs().maxCoeff(), 1e-8));
    for (Index first = 0; first <= 2 * reach; ++first) {
      RansState moved = state;
      for (Index i = first; i < nodes; i += 2 * reach + 1) moved(i, column) += step;
      const RansState slope = (residual - equations.residual(moved)) / step;
      for (Index i = first; i < nodes; i += 2 * reach + 1) {
        for (Index j = std::max<Index>(i - reach, 0); j < std::min(i + reach + 1, nodes); ++j) {
          for (Index row = 0; row < width; ++row)
            matrix(j * width + row, i * width + column) = slope(j, row);
        }
      }
    }
  }
  return matrix;
}

// One linearised backward Euler step. Only the logarithms have inertia; the rest follow at once.
RansState implicit_change(BandedMatrix matrix, const RansState& residual, double step) {
  for (Index i = 0; i < residual.size(); ++i) {
    const Index column = i % residual.cols();
    if (RansEquations::is_logarithm(column)) matrix(i, i) += 1 / step;
  }
  const RansState by_node = residual.transpose();
  const Profile change =
      std::move(matrix).solve(Eigen::Map<const Profile>(by_node.data(), by_node.size()));
  return Eigen::Map<const RansState>(change.data(), residual.cols(), residual.rows()).transpose();
}

double largest_change(const RansState& change) {
  const Index logarithms = std::min<Index>(change.cols(), unknown::q) - unknown::log_k;
  return change.middleCols(unknown::log_k, logarithms).abs().maxCoeff();
}

// Turbulence of about the size that a layer with this Nusselt number has.
RansState turbulent_guess(const RansEquations& equations, double nusselt) {
  const Physics& physics = equations.physics();
  const Profile& z = equations.z();
  const bool internal = physics.heating == Heating::internal;
  const Profile from_bottom = (2 * nusselt * z).tanh();
  const Profile from_top = (2 * nusselt * (1 - z)).tanh();
  const Profile shape = from_bottom * from_top;
  const Profile wall_slope = (2 * nusselt * (1 - shape.square())).square();
  const double flux = physics.kappa() * (internal ? 0.2 : nusselt);
  const double k = std::pow(flux, 2.0 / 3);
  const double tt = 4 * flux * flux / k;

  RansState state = RansState::Zero(z.size(), unknown::count);
  state.col(unknown::dTdz) = (internal ? 0.5 : -nusselt) * (1 - from_bottom.square()) -
                             (internal ? 0.5 : nusselt) * (1 - from_top.square());
  state.col(unknown::T) = 0.5;
  state.col(unknown::log_ww_share) = std::log(1.0 / 3);
  state.col(unknown::log_k) = (k * shape.square()).log();
  state.col(unknown::log_eps) = (flux + 2 * physics.nu() * k * wall_slope).log();
  state.col(unknown::log_tt) = (tt * shape.square()).log();
  state.col(unknown::log_eps_t) = (tt * flux / k + physics.kappa() * tt * wall_slope).log();
  return state.isFinite().select(state, 0).leftCols(equations.unknowns());
}

}  // namespace

SteadyState relax(const RansEquations& equations, RansState start, double first_step) {
  SteadyState result{RansStatus::not_converged, std::move(start)};
  RansState& state = result.state;
  RansState residual = equations.residual(state);
  double step = first_step;
  for (int count = 0; count < most_relaxation_steps && residual.allFinite(); ++count) {
    const BandedMatrix jacobian = negative_jacobian(equations, state, residual);
    double change = 0;
    for (;; step /= 4) {
      if (step < 1e-12) return result;
      const RansState trial = state + implicit_change(jacobian, residual, step);
      change = largest_change(trial - state);
      if (!trial.allFinite() || change > 1) continue;
      residual = equations.residual(trial);
      if (!residual.allFinite()) {
        residual = equations.residual(state);
        continue;
      }
      state = trial;
      break;
    }
    if ((equations.flow(state).wt().abs() < extinct_flux * equations.physics().kappa()).all()) {
      return {RansStatus::conduction, state};
    }
    if (step >= newton_step && change < settled_change) return {RansStatus::converged, state};
    step = std::min(newton_step, step * std::clamp(0.4 / change, 0.5, change < 1e-3 ? 100.0 : 3.0));
  }
  return result;
}

SteadyState find_steady_state(const RansEquations& equations) {
  const Physics& physics = equations.physics();
  const double usual = 1 + 0.1 * std::pow(physics.rayleigh * std::min(physics.prandtl, 1.0), 0.3);
  SteadyState outcome{RansStatus::conduction, {}};
  for (const double factor : {1.0, 4.0}) {
    SteadyState found = relax(equations, turbulent_guess(equations, factor * usual), 1e-3);
    if (found.status == RansStatus::converged) return found;
    if (outcome.status == RansStatus::conduction) outcome = std::move(found);
  }
  return outcome;
}

RansState refined(const RansState& coarse) {
  const Index top = coarse.rows() - 1;
  RansState fine(2 * top + 1, coarse.cols());
  for (Index i = 0; i <= 2 * top; ++i)
    fine.row(i) = (coarse.row(i / 2) + coarse.row((i + 1) / 2)) / 2;
  for (Index column = 0; column < coarse.cols(); ++column) {
    if (!RansEquations::is_logarithm(column)) continue;
    // Next to a wall each is the logarithm of a power of the distance.
    fine(1, column) = 2 * coarse(1, column) - coarse(2, column);
    fine(2 * top - 1, column) = 2 * coarse(top - 1, column) - coarse(top - 2, column);
  }
  return fine;
}

}  // namespace rbc::closures
