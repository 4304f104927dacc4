#include "statistics/checks/resolution.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <map>
#include <numbers>
#include <utility>

#include "statistics/averaging/uncertainty.hpp"
#include "support/text.hpp"

namespace rbc {
namespace {

constexpr double widest_spacing = std::numbers::pi;  // in smallest lengths, so that k_max eta >= 1
constexpr double fewest_layer_nodes = 5;
constexpr double largest_tail = 2e-3;
constexpr double largest_imbalance = 0.02;
constexpr double largest_residual = 0.005;
constexpr double largest_eps_residual = 0.03;
constexpr double negligible_component = 0.02;
constexpr double largest_half_box_correlation = 0.2;
constexpr double least_convecting_reynolds = 0.05;  // or Peclet number, if that is the larger
constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

Check at_most(Check check, const std::string& advice = "") {
  check.state = check.value <= check.limit ? Check::State::passed : Check::State::failed;
  if (check.state == Check::State::failed) check.advice = advice;
  return check;
}

// The advice of a check that more points in one direction would pass, before `otherwise`.
Check with_more_points(Check check, const std::string& direction, Index points, double factor,
                       const std::string& otherwise = "") {
  if (check.state != Check::State::failed) return check;
  check.key = "grid.n" + direction;
  const double wanted = std::ceil(static_cast<double>(points) * std::min(factor, 1e3));
  check.points = std::max(points + 1, static_cast<Index>(wanted));
  check.advice = fmt::format("raise {} to about {}{}", check.key, check.points, otherwise);
  return check;
}

// The gaps at a wall go as s/sinh(2 s). Beyond s = 2.5 the middle of the layer would starve.
std::string or_more_stretch(double stretch, double factor) {
  const auto gap = [](double s) { return s > 0 ? s / std::sinh(2 * s) : 0.5; };
  for (int twentieths = 1; twentieths <= 50; ++twentieths) {
    const double s = twentieths / 20.0;
    if (gap(s) * factor <= gap(stretch)) return fmt::format(", or grid.stretch to {}", s);
  }
  return "";
}

Check unchecked(Check check, const std::string& reason) {
  check.state = Check::State::not_checked;
  check.advice = reason;
  return check;
}

std::string switched_off(const std::string& group) { return "statistics." + group + " is off"; }

class Judge {
 public:
  explicit Judge(const Averages& averages)
      : averages_(averages), mean_(averages.window.mean), grid_(averages.window.grid) {}

  [[nodiscard]] bool convects() const {
    const double prandtl = averages_.window.physics.prandtl;
    return number("derived/reynolds") * std::max(prandtl, 1.0) >= least_convecting_reynolds;
  }

  [[nodiscard]] std::vector<Check> grid_checks() const {
    std::vector<Check> checks;
    for (const std::string& d : directions()) checks.push_back(horizontal_spacing(d));
    checks.push_back(vertical_spacing());
    checks.push_back(layer_nodes("thermal"));
    if (averages_.window.physics.walls == Walls::no_slip) checks.push_back(layer_nodes("viscous"));
    for (const std::string& d : directions()) checks.push_back(tail(d));
    checks.push_back(balances());
    const std::vector<Residual> residuals = budget_residuals(averages_);
    for (const std::string name : {"k", "tt", "ut", "vt", "wt", "eps"}) {
      const auto found = std::ranges::find(residuals, name, &Residual::budget);
      if (found == residuals.end()) {
        checks.push_back(
            unchecked(residual_check(name, not_a_number),
                      switched_off(name == "eps" ? "dissipation_budgets" : "budgets")));
      } else if (!std::isnan(found->share)) {
        checks.push_back(closing(*found, residuals));
      }
    }
    return checks;
  }

  [[nodiscard]] std::vector<Check> box_checks() const {
    std::vector<Check> checks;
    for (const std::string& d : directions()) checks.push_back(box_width(d));
    return checks;
  }

 private:
  [[nodiscard]] double number(const std::string& path) const {
    return mean_.has(path) ? mean_.at(path).front() : not_a_number;
  }

  [[nodiscard]] Index points(const std::string& d) const { return d == "x" ? grid_.nx : grid_.ny; }

  [[nodiscard]] std::vector<std::string> directions() const {
    std::vector<std::string> resolved;
    for (const std::string d : {"x", "y"}) {
      if (points(d) > 1) resolved.push_back(d);
    }
    return resolved;
  }

  [[nodiscard]] bool batchelor_is_smaller() const { return averages_.window.physics.prandtl > 1; }
  [[nodiscard]] std::string smallest_length() const {
    return batchelor_is_smaller() ? "Batchelor length" : "Kolmogorov length";
  }

