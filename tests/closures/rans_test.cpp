// The solver of the averaged equations.
#include <cmath>
#include <functional>

#include "closures/rans/steady_state.hpp"
#include "support/errors.hpp"
#include "tests/closures/fixtures.hpp"

namespace rbc::closures::testing {
namespace {

using Function = std::function<double(double)>;

RansModel model_of(RansKind kind, double c = 0.3) {
  const bool baseline = kind == RansKind::k_epsilon;
  Closure flux = published(baseline ? "heat_flux_gradient" : "heat_flux_algebraic_mixed");
  if (!baseline) flux.coefficients.list[0].value = c;
  return {kind, flux, published_closures()};
}

Function slope_of(const Function& f) {
  return [f](double z) {
    return (8 * (f(z + 2e-4) - f(z - 2e-4)) - f(z + 4e-4) + f(z - 4e-4)) / 24e-4;
  };
}

// Lopsided profiles that meet the wall conditions, and the equations of docs/rans.md written out
// for them point by point, without the closure objects.
struct Manufactured {
  Manufactured(RansKind model, const Physics& physics)
      : kind(model), nu(physics.nu()), kappa(physics.kappa()) {}

  RansKind kind;
  double nu;
  double kappa;
  bool homogeneous = kind == RansKind::four_equation_eps_h;
  double viscosity = homogeneous ? nu / 2 : nu;
  double share = kind == RansKind::k_epsilon ? 0 : viscosity / nu;

  static double s(double z) { return std::sin(M_PI * z); }
  static double ds(double z) { return M_PI * std::cos(M_PI * z); }
  static double T(double z) { return 1 - z - 0.1 * std::sin(2 * M_PI * z); }
  static double g(double z) { return -1 - 0.2 * M_PI * std::cos(2 * M_PI * z); }
  static double k(double z) { return std::pow(0.2 * s(z) * (1 + z / 3), 2); }
  static double tt(double z) { return std::pow(0.15 * s(z) * (1 - z / 4), 2); }
  static double q(double z) { return 1e-4 * std::pow(s(z), 3) * (z - 0.4); }
  static double b(double z) { return 0.1 * s(z) * s(z); }
  [[nodiscard]] double wall_eps(double z) const {
    return 2 * nu * std::pow(0.2 * (ds(z) * (1 + z / 3) + s(z) / 3), 2);
  }
  [[nodiscard]] double wall_eps_t(double z) const {
    return kappa * std::pow(0.15 * (ds(z) * (1 - z / 4) - s(z) / 4), 2);
  }
  [[nodiscard]] double rate(double z) const {
    return share * wall_eps(z) + 0.01 * s(z) * (kind == RansKind::k_epsilon ? 1 : s(z));
  }
  [[nodiscard]] double eps(double z) const { return rate(z) + (1 - share) * wall_eps(z); }
  [[nodiscard]] double eps_t(double z) const { return wall_eps_t(z) + 0.005 * s(z) * s(z); }
  [[nodiscard]] double re_t(double z) const { return k(z) * k(z) / (nu * rate(z)); }
  [[nodiscard]] double nu_t(double z) const {
    return 0.09 * std::exp(-3.4 / std::pow(1 + re_t(z) / 50, 2)) * nu * re_t(z);
  }
  [[nodiscard]] double tau(double z) const { return std::sqrt(k(z) / eps(z) * tt(z) / eps_t(z)); }
  [[nodiscard]] double G(double z) const {
    if (kind == RansKind::k_epsilon) return -nu_t(z) / 0.9 * g(z);
    return 0.3 * tau(z) * (tt(z) - 2 * k(z) * (b(z) + 1.0 / 3) * g(z));
  }

  [[nodiscard]] double transport(const Function& f, double molecular, double sigma,
                                 double z) const {
    return slope_of([&](double y) { return (molecular + nu_t(y) / sigma) * slope_of(f)(y); })(z);
  }

