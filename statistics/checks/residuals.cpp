#include <algorithm>
#include <cmath>
#include <limits>

#include "statistics/checks/resolution.hpp"

namespace rbc {
namespace {

std::vector<double>::const_iterator largest_in_size(const std::vector<double>& values) {
  return std::ranges::max_element(values, {}, [](double value) { return std::abs(value); });
}

double largest_term(const Averages& averages, const std::string& group) {
  double largest = 0;
  for (const Quantity& quantity : averages.catalogue.quantities) {
    const std::string& path = quantity.path;
    if (!path.starts_with(group) || path == group + "residual" || path == group + "tendency") {
      continue;
    }
    largest = std::max(largest, std::abs(*largest_in_size(averages.window.mean.at(path))));
  }
  return largest;
}

}  // namespace

std::vector<Residual> budget_residuals(const Averages& averages) {
  const Datasets& mean = averages.window.mean;
  // A symmetry of the flow, or its having two dimensions, leaves some budgets empty.
  const double round_off = std::max(1e-26, 1e-11 * largest_term(averages, "budgets/k/"));
  std::vector<Residual> residuals;
  for (const Quantity& quantity : averages.catalogue.quantities) {
    const std::string& path = quantity.path;
    if (!path.starts_with("budgets/") || !path.ends_with("/residual")) continue;
    const std::string group = path.substr(0, path.rfind('/') + 1);
    const auto worst = largest_in_size(mean.at(path));
    Residual& residual = residuals.emplace_back();
    residual.budget = group.substr(group.find('/') + 1);
    residual.budget.pop_back();
    residual.largest_term = largest_term(averages, group);
    residual.share = residual.largest_term > round_off ? std::abs(*worst) / residual.largest_term
                                                       : std::numeric_limits<double>::quiet_NaN();
    residual.height = mean.at("z")[worst - mean.at(path).begin()];
  }
  return residuals;
}

}  // namespace rbc