  // Near a wall eps is large from the vertical gradients alone, so x and y face its volume mean.
  [[nodiscard]] Check horizontal_spacing(const std::string& d) const {
    const Physics& physics = averages_.window.physics;
    const double smallest =
        std::pow(std::pow(physics.nu(), 3) / number("integrals/dissipation"), 0.25) /
        std::sqrt(std::max(physics.prandtl, 1.0));
    const double ratio =
        (d == "x" ? grid_.lx : grid_.ly) / static_cast<double>(points(d)) / smallest;
    const Check check = make("spacing_" + d, "d" + d + " over the mean " + smallest_length(), ratio,
                             widest_spacing);
    return with_more_points(at_most(check), d, points(d), ratio / widest_spacing);
  }

  [[nodiscard]] Check vertical_spacing() const {
    double ratio = 0;
    for (const double local : mean_.at(batchelor_is_smaller() ? "derived/dz_over_batchelor"
                                                              : "derived/dz_over_kolmogorov")) {
      ratio = std::fmax(ratio, local);
    }
    const Check check =
        make("spacing_z", "dz over the local " + smallest_length(), ratio, widest_spacing);
    return with_more_points(at_most(check), "z", grid_.nz, ratio / widest_spacing,
                            ", or lower grid.stretch");
  }

  [[nodiscard]] Check layer_nodes(const std::string& kind) const {
    const std::string stem = "derived/boundary_layers/" + kind;
    const double nodes = std::fmin(number(stem + "_bottom_nodes"), number(stem + "_top_nodes"));
    Check check = make(kind + "_layer", "nodes in the thinner " + kind + " boundary layer", nodes,
                       fewest_layer_nodes);
    if (std::isnan(nodes)) return unchecked(check, "the profiles show no such layer");
    check.state = nodes >= fewest_layer_nodes ? Check::State::passed : Check::State::failed;
    const double factor = fewest_layer_nodes / nodes;
    return with_more_points(check, "z", grid_.nz, factor, or_more_stretch(grid_.stretch, factor));
  }

  [[nodiscard]] Check tail(const std::string& d) const {
    const std::string stem = "derived/" + d + "/tail_";
    const Check check =
        make("tail_" + d, "share of k or <tt> in the top fifth of the " + d + " modes",
             std::fmax(number(stem + "k"), number(stem + "tt")), largest_tail);
    if (!mean_.has(stem + "k")) return unchecked(check, switched_off("spectra"));
    if (std::isnan(check.value)) return unchecked(check, "there are too few modes");
    // A first guess: near the limit a spectrum falls about as the fifth power of the wavenumber.
    const double factor = std::pow(check.value / largest_tail, 0.25);
    return with_more_points(at_most(check), d, points(d), factor);
  }

  // A departure within its own 95% interval is no evidence against the grid.
  [[nodiscard]] Check balances() const {
    Check check = make("balances", "largest departure from a global balance", 0, largest_imbalance);
    bool broken = false;
    for (const auto& [path, errors] : averages_.errors) {
      if (!path.starts_with("derived/balances/")) continue;
      const double size = std::abs(number(path));
      check.value = std::fmax(check.value, size);
      broken = broken || size > std::fmax(largest_imbalance, interval_multiplier * errors.front());
    }
    const bool stationary = averages_.stationarity.state == Stationarity::State::stationary;
    if (check.value > check.limit && !stationary) {
      return unchecked(check, "the balances hold only over a stationary window");
    }
    if (check.value > check.limit && !broken) {
      return unchecked(check, "the departure is within its error: average for longer");
    }
    return at_most(check, "refine the grid in every direction");
  }

  static Check residual_check(const std::string& budget, double share) {
    return make("budget_" + budget, "residual of the " + budget + " budget over its largest term",
                share, budget == "eps" ? largest_eps_residual : largest_residual);
  }

  // With no preferred direction every term of a horizontal heat flux averages to zero. What is left
  // of its terms is then sampling noise, which is no scale for a residual.
  static Check scaled_residual(const Residual& residual, const std::vector<Residual>& all) {
    Check check = residual_check(residual.budget, residual.share);
    const auto vertical = std::ranges::find(all, "wt", &Residual::budget);
    if ((residual.budget == "ut" || residual.budget == "vt") && vertical != all.end() &&
        residual.largest_term < negligible_component * vertical->largest_term) {
      return make("budget_" + residual.budget,
                  "residual of the " + residual.budget + " budget over the largest term of wt",
                  residual.share * residual.largest_term / vertical->largest_term,
                  largest_residual);
    }
    return check;
  }