  [[nodiscard]] double eps_sources(double z) const {
    const double tilde = rate(z) - share * wall_eps(z);
    if (!homogeneous) {
      return (1.44 * G(z) - 1.92 * (1 - 0.3 * std::exp(-re_t(z) * re_t(z))) * tilde) * rate(z) /
             k(z);
    }
    const double J = 1 - 6.75 * b(z) * b(z) * (1 - b(z));  // and F, for an axisymmetric state
    const double psi_iso = 1.8 * (1 - 0.222 * std::exp(-0.336 * std::sqrt(re_t(z))));
    const double psi = (1 - J) * (0.02 + 0.03 * std::exp(-re_t(z))) * std::sqrt(20 * re_t(z)) +
                       J * (1.4 + J * (psi_iso - 1.4));
    const double R = tt(z) / eps_t(z) * eps(z) / (2 * k(z));
    return (std::pow(nu / kappa / R, 0.7) * G(z) - psi * tilde) * rate(z) / k(z);
  }

  [[nodiscard]] double imbalance(Index column, double z) const {
    const Function rate_at = [this](double y) { return rate(y); };
    const Function eps_t_at = [this](double y) { return eps_t(y); };
    switch (column) {
      case unknown::dTdz:
        return slope_of([this](double y) { return kappa * g(y) - G(y); })(z);
      case unknown::log_k:
        return G(z) - (homogeneous ? rate(z) : eps(z)) + transport(k, viscosity, 1, z);
      case unknown::log_eps:
        return eps_sources(z) + transport(rate_at, viscosity, 1.3, z);
      case unknown::log_tt:
        return -2 * G(z) * g(z) - 2 * eps_t(z) + kappa * slope_of(slope_of(tt))(z) - slope_of(q)(z);
      case unknown::log_eps_t:
        return eps_t(z) * ((-1.8 * G(z) * g(z) - 2.2 * (eps_t(z) - wall_eps_t(z))) / tt(z) -
                           0.8 * (rate(z) - share * wall_eps(z)) / k(z)) +
               transport(eps_t_at, kappa, 1, z);
      case unknown::log_ww_share:
        return 10 * eps(z) / k(z) * (2 * G(z) / (3 * (eps(z) + 2 * G(z))) - b(z));
      default:
        return 0.11 * (2 * std::sqrt(nu * kappa) * tau(z) * slope_of(slope_of(q))(z) -
                       k(z) * k(z) / eps(z) * slope_of(tt)(z)) -
               q(z);
    }
  }
};

double manufactured_error(RansKind kind, Index intervals) {
  const Physics physics{300, 0.7};
  const RansModel model = model_of(kind);
  RansEquations equations(model, physics, intervals);
  const Manufactured m(kind, physics);
  const Profile& nodes = equations.z();
  RansState exact = RansState::Zero(intervals + 1, unknown::count);
  RansState sources = RansState::Zero(intervals + 1, equations.unknowns());
  for (Index i = 0; i <= intervals; ++i) {
    const double z = nodes[i];
    const double face = (z + nodes[std::min(i + 1, intervals)]) / 2;
    const bool wall = i == 0 || i == intervals;
    exact.row(i) << Manufactured::T(z), Manufactured::g(z), std::log(Manufactured::k(z)),
        std::log(m.rate(z)), std::log(Manufactured::tt(z)), std::log(m.eps_t(z)),
        std::log(Manufactured::b(z) + 1.0 / 3), Manufactured::q(face);
    for (Index column = unknown::dTdz; column < sources.cols(); ++column) {
      const bool at_node = RansEquations::is_logarithm(column);
      if (at_node && wall) exact(i, column) = 0;
      if (at_node ? !wall : i < intervals)
        sources(i, column) = -m.imbalance(column, at_node ? z : face);
    }
  }
  equations.force(sources);
  const SteadyState found = relax(equations, exact.leftCols(sources.cols()), 1e9);
  EXPECT_EQ(found.status, RansStatus::converged);
  return (found.state - exact.leftCols(sources.cols())).abs().maxCoeff();
}

constexpr std::array all_kinds = {RansKind::k_epsilon, RansKind::four_equation,
                                  RansKind::four_equation_eps_h};

TEST(Rans, ManufacturedSolutionsConvergeAtSecondOrder) {
  for (const RansKind kind : all_kinds) {
    const double coarse = manufactured_error(kind, 64);
    const double fine = manufactured_error(kind, 128);
    EXPECT_NEAR(std::log2(coarse / fine), 2, 0.15) << static_cast<int>(kind);
    EXPECT_LT(fine, 0.01) << static_cast<int>(kind);
  }
}

TEST(Rans, AnswersSettleWithTheGridAndBalanceEnergy) {
  for (const RansKind kind : all_kinds) {
    const RansModel model = model_of(kind);
    const Physics physics{1e5, 0.025};
    SteadyState found = find_steady_state(RansEquations(model, physics, 32));
    std::vector<double> nusselt;
    for (const Index intervals : {64, 128, 256}) {
      const RansEquations equations(model, physics, intervals);
      found = relax(equations, refined(found.state), 1e-2);
      ASSERT_EQ(found.status, RansStatus::converged);
      const Flow f = equations.flow(found.state);
      nusselt.push_back(-f.dTdz()[0]);
      EXPECT_NEAR(1 + f.volume_mean(f.wt()) / f.kappa(), nusselt.back(), 1e-7);
      const Profile& dissipation = kind == RansKind::four_equation_eps_h ? f.eps_h() : f.eps();
      EXPECT_NEAR(f.volume_mean(dissipation) / f.volume_mean(f.wt()), 1,
                  80 / std::pow(intervals, 2));
    }
    EXPECT_NEAR((nusselt[1] - nusselt[0]) / (nusselt[2] - nusselt[1]), 4, 0.4);
    EXPECT_NEAR(nusselt[2] / nusselt[1], 1, 2e-3);
  }
}

TEST(Rans, ConvergesFromSodiumToWaterWithBothHeatings) {
  for (const RansKind kind : {RansKind::four_equation, RansKind::four_equation_eps_h}) {
    const RansModel model = model_of(kind, 0.5);
    for (const Physics& physics :
         {Physics{6e3, 0.006}, Physics{1e8, 0.006}, Physics{6e3, 0.7}, Physics{1e8, 7},
          Physics{1e8, 7, Heating::internal}, Physics{1e8, 0.025, Heating::internal}}) {
      EXPECT_EQ(find_steady_state(RansEquations(model, physics, 32)).status, RansStatus::converged)
          << static_cast<int>(kind) << " " << physics.rayleigh << " " << physics.prandtl;
    }
  }
}

TEST(Rans, ReportsConductionAndFailureAsSuch) {
  Window window = lopsided_window();
  window.physics.rayleigh = 10;
  const RansSettings coarse{"heat_flux_algebraic_mixed", 64};
  const RansSolution calm = compare_rans(window, {}, coarse).models.back();
  EXPECT_EQ(calm.status, RansStatus::conduction);
  EXPECT_DOUBLE_EQ(calm.transport.nusselt.value, 1);
  EXPECT_NEAR(calm.profiles[0].values[28], 0.5, 1e-12);

  // This heat flux has no value near the bottom wall.
  const ClosureSettings mine = settings_from("[closure.mine]\ndns = wt\nmodel = tt*sqrt(z - 0.1)");
  const RansSolution failed = compare_rans(lopsided_window(), mine, {"mine", 64}).models.front();
  EXPECT_EQ(failed.status, RansStatus::not_converged);
  EXPECT_TRUE(std::isnan(failed.transport.nusselt.value));
  EXPECT_TRUE(as_profile(failed.profiles[0].values).isNaN().all());
}

TEST(Rans, SolvesATypedHeatFluxAsItsBuiltInTwin) {
  const Window window = lopsided_window();
  const ClosureSettings mine = settings_from(
      "[closure.mine]\ndns = wt\nmodel = c*sqrt(k/eps*tt/eps_t)*(tt - ww*dTdz)\nc = 1\n"
      "[closure.unsolvable]\ndns = wt\nmodel = wtt");
  const RansSolution own = compare_rans(window, {}, {"heat_flux_algebraic_mixed", 64}).models[0];
  const RansSolution typed = compare_rans(window, mine, {"mine", 64}).models[0];
  ASSERT_EQ(own.status, RansStatus::converged);
  EXPECT_NEAR(typed.transport.nusselt.value, own.transport.nusselt.value, 1e-6);
  EXPECT_THROW(compare_rans(window, mine, {"unsolvable", 64}), InputError);
  EXPECT_THROW(compare_rans(window, mine, {"sink_standard", 64}), InputError);
  EXPECT_THROW(compare_rans(window, mine, {"mine", 100}), InputError);
}

}  // namespace
}  // namespace rbc::closures::testing
