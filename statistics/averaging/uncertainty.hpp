// Errors of time averages, from the means of a few consecutive stretches.
//
// Those means are not independent. A series whose correlation decays as exp(-lag/time) is fitted
// to them in two ways, and the longer time sets how much wider the errors must be. Times and
// lengths are counted in samples.
#pragma once

#include <vector>

#include "statistics/averaging/series.hpp"

namespace rbc {

inline constexpr Index fewest_stretches = 4;  ///< with fewer, errors are NaN

/// The 95% interval is this many errors to each side, however few the stretches.
inline constexpr double interval_multiplier = 1.96;

/// A dataset's values in each of several versions of a window.
using Replicates = std::vector<std::vector<double>>;

/// Each leaves out one stretch. Stretches may differ in length: the departures from `mean` are
/// scaled so that the usual jackknife formula holds. None if the stretches are too few.
Replicates leave_one_out(const Stretches& stretches, const std::vector<double>& mean);

/// The variance of the mean of this many samples, over the variance of one.
double variance_of_mean(double samples, double time);

/// No window can show a correlation time beyond a quarter of its length; estimates stop there.
inline double longest_correlation_time(Index samples) { return static_cast<double>(samples) / 4; }

/// From the variance within stretches against that between them. Zero if that tells nothing.
double correlation_time_from_scatter(const Stretches& stretches);

/// From how little one stretch differs from the next (von Neumann's ratio), over all finite values.
double correlation_time_from_succession(const Replicates& replicates, Index samples);

/// The number of independent stretches that these are worth, less one.
double degrees_of_freedom(Index stretches, Index samples, double time);

/// Student's 97.5% quantile over the normal one. Under three degrees of freedom count as three.
double student_factor(double freedom);

/// The factor on a jackknife error that allows for correlation, and for the error's own error.
double error_inflation(Index stretches, Index samples, double time);

/// The error of each of the `size` values; NaN without replicates, or where one of them is NaN.
std::vector<double> standard_errors(const Replicates& replicates, Index size, double inflation);

}  // namespace rbc
