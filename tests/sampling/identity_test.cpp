// Statistics that are reached by two roads agree.
#include <gtest/gtest.h>

#include <numeric>

#include "tests/sampling/samples.hpp"

namespace rbc::testing_flows {
namespace {

using Profile = std::vector<double>;

class Identities : public testing::Test {
 protected:
  static constexpr Physics physics{1e4, 0.7};
  static constexpr GridSettings box{2, 1.5, 24, 20, 57};

  static const Datasets& sample() {
    static const Datasets taken = [] {
      Solver solver(settings_for(physics, box), Communicator());
      start_lopsided(solver);
      run(solver, 4, 50);
      return take_sample(solver);
    }();
    return taken;
  }

  static const Profile& at(const std::string& path) { return sample().at(path); }

  /// reduce(row, iz) of a dataset whose first axis is z.
  template <class Reduce>
  static Profile by_height(const std::string& path, Reduce reduce) {
    const Index length = std::ssize(at(path)) / box.nz;
    Profile profile;
    for (Index iz = 0; iz < box.nz; ++iz) {
      profile.push_back(reduce(std::span(at(path)).subspan(iz * length, length), iz));
    }
    return profile;
  }

  static Profile row_sums(const std::string& path) {
    return by_height(path, [](auto row, Index) { return std::reduce(row.begin(), row.end()); });
  }

  static Profile sum_of(const std::vector<Profile>& profiles, double factor = 1) {
    Profile sum(box.nz);
    for (const Profile& profile : profiles) {
      for (Index i = 0; i < box.nz; ++i) sum[i] += factor * profile[i];
    }
    return sum;
  }

  static void expect_same(const Profile& profile, const std::string& path, double tolerance) {
    EXPECT_LT(largest_difference(profile, at(path)), tolerance * peak(at(path))) << path;
  }

  /// The second derivative at r = 0 of the trigonometric interpolant of a periodic correlation.
  static Profile horizontal_curvature(const std::string& path, double period) {
    return by_height(path, [=](auto row, Index) {
      const auto n = static_cast<double>(row.size());
      double curvature = 0;
      for (int m = 1; 2 * m < std::ssize(row); ++m) {
        for (int r = 0; r < std::ssize(row); ++r) {
          curvature -=
              2 * std::pow(2 * pi * m / period, 2) * row[r] * std::cos(2 * pi * m * r / n) / n;
        }
      }
      return curvature;
    });
  }

  /// With z1 = z - r/2 and z2 = z + r/2, d2/dr2 = (d/dz2 - d/dz1)^2 / 4.
  static Profile vertical_curvature(const std::string& path) {
    return by_height(path, [&](auto row, Index iz) {
      const StencilRow d1 = stencil_row(at("z"), at("z")[iz], 1);
      const StencilRow d2 = stencil_row(at("z"), at("z")[iz], 2);
      const Profile column = by_height(path, [=](auto other, Index) { return other[iz]; });
      const Profile slopes = by_height(path, [&](auto other, Index) { return d1.apply(other); });
      return (d2.apply(row) - 2 * d1.apply(slopes) + d2.apply(column)) / 4;
    });
  }

