"""The papers' qualitative claims, each as a measure that must lie above or below a limit."""

from dataclasses import dataclass
from typing import Callable

from .stored import Estimate, StoredRun

Measure = tuple[str, Callable[[StoredRun], Estimate]]  # in words, and in numbers

AIR = ("air_381k", "air_630k")
SODIUM = ("sodium_6k", "sodium_12k", "sodium_24k")
FREE_SLIP = ("free_slip",)
LEAD_BISMUTH = ("lead_bismuth",)
WIDEST_SPECTRA = ("free_slip", "sodium_24k", "lead_bismuth")

HOLDS = 0.25  # a model holds if its relative error is below this,
FAILS = 0.5  # and fails if it is above this
DIP = 0.98  # a profile has a minimum at the centre if it is below this share of its peak there


@dataclass(frozen=True)
class Claim:
    text: str
    cases: tuple[str, ...]
    measure: Measure
    relation: str  # "<" or ">"
    limit: float
    figure: str

    def verdict(self, estimate: Estimate) -> str:
        margin = (estimate.value - self.limit) * (1 if self.relation == ">" else -1)
        if not abs(margin) > 1.96 * estimate.error:
            return "cannot tell"
        return "confirmed" if margin > 0 else "not confirmed"


def error(closure: str, which: str = "model_fit") -> Measure:
    return f"`{which}` error", lambda run: run.score(closure, which)


def error_ratio(closure: str, rival: str, which: str) -> Measure:
    return (f"ratio of `{which}` errors",
            lambda run: run.score(closure, which) / run.score(rival, which))


def at_centre(path: str, words: str) -> Measure:
    return f"{words} at the centre", lambda run: run.centre(path)


def centre_over_peak(path: str, margin: float = 0.02) -> Measure:
    return "centre over peak", lambda run: run.centre(path) / run.peak(path, margin)


def slope_miss(path: str, predicted: float) -> Measure:
    exact = Estimate(predicted, 0)
    return ("relative miss of the slope",
            lambda run: abs((run.number(f"closures/rng_spectra/{path}") - exact) / exact))


def time_scale_ratio_at_wall(run: StoredRun) -> Estimate:
    prandtl = Estimate(run.setting("prandtl"), 0)
    return abs((run.at_node("derived/R", 1) - prandtl) / prandtl)


def triple_mismatch(run: StoredRun) -> Estimate:
    return run.peak("budgets/eps_h/turbulent_transport", 0.25) / run.peak(
        "homogeneity/triple_left", 0)


def variance_model_lead(run: StoredRun) -> Estimate:
    rivals = ("gradient", "algebraic_mechanical", "algebraic_thermal", "algebraic_mixed")
    best = min((run.score(f"heat_flux_{rival}", "refitted_fit") for rival in rivals),
               key=lambda score: score.value)
    return run.score("heat_flux_variance", "refitted_fit") / best


YE = [
    Claim("The two triple correlations agree away from the walls", AIR + SODIUM,
          ("largest difference in the bulk over the peak of T_l", triple_mismatch), "<", HOLDS,
          "closure_triple_homogeneity"),
    Claim("Local homogeneity fails for the buoyant production", AIR + SODIUM,
          error("buoyant_production_homogeneous"), ">", FAILS,
          "closure_buoyant_production_homogeneous"),
    Claim("Air lies on the left of the invariant map", AIR, at_centre("derived/b_33", "b_33"),
          "<", 0, "invariant_map"),
    Claim("Sodium nears the right boundary at mid-height", SODIUM,
          at_centre("derived/b_33", "b_33"), ">", 0, "invariant_map"),
    Claim("Their sink improves on the shear-flow form", AIR + SODIUM,
          error_ratio("sink_invariant", "sink_invariant_shear", "model_layer"), "<", 1,
          "closure_sink_invariant"),
    Claim("Their buoyant production beats the standard one", AIR + SODIUM,
          error_ratio("buoyant_production_time_scale", "buoyant_production_standard",
                      "model_layer"), "<", 1, "closure_buoyant_production_time_scale"),
    Claim("The modelled terms balance the diffusion of ε_h near the walls", AIR + SODIUM,
          error("eps_h_balance", "model_strips"), "<", FAILS, "balance_eps_h"),
]

WOERNER = [
    Claim("R tends to Pr at a wall", ("air_630k", "sodium_12k", "internal_heating"),
          ("relative miss at the first node", time_scale_ratio_at_wall), "<", 0.05,
          "profiles_time_scales"),
    Claim("With internal heating the modified model (a = 0.2) beats the basic one in the bulk",
          ("internal_heating",),
          error_ratio("gradient_correlation_modified", "gradient_correlation_basic", "model_fit"),
          "<", 1, "rivals_gradient_correlation"),
]

