// Least squares, linear or not, in a few unknowns.
#pragma once

#include <functional>
#include <vector>

#include "closures/assessment.hpp"
#include "closures/flow.hpp"

namespace rbc::closures {

/// Minimise |model(x) - data|, where the data are scaled to a norm of about one.
struct LeastSquares {
  std::function<Profile(const Profile&)> model;  ///< NaN in it rules a point out
  Profile data;
  Profile scales;  ///< the usual size of each unknown
};

struct Minimum {
  Profile x;  ///< what the data leave open keeps the value it started from, as far as it can
  double misfit = undefined;
  bool converged = false;
};

/// The minimum that Levenberg-Marquardt steps reach from `start`. They end once a step is this
/// fraction of the first, or is lost in round-off.
Minimum descend(const LeastSquares& problem, const Profile& start, double fraction = 0);

/// The same, tried again from any multiple of one unknown that does better.
Minimum minimise(const LeastSquares& problem, const Profile& start);

/// Whether the data tell each unknown from the others.
std::vector<Flag> flags_at(const LeastSquares& problem, const Minimum& minimum);

}  // namespace rbc::closures
