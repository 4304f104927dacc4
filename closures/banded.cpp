#include "closures/banded.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace rbc::closures {

BandedMatrix::BandedMatrix(Index size, Index reach)
    : reach_(reach), rows_(Eigen::ArrayXXd::Zero(3 * reach + 1, size)) {}

Profile BandedMatrix::solve(Profile right_side) && {
  BandedMatrix& a = *this;
  Profile x = std::move(right_side);
  const Index size = x.size();
  const auto row_from = [&](Index row, Index column) {
    return Eigen::Map<Profile>(&a(row, column), std::min(2 * reach_ + 1, size - column));
  };
  for (Index row = 0; row < size; ++row) {
    const double largest = rows_.col(row).abs().maxCoeff();
    rows_.col(row) /= largest;
    x[row] /= largest;
  }
  for (Index column = 0; column < size; ++column) {
    const Index end = std::min(size, column + reach_ + 1);
    Index pivot = column;
    for (Index row = column + 1; row < end; ++row) {
      if (std::abs(a(row, column)) > std::abs(a(pivot, column))) pivot = row;
    }
    if (pivot != column) row_from(column, column).swap(row_from(pivot, column));
    std::swap(x[column], x[pivot]);
    for (Index row = column + 1; row < end; ++row) {
      if (a(row, column) == 0) continue;
      const double factor = a(row, column) / a(column, column);
      row_from(row, column) -= factor * row_from(column, column);
      x[row] -= factor * x[column];
    }
  }
  for (Index row = size - 1; row >= 0; --row) {
    const Index known = row_from(row, row).size() - 1;
    x[row] =
        (x[row] - (row_from(row, row).tail(known) * x.segment(row + 1, known)).sum()) / a(row, row);
  }
  return x;
}

}  // namespace rbc::closures
