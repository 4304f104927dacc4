// From the stretches of each sampled quantity to the averages, derived datasets and errors.
#pragma once

#include <functional>
#include <vector>

#include "statistics/averaging/averages.hpp"
#include "statistics/averaging/series.hpp"

namespace rbc {

/// What a window holds of one sampled quantity.
struct Record {
  std::vector<double> mean;
  Stretches stretches;
};

/// Makes the record of the catalogue's quantity with this index. Few are in memory at a time.
using RecordSource = std::function<Record(std::size_t)>;

/// Fills in all but the count of blocks and the stationarity.
Averages evaluate_window(const Layout& layout, const Span& span, const RecordSource& record_of,
                         bool fold);

}  // namespace rbc
