// Plane means of two factors, summed mode by mode.
#pragma once

#include "statistics/sampling/passes/column_fields.hpp"

namespace rbc::sampling {

class PairMeans {
 public:
  PairMeans(Index nz, const Measurements& requests);

  void add(const Wavenumbers& k, ColumnFields& fields);

  /// Collective.
  void finish(const Communicator& world, Measurements& measurements);

 private:
  Index nz_;
  std::vector<TwoFields> pairs_;
  std::vector<double> sums_;
};

}  // namespace rbc::sampling
