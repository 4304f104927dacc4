// Samples by name, on every rank.
#pragma once

#include <string>
#include <vector>

#include "statistics/sampling/sampler.hpp"
#include "support/datasets.hpp"
#include "tests/solver/flows.hpp"

namespace rbc::testing_flows {

inline Datasets take_sample(Solver& solver, const SampleSettings& settings = {}) {
  Sampler sampler(solver, settings);
  sampler.sample();  // so that anything left over from one sample would spoil the next
  std::vector<double> values = sampler.sample();
  values.resize(sampler.catalogue().sample_size());
  solver.world().sum(values);
  Datasets named;
  for (const Axis& axis : sampler.catalogue().axes) named.set(axis.name, axis.values);
  for (const Quantity& quantity : sampler.catalogue().quantities) {
    const auto first = values.begin() + quantity.offset;
    named.set(quantity.path, {first, first + quantity.size});
  }
  return named;
}

inline const std::vector<std::string> budget_names = {
    "uu", "uv", "uw", "vv", "vw", "ww", "k", "tt", "ut", "vt", "wt", "eps", "eps_t", "eps_h"};

/// The peak of the largest dataset whose path starts like this.
inline double largest_peak(const Datasets& data, const std::string& prefix) {
  double largest = 0;
  for (const auto& [path, values] : data) {
    if (path.starts_with(prefix)) largest = std::max(largest, peak(values));
  }
  return largest;
}

/// The values of a profile for 0.02 < z < 0.98.
inline std::vector<double> away_from_walls(const std::vector<double>& z,
                                           const std::vector<double>& values) {
  std::vector<double> inner;
  for (std::size_t i = 0; i < z.size(); ++i) {
    if (z[i] > 0.02 && z[i] < 0.98) inner.push_back(values[i]);
  }
  return inner;
}

}  // namespace rbc::testing_flows
