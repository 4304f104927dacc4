// A rank's share of the values of a set of requests.
#pragma once

#include <algorithm>
#include <vector>

#include "support/mpi/communicator.hpp"
#include "support/range.hpp"

namespace rbc::sampling {

/// `sums` holds `length` values for each request, in order. Collective: adds them up into the
/// root's requests, and clears them for the next sample.
template <class Requests>
void deliver(const Communicator& world, std::vector<double>& sums, Index length,
             Requests& requests) {
  world.sum_to_root(sums);
  auto next = sums.begin();
  for (auto& [key, values] : requests) {
    if (world.is_root()) values.assign(next, next + length);
    next += length;
  }
  std::ranges::fill(sums, 0.0);
}

}  // namespace rbc::sampling
