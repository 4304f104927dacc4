// What the solver and the sampler are told, as plain values. The case file fills these in.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "support/range.hpp"

namespace rbc {

enum class Heating { bottom, internal };
enum class Walls { no_slip, free_slip };
enum class Planning { measure, estimate };

/// The vertical advection of heat: D(wT), or the sturdier and dearer (D(wT) + w DT + T Dw)/2.
enum class HeatAdvection { flux, split };

/// The fluid and its walls, in free-fall units.
struct Physics {
  double rayleigh = 0;
  double prandtl = 0;
  Heating heating = Heating::bottom;
  Walls walls = Walls::no_slip;

  [[nodiscard]] double nu() const { return std::sqrt(prandtl / rayleigh); }
  [[nodiscard]] double kappa() const { return 1 / std::sqrt(rayleigh * prandtl); }
};

inline constexpr Index fewest_vertical_nodes = 13;

inline constexpr double default_cfl = 1.0;  ///< as a fraction of the linear stability limit
inline constexpr double default_max_dt = 0.1;

/// What a case file gets. Thin boundary layers call for strong clustering, but on few nodes that
/// starves the middle of the layer, and a coarse run blows up.
inline double default_stretch(const Physics& physics, Index nz) {
  // Internal heating warms the fluid by only some 1/20 of its unit of temperature.
  const double drive = physics.rayleigh / std::min(physics.prandtl, 1.0) /
                       (physics.heating == Heating::internal ? 20 : 1);
  const double wanted = std::clamp(1.3 + 0.4 * std::log10(drive / 3e4), 1.3, 2.0);
  const double affordable = 1.1 + 0.0225 * static_cast<double>(std::max<Index>(nz - 25, 0));
  return std::round(100 * std::min(wanted, affordable)) / 100;
}

struct GridSettings {
  double lx = 0;
  double ly = 0;
  Index nx = 0;
  Index ny = 0;
  Index nz = 0;
  double stretch = 1.3;
};

/// `rows` ranks share the heights and `columns` ranks share each plane. Zero means automatic.
struct ProcessGrid {
  int rows = 0;
  int columns = 0;
};

struct FlowSettings {
  Physics physics;
  GridSettings grid;
  ProcessGrid processes;
  Planning planning = Planning::measure;
  HeatAdvection heat_advection = HeatAdvection::flux;
  int rows_sharing_memory = 0;  ///< at most, on each machine; zero means all
};

/// Which groups of statistics are sampled. The moments always are.
struct SampleSettings {
  bool budgets = true;              ///< Reynolds stresses, k, temperature variance, heat fluxes
  bool dissipation_budgets = true;  ///< eps, eps_t, eps_h and homogeneity/
  bool pressure = true;             ///< the split of the pressure
  bool correlations = true;
  bool spectra = true;
  bool pdfs = true;

  std::vector<double> pdf_heights = {0.02, 0.1, 0.25, 0.5};  ///< each moves to the nearest node
  Index pdf_bins = 64;
  double pdf_t_range = 0;  ///< the bins of theta span [-range, range]; zero means automatic
  double pdf_w_range = 0;  ///< likewise for w

  /// Reference heights z1 of correlations/z. Empty means every node, or at most 65 of them.
  std::vector<double> reference_heights;
};

}  // namespace rbc
