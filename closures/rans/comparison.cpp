// Solves each model on ever finer grids, and sets it beside the DNS.
#include <fmt/core.h>

#include <array>
#include <bit>
#include <cmath>
#include <optional>

#include "closures/library.hpp"
#include "closures/rans.hpp"
#include "closures/rans/steady_state.hpp"
#include "closures/scoring/score.hpp"
#include "support/errors.hpp"
#include "support/text.hpp"

namespace rbc::closures {
namespace {

HeatTransport transport_of(const Flow& f) {
  const double bottom = -f.dTdz()[0];
  const double top = -f.dTdz()[f.z().size() - 1];
  if (f.physics().heating == Heating::bottom) return {{(bottom + top) / 2}, {}};
  return {{1 / (12 * f.volume_mean(f("moments/T")))}, {top / (top - bottom)}};
}

HeatTransport measured_transport(const Evidence& evidence) {
  HeatTransport transport = transport_of(evidence.mean);
  for (const auto measure : {&HeatTransport::nusselt, &HeatTransport::top_share}) {
    std::vector<double> values;
    values.reserve(evidence.replicates.size());
    for (const Flow& replicate : evidence.replicates)
      values.push_back((transport_of(replicate).*measure).value);
    (transport.*measure).error = jackknife_error(values, evidence.error_inflation);
  }
  return transport;
}

std::vector<Series> profiles_at(const Profile& heights, const Flow& f) {
  const std::vector<double> nodes = as_values(f.z());
  std::vector<StencilRow> interpolation;
  for (const double z : heights) interpolation.push_back(stencil_row(nodes, z, 0));
  std::vector<Series> all;
  for (const std::string name : {"T", "wt", "k", "eps", "tt", "eps_t"}) {
    Series& series = all.emplace_back(along_z(name, "moments/" + name, heights * undefined));
    try {
      const std::vector<double> values = as_values(f("moments/" + name));
      for (std::size_t i = 0; i < interpolation.size(); ++i)
        series.values[i] = interpolation[i].apply(values);
    } catch (const MissingDataset&) {
      continue;  // the model has no such unknown
    }
  }
  return all;
}

Flow conduction(const Flow& dns) {
  Flow f(dns.physics(), std::make_shared<const Heights>(dns.heights()), nullptr);
  const Profile& z = f.z();
  const bool internal = f.physics().heating == Heating::internal;
  f.set("moments/T", internal ? Profile(z * (1 - z) / 2) : Profile(1 - z));
  f.set("moments/dTdz", internal ? Profile(0.5 - z) : Profile(0 * z - 1));
  for (const std::string name : {"wt", "k", "eps", "tt", "eps_t"}) f.set("moments/" + name, 0 * z);
  return f;
}

void record(RansSolution& solution, RansStatus status, const Flow& dns) {
  const Flow unknown_flow(dns.physics(), std::make_shared<const Heights>(dns.heights()), nullptr);
  const bool conducts = status == RansStatus::conduction;
  solution.status = status;
  solution.transport = conducts ? transport_of(conduction(dns)) : HeatTransport{};
  solution.profiles = profiles_at(dns.z(), conducts ? conduction(dns) : unknown_flow);
}

// Each grid starts from the one before. The outcome counts only if the last two grids agree on it.
void solve_model(RansSolution& solution, const RansModel& model, const Flow& dns, Index intervals) {
  SteadyState found;
  RansStatus coarser = found.status;
  HeatTransport before;
  for (Index n = RansSettings::fewest_intervals / 2;; n *= 2) {
    const RansEquations equations(model, dns.physics(), n);
    if (coarser == RansStatus::converged) found = relax(equations, refined(found.state), 1e-2);
    if (coarser != RansStatus::converged || found.status != coarser)
      found = find_steady_state(equations);
    const bool agreed = found.status == coarser;
    if (found.status == RansStatus::converged) {
      const Flow f = equations.flow(found.state);
      HeatTransport now = transport_of(f);
      now.nusselt.error = std::abs(now.nusselt.value - before.nusselt.value);
      now.top_share.error = std::abs(now.top_share.value - before.top_share.value);
      before = now;
      if (n == intervals && agreed) {
        solution.status = found.status;
        solution.transport = now;
        solution.profiles = profiles_at(dns.z(), f);
        return;
      }
    } else if (agreed && n >= std::min<Index>(intervals, 128)) {
      return record(solution, found.status, dns);
    }
    if (n == intervals) {
      solution.note +=
          fmt::format(" The outcome depends on the grid: {} on {} intervals, {} on {}.",
                      name_of(coarser), n / 2, name_of(found.status), n);
      return record(solution, RansStatus::not_converged, dns);
    }
    coarser = found.status;
  }
}

std::string coefficients_text(const Closure& closure) {
  std::vector<std::string> parts;
  for (const Coefficient& coefficient : closure.coefficients.list) {
    parts.push_back(fmt::format("{} = {:.4g}", coefficient.name, coefficient.value));
  }
  return fmt::format("{} with {}.", closure.id, joined(parts, ", "));
}

// The closure with the coefficients that fit the DNS best, or the reason why there are none.
std::optional<Closure> fitted_to(const Evidence& evidence, Closure closure, std::string& reason) {
  const Score fit = score(closure, evidence);
  reason = fit.reason;
  for (std::size_t i = 0; i < fit.coefficients.size(); ++i) {
    const FittedCoefficient& coefficient = fit.coefficients[i];
    closure.coefficients.list[i].value = coefficient.fitted.value;
    if (std::isnan(coefficient.fitted.value) && reason.empty()) {
      reason = coefficient.name + " is " + name_of(coefficient.flag);
    }
  }
  return reason.empty() ? std::optional(closure) : std::nullopt;
}

void require_solvable(const Closure& flux, const std::vector<Closure>& closures, const Flow& dns) {
  const Profile exact = flux.target.dns(dns);
  if (exact.size() != dns.wt().size() ||
      !((exact - dns.wt()).abs() <= 1e-9 * dns.wt().abs().maxCoeff()).all()) {
    throw InputError(
        fmt::format("{} models {}, not the heat flux wt", flux.id, flux.target.formula));
  }
  const RansModel model(RansKind::four_equation, flux, closures);
  const RansEquations equations(model, dns.physics(), RansSettings::fewest_intervals);
  try {
    (void)equations.flow(RansState::Zero(equations.z().size(), equations.unknowns()));
  } catch (const MissingDataset& missing) {
    throw InputError(fmt::format("{} needs {}, which the four-equation model does not give it",
                                 flux.id, missing.path()));
  }
}

}  // namespace

std::string name_of(RansStatus status) {
  constexpr std::array names = {"converged", "conduction", "not_converged", "unavailable"};
  return names.at(static_cast<std::size_t>(status));
}

RansComparison compare_rans(const Window& window, const ClosureSettings& closures,
                            const RansSettings& settings) {
  if (settings.intervals < RansSettings::fewest_intervals ||
      settings.intervals > RansSettings::most_intervals ||
      !std::has_single_bit(static_cast<std::size_t>(settings.intervals))) {
    throw InputError(fmt::format("the number of intervals must be a power of two from {} to {}",
                                 RansSettings::fewest_intervals, RansSettings::most_intervals));
  }
  Problems problems;
  const std::vector<Closure> all =
      make_closures(closures.sections, profile_paths(window.mean), problems);
  const Evidence evidence(window, closures);
  const Flow& dns = evidence.mean;
  const Closure& published = find_closure(all, settings.heat_flux);
  if (!published.mistake.empty()) throw InputError(published.mistake);
  require_solvable(published, all, dns);
  std::string reason;
  const std::optional<Closure> fitted = fitted_to(evidence, published, reason);

  RansComparison result{measured_transport(evidence), profiles_at(dns.z(), dns), {}};
  const auto add = [&](const char* id, const char* title, RansKind kind,
                       const std::optional<Closure>& flux) {
    RansSolution& solution = result.models.emplace_back();
    solution.id = id;
    solution.title = title;
    if (flux) {
      solution.note = coefficients_text(*flux);
      solve_model(solution, RansModel(kind, *flux, all), dns, settings.intervals);
    } else {
      solution.note = fmt::format("{} has no fit: {}.", published.id, reason);
      record(solution, RansStatus::unavailable, dns);
    }
  };
  add("four_equation", "four equations, fitted heat flux", RansKind::four_equation, fitted);
  add("four_equation_published", "four equations, published heat flux", RansKind::four_equation,
      published);
  add("four_equation_eps_h", "four equations with eps_h, fitted heat flux",
      RansKind::four_equation_eps_h, fitted);
  add("k_epsilon", "k-epsilon", RansKind::k_epsilon, find_closure(all, "heat_flux_gradient"));
  return result;
}

}  // namespace rbc::closures
