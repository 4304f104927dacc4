// The budgets close, and their tendencies are what the flow then does.
#include <gtest/gtest.h>

#include "tests/sampling/samples.hpp"

namespace rbc::testing_flows {
namespace {

void expect_budgets_close(const FlowSettings& settings, const std::string& title) {
  Solver solver(settings, Communicator());
  start_lopsided(solver);
  run(solver, 4, 80);
  const Datasets sample = take_sample(solver);
  double worst_second_moment = 0;
  double worst_dissipation = 0;
  for (const std::string& name : budget_names) {
    const std::vector<double>& residual = sample.at("budgets/" + name + "/residual");
    const double scale = largest_peak(sample, "budgets/" + name + "/");
    const bool dissipation = name.starts_with("eps");
    const double inside = peak(away_from_walls(sample.at("z"), residual)) / scale;
    EXPECT_LT(inside, dissipation ? 1e-3 : 1e-4) << name;
    EXPECT_LT(peak(residual) / scale, dissipation ? 2e-2 : 1e-3) << name;
    double& worst = dissipation ? worst_dissipation : worst_second_moment;
    worst = std::max(worst, peak(residual) / scale);
  }
  report(title + ": residuals of second moments and dissipation rates",
         {worst_second_moment, worst_dissipation});
}

constexpr GridSettings fine_grid{2, 1.5, 32, 24, 65};

TEST(Budgets, CloseBetweenFreeSlipWalls) {
  expect_budgets_close(settings_for({5e3, 0.7, Heating::bottom, Walls::free_slip}, fine_grid),
                       "free slip");
}

TEST(Budgets, CloseWithInternalHeating) {
  expect_budgets_close(settings_for({2e5, 2, Heating::internal}, fine_grid), "internal heating");
}

TEST(Budgets, CloseWithInternalHeatingAndFreeSlip) {
  expect_budgets_close(settings_for({1e5, 0.5, Heating::internal, Walls::free_slip}, fine_grid),
                       "internal heating, free slip");
}

TEST(Budgets, CloseWithSplitHeatAdvection) {
  FlowSettings settings = settings_for({1e4, 0.7}, fine_grid);
  settings.heat_advection = HeatAdvection::split;
  expect_budgets_close(settings, "split heat advection");
}

TEST(Budgets, ResidualExposesAGridThatIsTooCoarse) {
  Solver solver(settings_for({2e5, 0.7}, {2, 1.5, 8, 8, 15}), Communicator());
  start_lopsided(solver);
  run(solver, 8, 100);
  const Datasets sample = take_sample(solver);
  EXPECT_GT(peak(sample.at("budgets/eps/residual")), 0.03 * largest_peak(sample, "budgets/eps/"));
}

TEST(Budgets, TendencyIsTheDifferenceInTime) {
  for (const Walls walls : {Walls::no_slip, Walls::free_slip}) {
    Solver solver(settings_for({1e4, 0.7, Heating::bottom, walls}, {2, 1.5, 12, 10, 25}),
                  Communicator());
    start_lopsided(solver);
    run(solver, 3, 60);
    constexpr double dt = 1e-3;
    run(solver, 100 * dt, 100);
    const Datasets before = take_sample(solver);
    solver.advance(dt);
    const Datasets now = take_sample(solver);
    solver.advance(dt);
    const Datasets after = take_sample(solver);
    for (const std::string& name : budget_names) {
      std::vector<double> difference = after.at("moments/" + name);
      for (std::size_t i = 0; i < difference.size(); ++i) {
        difference[i] = (difference[i] - before.at("moments/" + name)[i]) / (2 * dt);
      }
      const std::vector<double>& tendency = now.at("budgets/" + name + "/tendency");
      EXPECT_LT(largest_difference(difference, tendency), 1e-5 * peak(tendency)) << name;
    }
  }
}

}  // namespace
}  // namespace rbc::testing_flows
