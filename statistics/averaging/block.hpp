// Time blocks: the unit in which averages are kept, and from which windows are put together.
#pragma once

#include <vector>

#include "statistics/quantity.hpp"
#include "support/settings.hpp"

namespace rbc {

/// Which flow was sampled, and how its samples are laid out.
struct Layout {
  Physics physics;
  GridSettings grid;
  Catalogue catalogue;
};

/// The samples behind an average. They all weigh the same.
struct Span {
  double first = 0;  ///< the time of the first sample
  double last = 0;   ///< and of the last
  Index samples = 0;

  void join(const Span& later) {
    if (samples == 0) first = later.first;
    last = later.last;
    samples += later.samples;
  }
};

struct Block {
  Span span;
  std::vector<double> mean;  ///< laid out as a sample

  /// The variance in time, within the block, of each single number of the catalogue. Against the
  /// variance between blocks it shows a correlation that a few block means alone would hide.
  std::vector<double> scatter;
};

}  // namespace rbc
