// Single numbers from the volume means of the whole field, and the exact balances between them.
// Each balance is a relative departure, which vanishes in a stationary, resolved flow.
#include <cmath>
#include <string>

#include "statistics/derived/formulas.hpp"

namespace rbc::derived {
namespace {

double integral(const Inputs& in, const std::string& name) {
  return in.number("integrals/" + name);
}

double mean_of_walls(const Inputs& in) {
  return (integral(in, "nu_bottom") + integral(in, "nu_top")) / 2;
}

void declare_heated_from_below(Declarations& declare) {
  declare.number({"derived/nusselt", "Nusselt number", "(nu_bottom + nu_top)/2"}, mean_of_walls);
  for (const std::string way : {"bottom", "top", "volume"}) {
    declare.number({"derived/nusselt_" + way, "Nusselt number", "nu_" + way},
                   [=](const Inputs& in) { return integral(in, "nu_" + way); });
  }
  declare.number({"derived/nusselt_dissipation", "Nusselt number", "1 + dissipation/kappa"},
                 [](const Inputs& in) { return 1 + integral(in, "dissipation") / in.kappa(); });
  declare.number(
      {"derived/nusselt_thermal_dissipation", "Nusselt number", "thermal_dissipation/kappa"},
      [](const Inputs& in) { return integral(in, "thermal_dissipation") / in.kappa(); });

  const auto balance = [&](const std::string& name, const std::string& a, const std::string& b) {
    declare.number({"derived/balances/" + name, "departure from a global balance",
                    "(" + a + " - " + b + ")/nusselt"},
                   [=](const Inputs& in) {
                     return (in.number("derived/" + a) - in.number("derived/" + b)) /
                            in.number("derived/nusselt");
                   });
  };
  balance("walls", "nusselt_top", "nusselt_bottom");
  balance("heat_flux", "nusselt_volume", "nusselt");
  balance("dissipation", "nusselt_dissipation", "nusselt_volume");
  balance("thermal_dissipation", "nusselt_thermal_dissipation", "nusselt");
}

void declare_heated_internally(Declarations& declare) {
  declare.number(
      {"derived/heat_share_bottom", "share of the heat that leaves at the bottom", "-nu_bottom"},
      [](const Inputs& in) { return -integral(in, "nu_bottom"); });
  declare.number({"derived/heat_share_top", "share of the heat that leaves at the top", "nu_top"},
                 [](const Inputs& in) { return integral(in, "nu_top"); });

  const auto balance = [&](const std::string& name, const std::string& formula, auto compute) {
    declare.number({"derived/balances/" + name, "departure from a global balance", formula},
                   compute);
  };
  balance("walls", "nu_top - nu_bottom - 1",
          [](const Inputs& in) { return integral(in, "nu_top") - integral(in, "nu_bottom") - 1; });
  balance("heat_flux", "<wT>/kappa - (nu_top + nu_bottom)/2",
          [](const Inputs& in) { return integral(in, "nu_volume") - 1 - mean_of_walls(in); });
  balance("dissipation", "dissipation/<wT> - 1", [](const Inputs& in) {
    const double convected = integral(in, "nu_volume") - 1;  // <wT>/kappa, with 1e-16 of round-off
    if (convected < 1e-10) return undefined;
    return integral(in, "dissipation") / (in.kappa() * convected) - 1;
  });
  balance("thermal_dissipation", "thermal_dissipation/(kappa <T>) - 1", [](const Inputs& in) {
    return integral(in, "thermal_dissipation") / (in.kappa() * integral(in, "mean_temperature")) -
           1;
  });
}

}  // namespace

void declare_global(Declarations& declare, Heating heating) {
  declare.number(
      {"derived/reynolds", "Reynolds number", "sqrt(2 kinetic_energy)/nu"},
      [](const Inputs& in) { return std::sqrt(2 * integral(in, "kinetic_energy")) / in.nu(); });
  if (heating == Heating::bottom) {
    declare_heated_from_below(declare);
  } else {
    declare_heated_internally(declare);
  }
}

}  // namespace rbc::derived
