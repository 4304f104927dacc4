#include "closures/rans/equations.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "closures/library.hpp"
#include "support/text.hpp"

namespace rbc::closures {
namespace {

// The standard constants of the k-epsilon model, for the terms that the papers leave open.
constexpr double c_mu = 0.09;
constexpr double sigma_k = 1.0;
constexpr double sigma_eps = 1.3;
constexpr double sigma_eps_t = 1.0;

// The derivative of the parabola through the three nodes nearest to node i.
StencilRow three_point_row(const Profile& z, Index i, int order) {
  const Index first = std::clamp<Index>(i - 1, 0, z.size() - 3);
  StencilRow row{std::min(first, z.size() - stencil_width)};
  for (Index j = 0; j < 3; ++j) {
    const double own = z[first + j];
    const double a = z[first + (j + 1) % 3];
    const double b = z[first + (j + 2) % 3];
    row.weights.at(first + j - row.first) =
        (order == 1 ? 2 * z[i] - a - b : 2) / ((own - a) * (own - b));
  }
  return row;
}

// The clustering follows the thinner of the two boundary layers.
std::shared_ptr<const Heights> clustered_heights(const Physics& physics, Index intervals) {
  const double s = 1 + std::log1p(physics.rayleigh / std::min(physics.prandtl, 1.0)) / 5;
  Heights heights;
  heights.z = (1 + (s * Profile::LinSpaced(intervals + 1, -1, 1)).tanh() / std::tanh(s)) / 2;
  heights.z[0] = 0;
  heights.z[intervals] = 1;
  heights.weights = Profile::Zero(intervals + 1);
  for (Index i = 0; i <= intervals; ++i) {
    heights.weights[i] =
        (heights.z[std::min(i + 1, intervals)] - heights.z[std::max<Index>(i - 1, 0)]) / 2;
    heights.first.rows.push_back(three_point_row(heights.z, i, 1));
    heights.second.rows.push_back(three_point_row(heights.z, i, 2));
  }
  return std::make_shared<const Heights>(std::move(heights));
}

Profile zero_at_walls(Profile values) {
  values[0] = values[values.size() - 1] = 0;
  return values;
}

Profile at_faces(const Profile& values) {
  return (values.head(values.size() - 1) + values.tail(values.size() - 1)) / 2;
}

// The share of eps at a wall that the rate which a model solves for holds.
double solved_share(RansKind kind) {
  if (kind == RansKind::k_epsilon) return 0;
  return kind == RansKind::four_equation ? 1 : 0.5;
}

// The algebraic stress within realisable bounds. As a negative heat flux grows, b falls to -1/3
// and then passes through a pole.
Profile realisable(const Profile& b, const Profile& wt) {
  constexpr double least = 1e-6 - 1.0 / 3;
  return (wt < 0 && b > 0).select(least, b.max(least).min(2.0 / 3));
}

}  // namespace

RansModel::RansModel(RansKind model_kind, Closure flux, const std::vector<Closure>& closures)
    : kind(model_kind),
      heat_flux(std::move(flux)),
      sink(find_closure(
          closures, kind == RansKind::four_equation_eps_h ? "sink_invariant" : "sink_standard")),
      buoyant_production(find_closure(closures, kind == RansKind::four_equation_eps_h
                                                    ? "buoyant_production_time_scale"
                                                    : "buoyant_production_standard")),
      stress(find_closure(closures, "algebraic_stress")),
      variance_flux(find_closure(closures, "variance_flux_elliptic")),
      thermal_source(find_closure(closures, "thermal_dissipation_source")) {}

// What a state stands for. The closures of the dissipation equations read eps_h, so that name holds
// whichever rate is solved for.
struct RansEquations::Turbulence {
  Flow flow;
  Profile eps_tilde;  // the parts of the dissipation rates that vanish at a wall
  Profile eps_t_tilde;
  Profile nu_t;
};

RansEquations::RansEquations(const RansModel& model, const Physics& physics, Index intervals)
    : model_(&model),
      physics_(physics),
      top_(intervals),
      heights_(clustered_heights(physics, intervals)),
      gaps_(z().tail(top_) - z().head(top_)),
      forcing_(RansState::Zero(top_ + 1, unknowns())) {}

Index RansEquations::unknowns() const {
  return model_->kind == RansKind::k_epsilon ? unknown::log_tt : unknown::count;
}

bool RansEquations::is_logarithm(Index column) {
  return unknown::log_k <= column && column <= unknown::log_ww_share;
}

Index RansEquations::reach() const {
  // Each derivative in a user's heat flux reaches one node further; two are allowed for.
  const std::string formula = lower_case(model_->heat_flux.formula);
  return formula.find("ddz") == std::string::npos && formula.find("d2dz2") == std::string::npos ? 2
                                                                                                : 4;
}

Profile RansEquations::divergence(const Profile& face_flux) const {
  Profile result = Profile::Zero(top_ + 1);
  result.segment(1, top_ - 1) =
      (face_flux.tail(top_ - 1) - face_flux.head(top_ - 1)) / at_faces(gaps_);
  return result;
}

Profile RansEquations::face_slope(const Profile& values) const {
  return (values.tail(top_) - values.head(top_)) / gaps_;
}

Profile RansEquations::diffusion(const Profile& diffusivity, const Profile& values) const {
  return divergence(at_faces(diffusivity) * face_slope(values));
}

RansEquations::Turbulence RansEquations::turbulence(const RansState& state) const {
  Turbulence t{Flow(physics_, heights_, nullptr), {}, {}, {}};
  Flow& f = t.flow;
  // A dissipation rate takes its wall value from the slope of a root mean square.
  const auto rate = [&](Index column, const Profile& at_wall) {
    Profile values = state.col(column).exp();
    for (const Index wall : {Index{0}, top_}) values[wall] = at_wall[wall];
    return values;
  };
  f.set("moments/T", state.col(unknown::T));
  f.set("moments/dTdz", state.col(unknown::dTdz));
  f.set("moments/k", zero_at_walls(state.col(unknown::log_k).exp()));

  const Profile wall_eps = 2 * f.nu() * f.ddz(f.k().sqrt()).square();
  const double share = solved_share(model_->kind);
  f.set("moments/eps_h", rate(unknown::log_eps, share * wall_eps));
  t.eps_tilde = f.eps_h() - share * wall_eps;
  f.set("moments/eps", f.eps_h() + (1 - share) * wall_eps);
  const Profile f_mu = (-3.4 / (1 + f.re_t() / 50).square()).exp();
  t.nu_t = zero_at_walls(c_mu * f_mu * f.nu() * f.re_t());

  if (model_->kind == RansKind::k_epsilon) {
    // The eddy diffusivity takes the damping and the dissipation rate of the eddy viscosity.
    f.set("moments/wt", zero_at_walls(model_->heat_flux(f) * f_mu * f.eps() / f.eps_h()));
    return t;
  }
  f.set("moments/tt", zero_at_walls(state.col(unknown::log_tt).exp()));
  const Profile wall_eps_t = f.kappa() * f.ddz(f.tt().sqrt()).square();
  f.set("moments/eps_t", rate(unknown::log_eps_t, wall_eps_t));
  t.eps_t_tilde = f.eps_t() - wall_eps_t;
  f.set("moments/ww", 2 * f.k() * state.col(unknown::log_ww_share).exp());
  for (const char* path : {"moments/uu", "moments/vv"}) f.set(path, f.k() - f.ww() / 2);
  for (const char* path : {"moments/U", "moments/V", "moments/uv", "moments/uw", "moments/vw"}) {
    f.set(path, Profile::Zero(top_ + 1));
  }
  f.set("moments/wt", zero_at_walls(model_->heat_flux(f)));
  return t;
}

Flow RansEquations::flow(const RansState& state) const { return turbulence(state).flow; }

// 0 = (kappa T' - wt)' + S, as two first-order equations between each pair of nodes.
void RansEquations::balance_heat(const RansState& state, const Turbulence& t,
                                 RansState& balance) const {
  const Flow& f = t.flow;
  const bool internal = physics_.heating == Heating::internal;
  balance(0, unknown::T) = state(0, unknown::T) - (internal ? 0 : 1);
  balance.col(unknown::T).tail(top_) = face_slope(state.col(unknown::T)) - at_faces(f.dTdz());
  balance.col(unknown::dTdz).head(top_) =
      face_slope(f.kappa() * f.dTdz() - f.wt()) + (internal ? f.kappa() : 0);
  balance(top_, unknown::dTdz) = state(top_, unknown::T);
}

// The equations of k and of its dissipation rate.
void RansEquations::balance_energy(const Turbulence& t, RansState& balance) const {
  const Flow& f = t.flow;
  const bool homogeneous = model_->kind == RansKind::four_equation_eps_h;
  const double nu = homogeneous ? f.nu() / 2 : f.nu();
  const Profile root_k = f.k().sqrt();
  // nu k'' - eps is 2 nu sqrt(k) (sqrt k)'' - eps_tilde, and also nu k''/2 - eps_h.
  balance.col(unknown::log_k) =
      f.wt() - t.eps_tilde + 2 * nu * root_k * f.d2dz2(root_k) + diffusion(t.nu_t / sigma_k, f.k());
  // The sink is finite at a wall only with eps_tilde for one of its two rates.
  Profile damping = t.eps_tilde / f.eps_h();
  if (!homogeneous) damping *= 1 - 0.3 * (-f.re_t().square()).exp();
  balance.col(unknown::log_eps) = model_->buoyant_production(f) + damping * model_->sink(f) +
                                  diffusion(nu + t.nu_t / sigma_eps, f.eps_h());
}

// The equations of the temperature variance, of its flux q and of its dissipation rate, and b_33.
void RansEquations::balance_variance(const RansState& state, const Turbulence& t,
                                     RansState& balance) const {
  const Flow& f = t.flow;
  const Profile q = state.col(unknown::q).head(top_);
  const Profile root_tt = f.tt().sqrt();
  balance.col(unknown::log_tt) = -2 * f.wt() * f.dTdz() - 2 * t.eps_t_tilde +
                                 2 * f.kappa() * root_tt * f.d2dz2(root_tt) - divergence(q);

  const auto [diffusivity, length_squared] =
      variance_transport(f, model_->variance_flux.coefficients);
  Profile dqdz = divergence(q);
  dqdz[0] = 2 * q[0] / gaps_[0];
  dqdz[top_] = -2 * q[top_ - 1] / gaps_[top_ - 1];
  balance.col(unknown::q).head(top_) =
      at_faces(length_squared) * face_slope(dqdz) - at_faces(diffusivity) * face_slope(f.tt()) - q;
  balance(top_, unknown::q) = -state(top_, unknown::q);

  // Likewise the source: the rates in its brackets vanish at a wall, and the one before them stays.
  Flow reduced = f;
  reduced.set("moments/eps", t.eps_tilde);
  reduced.set("moments/eps_t", t.eps_t_tilde);
  balance.col(unknown::log_eps_t) = model_->thermal_source(reduced) * f.eps_t() / t.eps_t_tilde +
                                    diffusion(f.kappa() + t.nu_t / sigma_eps_t, f.eps_t());

  // b_33 is algebraic. On the way to a steady state it relaxes, ten times as fast as k decays.
  balance.col(unknown::log_ww_share) =
      10 / f.tau_v() * (realisable(model_->stress(f), f.wt()) - f.b33());
}

RansState RansEquations::residual(const RansState& state) const {
  const Turbulence t = turbulence(state);
  RansState balance(state.rows(), state.cols());
  balance_heat(state, t, balance);
  balance_energy(t, balance);
  if (model_->kind != RansKind::k_epsilon) balance_variance(state, t, balance);
  balance += forcing_;
  for (Index column = 0; column < balance.cols(); ++column) {
    if (!is_logarithm(column)) continue;
    balance.col(column) *= (-state.col(column)).exp();
    for (const Index wall : {Index{0}, top_}) balance(wall, column) = -state(wall, column);
  }
  return balance;
}

}  // namespace rbc::closures