  static Profile laplacian_in_separation(const std::string& pair) {
    return sum_of({horizontal_curvature("correlations/x/" + pair, box.lx),
                   horizontal_curvature("correlations/y/" + pair, box.ly),
                   vertical_curvature("correlations/z/" + pair)});
  }
};

TEST_F(Identities, CorrelationsAtZeroSeparationAreTheMoments) {
  int checked = 0;
  for (const auto& [path, values] : sample()) {
    if (!path.starts_with("correlations/")) continue;
    std::string name = path.substr(path.rfind('/') + 1);
    std::erase(name, '_');
    std::ranges::sort(name, {}, [](char c) { return std::string_view("uvwtp").find(c); });
    const bool vertical = path.starts_with("correlations/z");
    expect_same(by_height(path, [=](auto row, Index iz) { return row[vertical ? iz : 0]; }),
                "moments/" + name, 1e-11);
    ++checked;
  }
  EXPECT_EQ(checked, 3 * 14 + 2 * 15);
}

TEST_F(Identities, SpectraSumToTheMoments) {
  for (const char* kind : {"spectra/x/", "spectra/y/", "spectra/shell/"}) {
    for (const std::string name : {"uu", "vv", "ww", "tt", "wt"}) {
      expect_same(row_sums(kind + name), "moments/" + name, 1e-12);
    }
  }
}

TEST_F(Identities, CurvatureOfCorrelationsGivesHomogeneousTerms) {
  expect_same(sum_of({laplacian_in_separation("uu"), laplacian_in_separation("vv"),
                      laplacian_in_separation("ww")},
                     -physics.nu()),
              "moments/eps_h", 1e-4);
  expect_same(sum_of({laplacian_in_separation("tt")}, -physics.kappa()), "moments/eps_t_h", 1e-4);
  expect_same(sum_of({laplacian_in_separation("wt")}, -2 * physics.nu()),
              "budgets/eps_h/buoyant_production", 1e-4);
  expect_same(sum_of({at("moments/eps_h_uu"), at("moments/eps_h_vv"), at("moments/eps_h_ww")}),
              "moments/eps_h", 1e-12);
}

// The whole pressure comes from the solver's own fluxes, not from the parts.
TEST_F(Identities, PressurePartsSumToThePressure) {
  const auto parts = [](const std::string& name) {
    return sum_of({at("pressure/slow/" + name), at("pressure/shear/" + name),
                   at("pressure/buoyant/" + name), at("pressure/stokes/" + name)});
  };
  for (const std::string name : {"uu", "uv", "uw", "vv", "vw", "ww"}) {
    expect_same(parts("strain_" + name), "budgets/" + name + "/pressure_strain", 1e-5);
  }
  expect_same(parts("scrambling_wt"), "budgets/wt/pressure_scrambling", 1e-5);
  const Profile whole =
      sum_of({at("budgets/wt/pressure_scrambling"), at("budgets/wt/pressure_transport")});
  EXPECT_LT(largest_difference(parts("gradient_wt"), whole), 1e-4 * peak(whole));
}

TEST_F(Identities, RingsSumToTheBudgets) {
  expect_same(row_sums("spectra/shell/k_transfer"), "budgets/k/turbulent_transport", 1e-4);
  expect_same(row_sums("spectra/shell/tt_transfer"), "budgets/tt/turbulent_transport", 1e-4);
  expect_same(row_sums("spectra/shell/k_dissipation"), "budgets/k/dissipation", 1e-12);
  expect_same(row_sums("spectra/shell/tt_dissipation"), "budgets/tt/dissipation", 1e-12);
  expect_same(row_sums("spectra/shell/tt_production"), "budgets/tt/gradient_production", 1e-12);
  expect_same(sum_of({row_sums("spectra/shell/k_production"),
                      sum_of({at("budgets/k/shear_production")}, -1)}),
              "budgets/k/buoyant_production", 1e-12);
}

TEST_F(Identities, EnergyBudgetIsHalfTheTrace) {
  for (const std::string term : {"shear_production", "buoyant_production", "pressure_transport",
                                 "turbulent_transport", "molecular_diffusion", "dissipation"}) {
    expect_same(
        sum_of({at("budgets/uu/" + term), at("budgets/vv/" + term), at("budgets/ww/" + term)}, 0.5),
        "budgets/k/" + term, 1e-10);
  }
}

TEST_F(Identities, WallLimitsHold) {
  for (const auto& [wall, next] : {std::pair<Index, Index>{0, 1}, {box.nz - 1, box.nz - 2}}) {
    const auto ratio = [](const char* a, const char* b, Index i) { return at(a)[i] / at(b)[i]; };
    for (const char* name : {"moments/k", "moments/tt", "moments/wt"}) EXPECT_EQ(at(name)[wall], 0);
    EXPECT_NEAR(ratio("budgets/k/molecular_diffusion", "moments/eps", wall), 1, 1e-4);
    EXPECT_NEAR(ratio("moments/eps_h", "moments/eps", wall), 0.5, 1e-4);
    EXPECT_NEAR(ratio("moments/eps_t_h", "moments/eps_t", wall), 0.5, 1e-4);
    const double distance = std::abs(at("z")[next] - at("z")[wall]);
    EXPECT_NEAR(ratio("moments/k", "moments/eps", next) * 2 * physics.nu() / (distance * distance),
                1, 0.03);
    EXPECT_NEAR(
        ratio("moments/tt", "moments/eps_t", next) / ratio("moments/k", "moments/eps", next),
        2 * physics.prandtl, 15 * distance);  // the limit is reached linearly
  }
}

}  // namespace
}  // namespace rbc::testing_flows
