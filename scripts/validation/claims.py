"""The papers' qualitative claims, each as a measure that must lie above or below a limit."""

from dataclasses import dataclass
from typing import Callable

from .stored import Estimate, StoredRun

Measure = tuple[str, Callable[[StoredRun], Estimate]]  # in words, and in numbers

AIR = ("air_381k", "air_630k")
SODIUM = ("sodium_6k", "sodium_12k", "sodium_24k")
FREE_SLIP = ("free_slip",)
LEAD_BISMUTH = ("lead_bismuth",)
THREE_FLUIDS = ("air_630k", "sodium_12k", "internal_heating")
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


def centre_over_peak(path: str) -> Measure:
    def measure(run: StoredRun) -> Estimate:
        centre, peak = run.centre(path), run.peak(path)
        return Estimate(1, 0) if centre == peak else centre / peak

    return "centre over peak", measure


def bulk_share(path: str, words: str) -> Measure:
    return (f"{words} over the sink, at their peaks in the bulk",
            lambda run: run.peak(path, 0.25) / run.peak("closures/sink_invariant/dns", 0.25))


def side_of_map(height: float) -> Measure:
    return (f"`side` at z = {height:g}",
            lambda run: run.at_height("closures/invariant_map/side", height))


def slope_miss(path: str, predicted: float) -> Measure:
    exact = Estimate(predicted, 0)
    return ("relative miss of the slope",
            lambda run: abs((run.number(f"closures/rng_spectra/{path}") - exact) / exact))


def wall_limit_miss(path: str) -> Measure:
    def measure(run: StoredRun) -> Estimate:
        prandtl = Estimate(run.setting("prandtl"), 0)
        return abs((run.at_node(path, 1) - prandtl) / prandtl)

    return "relative miss at the first node", measure


def wall_slope_miss(run: StoredRun) -> Estimate:
    part = "closures/gradient_correlation_basic/homogeneous_"
    ratio = run.at_node(part + "model", 1) / run.at_node(part + "dns", 1)
    return Estimate(abs(ratio.value - 1), 0)  # it holds at each instant, so sampling adds nothing


def spectral_law(name: str, subject: str, where: str, slope: float, power: str) -> Claim:
    return Claim(f"{subject} falls as k^({power}) in the {where} range", WIDEST_SPECTRA,
                 slope_miss(f"{where}_slope_{name}", slope), "<", HOLDS,
                 "rng_eddy_coefficients" if name.startswith("eddy") else "rng_spectra")


def variance_model_lead(run: StoredRun) -> Estimate:
    rivals = ("gradient", "algebraic_mechanical", "algebraic_thermal", "algebraic_mixed")
    best = min((run.score(f"heat_flux_{rival}", "refitted_fit") for rival in rivals),
               key=lambda score: score.value)
    return run.score("heat_flux_variance", "refitted_fit") / best


YE = [
    Claim("The two triple correlations agree, but at the walls", AIR + SODIUM,
          error("triple_homogeneity", "model_layer"), "<", FAILS, "closure_triple_homogeneity"),
    Claim("So their difference can be neglected in the bulk", AIR + SODIUM,
          bulk_share("budgets/eps_h/turbulent_transport", "T_r − T_l"), "<", HOLDS,
          "closure_triple_homogeneity"),
    Claim("Local homogeneity fails for the buoyant production", AIR + SODIUM,
          error("buoyant_production_homogeneous"), ">", FAILS,
          "closure_buoyant_production_homogeneous"),
    Claim("Air lies on the left boundary of the invariant map, near a wall", AIR,
          side_of_map(0.05), "<", -0.75, "invariant_map"),
    Claim("It does at mid-height too", AIR, side_of_map(0.5), "<", -0.75, "invariant_map"),
    Claim("Sodium nears the right boundary at mid-height", SODIUM, side_of_map(0.5), ">", 0.75,
          "invariant_map"),
    Claim("Their sink agrees with the DNS", AIR + SODIUM, error("sink_invariant"), "<", HOLDS,
          "closure_sink_invariant"),
    Claim("It improves on the shear-flow form", AIR + SODIUM,
          error_ratio("sink_invariant", "sink_invariant_shear", "model_layer"), "<", 1,
          "closure_sink_invariant"),
    Claim("Their buoyant production agrees with the DNS", AIR + SODIUM,
          error("buoyant_production_time_scale"), "<", HOLDS,
          "closure_buoyant_production_time_scale"),
    Claim("The modelled terms balance away from the walls", AIR + SODIUM,
          bulk_share("closures/eps_h_balance/imbalance", "the imbalance"), "<", HOLDS,
          "balance_eps_h"),
]

