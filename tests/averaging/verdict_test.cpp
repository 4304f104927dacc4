// Each criterion alone must be able to deny the verdict "resolved".
#include <gtest/gtest.h>

#include <algorithm>

#include "statistics/checks/resolution.hpp"
#include "tests/averaging/synthetic.hpp"

namespace rbc::synthetic {
namespace {

// The averages of a flow that passes every check.
class Judged {
 public:
  explicit Judged(const std::vector<std::string>& budgets = {"k", "tt", "ut", "vt", "wt", "eps"}) {
    averages_.window.physics = {1e5, 0.7};
    averages_.window.grid = {2, 2, 64, 64, 13};
    averages_.catalogue = empty_layout().catalogue;
    averages_.window.mean.set("z", averages_.catalogue.axes[0].values);
    averages_.stationarity.state = Stationarity::State::stationary;
    set("derived/reynolds", 100).set("integrals/dissipation", 0.01);
    set("derived/dz_over_kolmogorov", 1).set("derived/balances/walls", 0.01);
    for (const std::string layer :
         {"thermal_bottom", "thermal_top", "viscous_bottom", "viscous_top"}) {
      set("derived/boundary_layers/" + layer + "_nodes", 8);
    }
    for (const std::string d : {"derived/x/", "derived/y/"}) {
      set(d + "tail_k", 1e-5).set(d + "tail_tt", 1e-5);
      set(d + "half_box_ww", 0.1).set(d + "half_box_tt", 0.1);
    }
    for (const std::string& budget : budgets) {
      const std::string group = "budgets/" + budget;
      set(group + "/dissipation", -2).set(group + "/tendency", 50);
      set(group + "/residual", budget == "eps" ? 0.059 : 0.0099);
    }
  }

  Judged& set(const std::string& path, double value, double error = 1e-3) {
    if (!averages_.window.mean.has(path))
      append_quantity(averages_.catalogue, {path, "", "", {"z"}, {}});
    averages_.window.mean.set(path, std::vector(13, value));
    averages_.errors.set(path, std::vector(13, error));
    return *this;
  }

  [[nodiscard]] Verdict verdict() const { return judge_resolution(averages_); }

 private:
  Averages averages_;
};

TEST(Verdict, NamesTheOneCheckThatFailsAndWhatToChange) {
  ASSERT_EQ(Judged().verdict().state, Verdict::State::resolved);
  struct Fault {
    std::string path;
    double value;
    std::string check;
    std::string advice;
  };
  for (const Fault& fault : std::vector<Fault>{
           {"budgets/k/residual", -0.0101, "budget_k", "grid.nz"},
           {"budgets/tt/residual", 0.0101, "budget_tt", "grid.nz"},
           {"budgets/ut/residual", 0.0101, "budget_ut", "grid.nz"},
           {"budgets/wt/residual", 0.0101, "budget_wt", "grid.nz"},
           {"budgets/eps/residual", 0.061, "budget_eps", "grid.nz"},
           {"derived/dz_over_kolmogorov", 4, "spacing_z", "grid.nz to about 17"},
           {"derived/boundary_layers/thermal_top_nodes", 4, "thermal_layer", "stretch to 1.5"},
           {"derived/boundary_layers/viscous_bottom_nodes", 4, "viscous_layer", "grid.stretch"},
           {"derived/y/tail_tt", 0.02, "tail_y", "grid.ny"},
           {"derived/balances/walls", -0.03, "balances", "refine"}}) {
    const Verdict verdict = Judged().set(fault.path, fault.value).verdict();
    EXPECT_EQ(verdict.state, Verdict::State::under_resolved) << fault.path;
    for (const Check& check : verdict.grid) {
      EXPECT_EQ(check.state == Check::State::failed, check.name == fault.check) << check.name;
    }
    EXPECT_NE(verdict_text(verdict).find(fault.advice), std::string::npos) << fault.path;
  }
}

// eta = (nu^3/eps)^(1/4) = 0.006560 at eps = 10, and 2/(pi eta) = 97.05 points.
TEST(Verdict, AsksForThePointsThatTheKolmogorovLengthNeeds) {
  const Verdict verdict = Judged().set("integrals/dissipation", 10).verdict();
  EXPECT_EQ(verdict.grid.front().advice, "raise grid.nx to about 98");
  EXPECT_NE(verdict.headline.find("grid.nx = 128, grid.ny = 128"), std::string::npos);
}

TEST(Verdict, JudgesAVanishingHorizontalHeatFluxAgainstTheVerticalOne) {
  const auto state = [](double largest_term, double residual) {
    return Judged()
        .set("budgets/ut/dissipation", largest_term)
        .set("budgets/ut/residual", residual)
        .verdict()
        .state;
  };
  EXPECT_EQ(state(0.039, 0.001), Verdict::State::resolved);
  EXPECT_EQ(state(0.041, 0.001), Verdict::State::under_resolved);
  EXPECT_EQ(state(0.039, 0.0101), Verdict::State::under_resolved);
}

TEST(Verdict, IsNotResolvedWithoutTheBudgets) {
  const Verdict verdict = Judged({"k", "tt", "ut", "vt", "wt"}).verdict();
  EXPECT_EQ(verdict.state, Verdict::State::not_checked);
  EXPECT_NE(verdict.headline.find("statistics.dissipation_budgets"), std::string::npos);
}

TEST(Verdict, OnlyWarnsOfANarrowBoxOrAnUncertainBalance) {
  const Verdict verdict = Judged()
                              .set("derived/x/half_box_ww", -0.5)
                              .set("derived/balances/walls", 0.03, 0.02)
                              .verdict();
  EXPECT_EQ(verdict.state, Verdict::State::resolved);
  EXPECT_NE(verdict.box.front().advice.find("domain.lx"), std::string::npos);
  EXPECT_EQ(std::ranges::count(verdict.grid, Check::State::not_checked, &Check::state), 1);
}

}  // namespace
}  // namespace rbc::synthetic
