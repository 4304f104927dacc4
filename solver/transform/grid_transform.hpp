// Between Fourier coefficients and the points of the grid itself, for input and output.
#pragma once

#include "solver/parallel/pencils.hpp"
#include "solver/slabs.hpp"

namespace rbc {

SpectralSlab empty_spectral_slab(const Shares& shares);
PhysicalSlab empty_physical_slab(const Shares& shares);

/// Collective among the ranks that share planes.
PhysicalSlab to_grid_points(const Pencils& pencils, const SpectralSlab& modes);
SpectralSlab to_kept_modes(const Pencils& pencils, const PhysicalSlab& points);

}  // namespace rbc
