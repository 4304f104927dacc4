// The averaged equations of a layer without mean flow, in second-order differences.
#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "closures/closure.hpp"

namespace rbc::closures {

enum class RansKind {
  k_epsilon,
  four_equation,
  four_equation_eps_h,
};

/// The closures that make up a model.
struct RansModel {
  /// `flux` is the closure of wt. The others are taken from `closures`.
  RansModel(RansKind model_kind, Closure flux, const std::vector<Closure>& closures);

  RansKind kind;
  Closure heat_flux;
  Closure sink;
  Closure buoyant_production;
  Closure stress;
  Closure variance_flux;
  Closure thermal_source;
};

/// One row for each node and one column for each unknown.
using RansState = Eigen::ArrayXXd;

/// The columns. The k-epsilon model has the first four. Logarithms keep a quantity positive, and
/// are unused at the walls.
namespace unknown {
enum : Index {
  T,
  dTdz,
  log_k,
  log_eps,  ///< of eps_tilde, eps or eps_h, in the order of RansKind
  log_tt,
  log_eps_t,
  log_ww_share,  ///< of ww/(2 k), which is b_33 + 1/3
  q,             ///< <w theta^2> half-way to the next node
  count,
};
}  // namespace unknown

class RansEquations {
 public:
  /// The model must outlive the equations.
  RansEquations(const RansModel& model, const Physics& physics, Index intervals);

  [[nodiscard]] const Physics& physics() const { return physics_; }
  [[nodiscard]] const Profile& z() const { return heights_->z; }
  [[nodiscard]] Index unknowns() const;
  [[nodiscard]] static bool is_logarithm(Index column);

  /// How many nodes away an unknown can change a residual.
  [[nodiscard]] Index reach() const;

  /// The moments that a state stands for, with the modelled heat flux.
  [[nodiscard]] Flow flow(const RansState& state) const;

  /// Zero in a steady state. For a logarithm it is the rate of change.
  [[nodiscard]] RansState residual(const RansState& state) const;

  /// Sources to add to the equations, for manufactured solutions. Those of heat (in the column
  /// dTdz) and of q lie half-way to the next node.
  void force(RansState sources) { forcing_ = std::move(sources); }

 private:
  struct Turbulence;

  [[nodiscard]] Turbulence turbulence(const RansState& state) const;
  [[nodiscard]] Profile divergence(const Profile& face_flux) const;
  [[nodiscard]] Profile face_slope(const Profile& values) const;
  [[nodiscard]] Profile diffusion(const Profile& diffusivity, const Profile& values) const;
  void balance_heat(const RansState& state, const Turbulence& t, RansState& balance) const;
  void balance_energy(const Turbulence& t, RansState& balance) const;
  void balance_variance(const RansState& state, const Turbulence& t, RansState& balance) const;

  const RansModel* model_;
  Physics physics_;
  Index top_;  ///< the last node
  std::shared_ptr<const Heights> heights_;
  Profile gaps_;
  RansState forcing_;
};

}  // namespace rbc::closures
