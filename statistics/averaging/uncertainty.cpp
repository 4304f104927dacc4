#include "statistics/averaging/uncertainty.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

namespace rbc {
namespace {

// The time at which `ratio`, which falls as the time grows, takes the value that was observed.
double time_at(const std::function<double(double)>& ratio, double observed, Index samples) {
  double low = 0.05;  // Successive samples are then correlated by exp(-20).
  double high = longest_correlation_time(samples);
  if (!(observed < ratio(low))) return 0;
  if (observed <= ratio(high)) return high;
  for (int halving = 0; halving < 40; ++halving) {
    const double middle = std::sqrt(low * high);
    (ratio(middle) > observed ? low : high) = middle;
  }
  return high;
}

// For each value, its squared departures from its mean over the replicates, summed.
std::vector<double> squared_departures(const Replicates& replicates) {
  // Measured from the first replicate, equal values give exactly zero.
  const std::vector<double>& first = replicates.front();
  std::vector<double> sum(first.size());
  std::vector<double> squares(first.size());
  for (const std::vector<double>& values : replicates) {
    for (std::size_t i = 0; i < first.size(); ++i) {
      const double departure = values[i] - first[i];
      sum[i] += departure;
      squares[i] += departure * departure;
    }
  }
  const auto n = static_cast<double>(replicates.size());
  for (std::size_t i = 0; i < first.size(); ++i) squares[i] -= sum[i] * sum[i] / n;
  return squares;
}

}  // namespace

Replicates leave_one_out(const Stretches& stretches, const std::vector<double>& mean) {
  if (std::ssize(stretches) < fewest_stretches) return {};
  double total = 0;
  for (const auto& stretch : stretches) total += static_cast<double>(stretch.span.samples);
  const auto others = static_cast<double>(stretches.size() - 1);
  Replicates replicates;
  for (const auto& stretch : stretches) {
    const auto own = static_cast<double>(stretch.span.samples);
    const double scale = std::sqrt(own / ((total - own) * others));
    std::vector<double>& values = replicates.emplace_back(mean);
    for (std::size_t i = 0; i < mean.size(); ++i) values[i] -= scale * (stretch.mean[i] - mean[i]);
  }
  return replicates;
}

// (1/m^2) sum_ij r^|i - j| = (1 + r)/(m (1 - r)) - 2 r (1 - r^m)/(m (1 - r))^2, r = exp(-1/time)
double variance_of_mean(double samples, double time) {
  if (time <= 0) return 1 / samples;
  const double r = std::exp(-1 / time);
  const double decay = -samples * std::expm1(-1 / time);
  return (1 + r) / decay + 2 * r * std::expm1(-samples / time) / (decay * decay);
}

// With V = variance_of_mean, m samples a stretch and N in all, the variance within stretches is
// 1 - V(m) on average, and that of their means about the window's mean is V(m) - V(N).
double correlation_time_from_scatter(const Stretches& stretches) {
  Stretch<double> whole;
  double within = 0;
  for (const auto& stretch : stretches) {
    whole.add(stretch);
    within += stretch.scatter * static_cast<double>(stretch.span.samples);
  }
  const auto total = static_cast<double>(whole.span.samples);
  const double length = total / static_cast<double>(stretches.size());
  within /= total;
  if (stretches.size() < 2 || length < 2 || !(within > 0) || !(whole.scatter > within)) return 0;
  const auto ratio = [&](double time) {
    const double of_stretch = variance_of_mean(length, time);
    return (1 - of_stretch) / (of_stretch - variance_of_mean(total, time));
  };
  return time_at(ratio, within / (whole.scatter - within), whole.span.samples);
}

// The square of the step from one stretch to the next is 4 (V(m) - V(2 m)) on average.
double correlation_time_from_succession(const Replicates& replicates, Index samples) {
  if (replicates.empty()) return 0;
  const std::vector<double> squares = squared_departures(replicates);
  double spread = 0;
  double steps = 0;
  for (std::size_t i = 0; i < squares.size(); ++i) {
    if (!std::isfinite(squares[i])) continue;
    spread += squares[i];
    for (std::size_t r = 1; r < replicates.size(); ++r) {
      const double step = replicates[r][i] - replicates[r - 1][i];
      steps += step * step;
    }
  }
  if (!(spread > 0)) return 0;
  const auto n = static_cast<double>(replicates.size());
  const double length = static_cast<double>(samples) / n;
  const auto ratio = [&](double time) {
    const double of_stretch = variance_of_mean(length, time);
    return 4 * (n - 1) * (of_stretch - variance_of_mean(2 * length, time)) /
           (n * (of_stretch - variance_of_mean(n * length, time)));
  };
  return time_at(ratio, steps / spread, samples);
}

double degrees_of_freedom(Index stretches, Index samples, double time) {
  const auto total = static_cast<double>(samples);
  const double length = total / static_cast<double>(stretches);
  return variance_of_mean(length, time) / variance_of_mean(total, time) - 1;
}

// Fisher's expansion (Abramowitz & Stegun 26.7.5), within 0.2% from three degrees of freedom up.
double student_factor(double freedom) {
  const double x = 1 / std::max(freedom, 3.0);
  return 1 + x * (2.3723 + x * (2.8225 + x * (2.5558 + x * 1.5895))) / interval_multiplier;
}

double error_inflation(Index stretches, Index samples, double time) {
  if (stretches < fewest_stretches) return 1;
  const double freedom = degrees_of_freedom(stretches, samples, time);
  return std::sqrt(static_cast<double>(stretches - 1) / freedom) * student_factor(freedom);
}

std::vector<double> standard_errors(const Replicates& replicates, Index size, double inflation) {
  std::vector<double> errors(size, std::numeric_limits<double>::quiet_NaN());
  if (replicates.empty()) return errors;
  const auto n = static_cast<double>(replicates.size());
  std::ranges::transform(squared_departures(replicates), errors.begin(), [&](double squares) {
    return inflation * std::sqrt(std::abs(squares) * (n - 1) / n);
  });
  return errors;
}

}  // namespace rbc
