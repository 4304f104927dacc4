// All that is known about one window of time.
#pragma once

#include <limits>
#include <string>
#include <vector>

#include "statistics/averaging/block.hpp"
#include "support/datasets.hpp"

namespace rbc {

/// Whether the flow drifts within a window.
struct Stationarity {
  enum class State { unknown, stationary, drifting };

  State state = State::unknown;  ///< unknown: the window is too short to tell
  std::string signal;            ///< the dataset that drifts most

  /// The earliest time from which no drift is left; NaN if there is none yet.
  double suggested_start = std::numeric_limits<double>::quiet_NaN();
};

struct Averages {
  Window window;        ///< sampled and derived datasets alike
  Datasets errors;      ///< under the paths of the averages; the 95% interval is 1.96 of them
  Catalogue catalogue;  ///< describes every dataset of `window.mean`; its offsets mean nothing
  Span span;
  Index blocks = 0;
  Stationarity stationarity;
  bool folded = false;  ///< about the mid-plane
};

}  // namespace rbc
