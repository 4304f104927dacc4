// What the solver and the sampler are told, as plain values. The case file fills these in.
#pragma once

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

/// Budgets close best with strong clustering, but on few nodes that starves the middle of the
/// layer, and a coarse run blows up. So this rises from 1.1 at 25 nodes to 2 at 65.
constexpr double default_stretch(Index nz) {
  return static_cast<double>(440 + 9 * std::clamp<Index>(nz - 25, 0, 40)) / 400;
}

struct GridSettings {
  double lx = 0;
  double ly = 0;
  Index nx = 0;
  Index ny = 0;
  Index nz = 0;
  double stretch = default_stretch(nz);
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
