#include "statistics/sampling/passes/pair_means.hpp"

#include "statistics/sampling/passes/profile_sums.hpp"

namespace rbc::sampling {

PairMeans::PairMeans(Index nz, const Measurements& requests)
    : nz_(nz), sums_(requests.pairs.size() * nz) {
  for (const auto& [fields, values] : requests.pairs) pairs_.push_back(fields);
}

void PairMeans::add(const Wavenumbers& k, ColumnFields& fields) {
  const Index nz = nz_;
  double* sums = sums_.data();
  for (const TwoFields& pair : pairs_) {
    const ParsevalWeights share(pair, k);
    const Modes* a = fields[pair.a];
    const Modes* b = fields[pair.b];
    for (Index i = 0; i < nz; ++i) sums[i] += sum_doubles(share(a[i], b[i]));
    sums += nz;
  }
}

void PairMeans::finish(const Communicator& world, Measurements& measurements) {
  deliver(world, sums_, nz_, measurements.pairs);
}

}  // namespace rbc::sampling
