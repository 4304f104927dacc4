// Linear systems with a band of diagonals, which Eigen solves only as general sparse ones.
#pragma once

#include "closures/flow.hpp"

namespace rbc::closures {

class BandedMatrix {
 public:
  /// Zeros, with room for `reach` diagonals on each side of the main one.
  BandedMatrix(Index size, Index reach);

  double& operator()(Index row, Index column) { return rows_(column - row + reach_, row); }

  /// Gaussian elimination with scaled rows and partial pivoting, which uses up the matrix. The
  /// solution of a singular system is not finite.
  Profile solve(Profile right_side) &&;

 private:
  Index reach_;
  Eigen::ArrayXXd rows_;  ///< one column for each row, with room for what pivoting fills in
};

}  // namespace rbc::closures
