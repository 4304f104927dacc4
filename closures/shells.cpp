#include "closures/shells.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "closures/assessment.hpp"

namespace rbc::closures {

Profile cutoffs(const Flow& flow) {
  const Profile centres = as_profile(flow.raw("k_shell"));
  return centres + (centres.size() > 1 ? centres[1] / 2 : 0);
}

Eigen::Array<bool, Eigen::Dynamic, 1> whole_shells(const Flow& flow, const GridSettings& grid) {
  const auto first_dropped = [](Index points, double period) {
    return 2 * std::numbers::pi / period * std::ceil(static_cast<double>(points) / 2);
  };
  double limit = first_dropped(grid.nx, grid.lx);
  if (grid.ny > 1) limit = std::min(limit, first_dropped(grid.ny, grid.ly));
  return cutoffs(flow) <= limit && as_profile(flow.raw("k_shell")) > 0;
}

Profile spectrum(const Flow& flow, const std::string& name) {
  return as_profile(flow.raw("spectra/" + name));
}

Profile energy_spectrum(const Flow& flow, const std::string& heights) {
  const auto of = [&](const char* component) { return spectrum(flow, heights + component); };
  return (of("/uu") + of("/vv") + of("/ww")) / 2;
}

Profile above_round_off(const Profile& values) {
  // Squares of round-off lie near 1e-32 of the peak, and are about that large in any case.
  const double least = std::max(1e-20 * values[peak_of(values)], 1e-28);
  return (values > least).select(values, undefined);
}

Index peak_of(const Profile& values) {
  Index peak = 0;
  for (Index i = 1; i < values.size(); ++i) {
    if (values[i] > values[peak] || (std::isnan(values[peak]) && !std::isnan(values[i]))) peak = i;
  }
  return peak;
}

}  // namespace rbc::closures