  // The Fourier directions keep these budgets exactly, so a residual comes from the differences
  // in z. It falls about as the fourth power of the spacing.
  [[nodiscard]] Check closing(const Residual& residual, const std::vector<Residual>& all) const {
    const Check check = scaled_residual(residual, all);
    const std::string wall = residual.height < 0.5 ? "bottom" : "top";
    const bool at_wall = std::min(residual.height, 1 - residual.height) <
                         number("derived/boundary_layers/thermal_" + wall);
    const double factor = std::pow(check.value / check.limit, 0.25);
    const std::string where =
        fmt::format("{} (worst at z = {:.3g})",
                    at_wall ? or_more_stretch(grid_.stretch, factor) : "", residual.height);
    return with_more_points(at_most(check), "z", grid_.nz, factor, where);
  }

  [[nodiscard]] Check box_width(const std::string& d) const {
    Check check = make("box_" + d, "mid-plane correlation of w or theta at l" + d + "/2",
                       not_a_number, largest_half_box_correlation);
    for (const char* pair : {"ww", "tt"}) {
      const Quantity* left =
          find_quantity(averages_.catalogue, "derived/" + d + "/half_box_" + pair);
      if (left == nullptr) return unchecked(check, switched_off("correlations"));
      const std::vector<double>& z = mean_.at(left->axes.front());
      const auto middle =
          std::ranges::min_element(z, {}, [](double h) { return std::abs(h - 0.5); });
      check.value = std::fmax(check.value, std::abs(mean_.at(left->path)[middle - z.begin()]));
    }
    if (std::isnan(check.value)) return unchecked(check, "nothing fluctuates at the mid-plane");
    return at_most(check, fmt::format("the box shapes the largest eddies; for an endless layer, "
                                      "raise domain.l{0} and grid.n{0} together",
                                      d));
  }

  static Check make(std::string name, std::string measure, double value, double limit) {
    return {std::move(name), std::move(measure), value, limit, Check::State::not_checked, "", ""};
  }

  const Averages& averages_;
  const Datasets& mean_;
  const GridSettings& grid_;
};

// One grid for all the failed checks, in sizes that transform quickly.
std::string finer_grid(const std::vector<Check>& checks) {
  std::map<std::string, Index> wanted;
  for (const Check& check : checks) {
    if (!check.key.empty()) wanted[check.key] = std::max(wanted[check.key], check.points);
  }
  std::vector<std::string> settings;
  for (auto [key, points] : wanted) {
    if (key != "grid.nz") {
      // The next of 4, 5, 6 and 8 times a power of two.
      const auto step =
          static_cast<Index>(std::bit_floor(static_cast<std::uint64_t>(points / 4 + 1)));
      const Index steps = (points + step - 1) / step;
      points = step * (steps == 7 ? 8 : steps);
    }
    settings.push_back(fmt::format("{} = {}", key, points));
  }
  return settings.empty() ? "a finer grid" : joined(settings, ", ");
}

std::string check_line(const Check& check, const std::string& failure) {
  const bool failed = check.state == Check::State::failed;
  const std::string state = check.state == Check::State::passed ? "ok" : "not checked";
  const std::string value = std::isnan(check.value) ? "-" : fmt::format("{:.3g}", check.value);
  return fmt::format("  {:<54} {:>9}  limit {:<6.3g} {}{}\n", check.measure, value, check.limit,
                     failed ? failure : state, check.advice.empty() ? "" : ": " + check.advice);
}

}  // namespace

Verdict judge_resolution(const Averages& averages) {
  const Judge judge(averages);
  if (!judge.convects()) {
    return {Verdict::State::not_checked,
            "Resolution not checked: the fluid is all but at rest.",
            {},
            {}};
  }
  Verdict verdict{Verdict::State::resolved, "Resolved.", judge.grid_checks(), judge.box_checks()};
  for (const Check& check : verdict.grid) {
    if (check.state == Check::State::failed) {
      verdict.state = Verdict::State::under_resolved;
      verdict.headline = "Under-resolved: try " + finer_grid(verdict.grid) +
                         " (initial.from carries the flow over).";
      return verdict;
    }
    if (check.state == Check::State::not_checked && check.name.starts_with("budget_")) {
      verdict.state = Verdict::State::not_checked;
      verdict.headline = "Resolution not fully checked: nothing fails, but " + check.advice + ".";
    }
  }
  return verdict;
}

std::string verdict_word(Verdict::State state) {
  if (state == Verdict::State::not_checked) return "not_checked";
  return state == Verdict::State::resolved ? "resolved" : "under_resolved";
}

std::string check_word(Check::State state) {
  if (state == Check::State::not_checked) return "not_checked";
  return state == Check::State::passed ? "passed" : "failed";
}

std::string verdict_text(const Verdict& verdict) {
  std::string text = verdict.headline + "\n";
  for (const Check& check : verdict.grid) text += check_line(check, "FAILS");
  for (const Check& check : verdict.box) text += check_line(check, "narrow");
  return text;
}

}  // namespace rbc
