// One rank's share of a field, in the plain layouts that files use. A share may be empty.
#pragma once

#include <complex>
#include <vector>

#include "support/range.hpp"

namespace rbc {

/// Fourier coefficients c, with f(x, y) = sum of c exp(i kx x + i ky y) over all kept modes.
/// Only modes with mx >= 0 are held; the others are their complex conjugates.
struct SpectralSlab {
  Range z;
  Range mx;
  Index highest_my = 0;  ///< every rank holds my = -highest_my ... highest_my, in that order
  std::vector<std::complex<double>> values;  ///< [z][my][mx]

  [[nodiscard]] Index offset(Index iz, Index my, Index m) const {
    return ((iz - z.begin) * (2 * highest_my + 1) + my + highest_my) * mx.size() + m - mx.begin;
  }
};

/// Values at the grid points (ix lx/nx, iy ly/ny, z[iz]).
struct PhysicalSlab {
  Range z;
  Range y;
  Index nx = 0;
  std::vector<double> values;  ///< [z][y][x]

  [[nodiscard]] Index offset(Index iz, Index iy, Index ix) const {
    return ((iz - z.begin) * y.size() + iy - y.begin) * nx + ix;
  }
};

}  // namespace rbc
