// The turbulent Prandtl number of a shear flow with planted eddy coefficients.
#include <gtest/gtest.h>

#include <algorithm>

#include "tests/averaging/synthetic.hpp"

namespace rbc::synthetic {
namespace {

// U = strength(n) z^2 in sample n, with an eddy viscosity of 0.3 and an eddy diffusivity of 0.4.
std::vector<double> turbulent_prandtl(const std::function<double(Index)>& strength) {
  Layout layout = empty_layout();
  for (const char* name : {"U", "U_squared", "uw", "dTdz", "wt", "V", "V_squared", "vw"}) {
    declare(layout, std::string("moments/") + name, {"z"});
  }
  const std::vector<double> z = layout.catalogue.axes[0].values;
  const Averages averages = average(layout, 40, [&](Index n, Index entry) {
    const double height = z[entry % std::ssize(z)];
    const double u = strength(n) * height * height;
    const double shear = 2 * strength(n) * height;
    const double gradient = -1 - height;
    const std::vector<double> values = {u, u * u, -0.3 * shear, gradient, -0.4 * gradient, 0, 0, 0};
    return values[entry / std::ssize(z)];
  });
  return averages.window.mean.at("derived/Pr_t");
}

TEST(TurbulentPrandtl, IsTheRatioOfTheEddyCoefficients) {
  const std::vector<double> found = turbulent_prandtl([](Index n) { return n % 2 == 0 ? 1 : 2; });
  EXPECT_TRUE(std::isnan(found.front()));  // no shear there
  for (const double value : std::span(found).subspan(1)) EXPECT_NEAR(value, 0.75, 1e-9);
}

TEST(TurbulentPrandtl, IsUndefinedIfTheMeanFlowOnlyWanders) {
  const std::vector<double> found = turbulent_prandtl([](Index n) { return n % 2 == 0 ? -1 : 2; });
  EXPECT_TRUE(std::ranges::all_of(found, [](double value) { return std::isnan(value); }));
}

}  // namespace
}  // namespace rbc::synthetic
