// The steady one-dimensional averaged equations, closed and solved. docs/rans.md gives them.
#pragma once

#include <string>
#include <vector>

#include "closures/assessment.hpp"

namespace rbc::closures {

enum class RansStatus {
  converged,
  conduction,     ///< the turbulence died out
  not_converged,  ///< no steady state was found
  unavailable,    ///< the DNS gives no fit for a coefficient that the model takes from it
};

std::string name_of(RansStatus status);

/// Heated from below, the wall flux. Heated internally, 1/(12 <T>), which is also 1 in conduction,
/// and the share of the heat that leaves through the top.
struct HeatTransport {
  Estimate nusselt;
  Estimate top_share;
};

struct RansSolution {
  std::string id;
  std::string title;
  RansStatus status = RansStatus::not_converged;
  std::string note;
  HeatTransport transport;  ///< its errors are the changes from a grid half as fine

  /// T, wt, k, eps, tt and eps_t at the heights of the DNS; NaN for what the model does not give.
  std::vector<Series> profiles;
};

struct RansSettings {
  static constexpr Index fewest_intervals = 64;
  static constexpr Index most_intervals = 4096;

  std::string heat_flux = "heat_flux_algebraic_mixed";  ///< any closure of wt, a user's too
  Index intervals = 256;                                ///< a power of two
};

struct RansComparison {
  HeatTransport dns;
  std::vector<Series> dns_profiles;
  std::vector<RansSolution> models;
};

/// Solves each model for the window's physics. Throws InputError for unusable settings.
RansComparison compare_rans(const Window& window, const ClosureSettings& closures = {},
                            const RansSettings& settings = {});

}  // namespace rbc::closures