GIRIMAJI = [
    Claim("The quadratic slow term gains little", FREE_SLIP,
          error_ratio("pressure_strain_slow_quadratic", "pressure_strain_slow", "refitted_fit"),
          ">", 0.5, "rivals_slow_pressure_strain"),
    Claim("The usual buoyant pressure–strain is poor", FREE_SLIP,
          error("pressure_strain_buoyant"), ">", FAILS, "rivals_buoyant_pressure_strain"),
    Claim("C₁\\* is negative in the form of their eq. 40", FREE_SLIP,
          ("the fit", lambda run: run.coefficient("pressure_strain_buoyant_extended", "c1_star")),
          "<", 0, "rivals_buoyant_pressure_strain"),
    Claim("The dissipation is isotropic", FREE_SLIP, error("isotropic_dissipation"), "<", HOLDS,
          "closure_isotropic_dissipation"),
    Claim("Weak equilibrium fails for the transport of stress", FREE_SLIP,
          error("stress_transport_equilibrium"), ">", FAILS, "transport_b_33"),
    Claim("It is fair for the heat flux", FREE_SLIP, error("flux_transport_equilibrium"), "<",
          FAILS, "transport_wt"),
    Claim("It is fair for the heat flux without pressure", FREE_SLIP,
          error("flux_transport_equilibrium_no_pressure"), "<", FAILS, "transport_wt"),
    Claim("The algebraic flux has two peaks", FREE_SLIP,
          centre_over_peak("closures/algebraic_flux/model"), "<", DIP, "closure_algebraic_flux"),
    Claim("The DNS lacks them", FREE_SLIP, centre_over_peak("derived/F_3"), ">", DIP,
          "closure_algebraic_flux"),
]

OTIC = [
    Claim("The variance has one broad maximum", LEAD_BISMUTH, centre_over_peak("moments/tt"), ">",
          DIP, "profiles_rms"),
    Claim("So has the heat flux", LEAD_BISMUTH, centre_over_peak("moments/wt"), ">", DIP,
          "profile_heat_flux"),
    Claim("The gradient model has a false minimum at the centre", LEAD_BISMUTH,
          centre_over_peak("closures/heat_flux_gradient/model"), "<", DIP, "rivals_heat_flux"),
    Claim("So has the algebraic model", LEAD_BISMUTH,
          centre_over_peak("closures/heat_flux_algebraic_mixed/model"), "<", DIP,
          "rivals_heat_flux"),
    Claim("The thermal time scale beats the mechanical one", LEAD_BISMUTH,
          error_ratio("heat_flux_algebraic_thermal", "heat_flux_algebraic_mechanical",
                      "refitted_fit"), "<", 1, "rivals_heat_flux"),
    Claim("So does the mixed one", LEAD_BISMUTH,
          error_ratio("heat_flux_algebraic_mixed", "heat_flux_algebraic_mechanical",
                      "refitted_fit"), "<", 1, "rivals_heat_flux"),
    Claim("The variance model has the best shape", LEAD_BISMUTH,
          ("`refitted_fit` error over its best rival's", variance_model_lead), "<", 1,
          "rivals_heat_flux"),
    Claim("It fails near the walls", LEAD_BISMUTH, error("heat_flux_variance", "refitted_strips"),
          ">", FAILS, "rivals_heat_flux"),
    Claim("The algebraic model is too large by four orders of magnitude", LEAD_BISMUTH,
          ("the fitted C", lambda run: run.coefficient("heat_flux_algebraic_mechanical", "c")),
          "<", 1e-3, "rivals_heat_flux"),
]

RIAHI = [
    Claim("The energy falls as k^(−5/3) in the inertial range", WIDEST_SPECTRA,
          slope_miss("inertial_slope_k", -5 / 3), "<", HOLDS, "rng_spectra"),
    Claim("It falls as k^(−3) in the buoyancy range", WIDEST_SPECTRA,
          slope_miss("buoyancy_slope_k", -3), "<", HOLDS, "rng_spectra"),
    Claim("The eddy viscosity falls as k^(−4/3) in the inertial range", WIDEST_SPECTRA,
          slope_miss("inertial_slope_eddy_viscosity", -4 / 3), "<", HOLDS,
          "rng_eddy_coefficients"),
    Claim("It falls as k^(−2) in the buoyancy range", WIDEST_SPECTRA,
          slope_miss("buoyancy_slope_eddy_viscosity", -2), "<", HOLDS, "rng_eddy_coefficients"),
    Claim("The mean gradient is slightly positive in the bulk", ("air_630k", "free_slip"),
          at_centre("moments/dTdz", "Θ′"), ">", 0, "rng_mean_gradient"),
]

# For each paper, its claims and the runs that its figures show.
PAPERS = {
    "ye": (YE, ("air_630k", "sodium_24k")),
    "woerner": (WOERNER, ("air_630k", "sodium_12k", "internal_heating")),
    "girimaji": (GIRIMAJI, FREE_SLIP),
    "otic": (OTIC, LEAD_BISMUTH),
    "riahi": (RIAHI, WIDEST_SPECTRA),
}
