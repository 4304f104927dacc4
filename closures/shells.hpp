// The rings of horizontal wavenumber, and the cut-offs between them.
#pragma once

#include <string>

#include "closures/flow.hpp"

namespace rbc::closures {

inline constexpr const char* cutoff_axis = "k_cutoff";

/// The outer edge of each shell.
Profile cutoffs(const Flow& flow);

/// Whether a shell lies wholly among the modes that the grid keeps, and is not shell 0.
Eigen::Array<bool, Eigen::Dynamic, 1> whole_shells(const Flow& flow, const GridSettings& grid);

/// spectra/NAME, such as "bulk/tt": one value for each shell.
Profile spectrum(const Flow& flow, const std::string& name);

/// The spectrum of the kinetic energy, averaged over the "layer" or over its "bulk".
Profile energy_spectrum(const Flow& flow, const std::string& heights);

/// NaN wherever `values` are so far below their peak that they may be round-off.
Profile above_round_off(const Profile& values);

/// The index of the largest value, NaN aside; 0 if there is none.
Index peak_of(const Profile& values);

}  // namespace rbc::closures