WOERNER = [
    Claim("R tends to Pr at a wall", THREE_FLUIDS, wall_limit_miss("derived/R"), "<", 0.1,
          "profiles_time_scales"),
    Claim("So does R_h", THREE_FLUIDS, wall_limit_miss("derived/R_h"), "<", 0.1,
          "profiles_time_scales"),
    Claim("The model's homogeneous part has the exact slope at a wall", THREE_FLUIDS,
          ("relative miss at the first node", wall_slope_miss), "<", HOLDS,
          "rivals_gradient_correlation"),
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
    Claim("The extended one is good in the bulk, once fitted", FREE_SLIP,
          error("pressure_strain_buoyant_extended", "refitted_fit"), "<", HOLDS,
          "rivals_buoyant_pressure_strain"),
    *(Claim(f"The {part} model fits −⟨θ p,3⟩ better than it fits the scrambling", FREE_SLIP,
            error_ratio(f"pressure_gradient_{part}", f"scrambling_{part}", "refitted_layer"),
            "<", 1, f"pressure_temperature_{part}") for part in ("slow", "buoyant")),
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
    *(Claim(f"The {scale} time scale beats the mechanical one {how}", LEAD_BISMUTH,
            error_ratio(f"heat_flux_algebraic_{scale}", "heat_flux_algebraic_mechanical", which),
            "<", 1, "rivals_heat_flux")
      for how, which in (("with C = 1, as they compare", "model_fit"), ("in shape", "refitted_fit"))
      for scale in ("thermal", "mixed")),
    Claim("The variance model has the best shape", LEAD_BISMUTH,
          ("`refitted_fit` error over its best rival's", variance_model_lead), "<", 1,
          "rivals_heat_flux"),
    Claim("It fails near the walls", LEAD_BISMUTH, error("heat_flux_variance", "refitted_strips"),
          ">", FAILS, "rivals_heat_flux"),
]

RIAHI = [
    *(spectral_law(name, f"The spectrum of {subject}", *law)
      for law in (("inertial", -5 / 3, "−5/3"), ("buoyancy", -3, "−3"))
      for name, subject in (("k", "k"), ("tt", "⟨θ²⟩"), ("wt", "⟨wθ⟩"))),
    *(spectral_law(f"eddy_{name}", f"The eddy {name}", *law)
      for law in (("inertial", -4 / 3, "−4/3"), ("buoyancy", -2, "−2"))
      for name in ("viscosity", "diffusivity")),
    Claim("The mean gradient is slightly positive in the bulk", ("air_630k", "free_slip"),
          ("its mean there", lambda run: run.number("closures/rng_mean_gradient/bulk")), ">", 0,
          "rng_mean_gradient"),
]

# For each paper, its claims and the runs that its figures show.
PAPERS = {
    "ye": (YE, ("air_630k", "sodium_24k")),
    "woerner": (WOERNER, THREE_FLUIDS),
    "girimaji": (GIRIMAJI, FREE_SLIP),
    "otic": (OTIC, LEAD_BISMUTH),
    "riahi": (RIAHI, WIDEST_SPECTRA),
}
