"""Each closure against the DNS, rivals together, and the ranking."""
from __future__ import annotations

import re
from dataclasses import replace
from typing import Iterator

import numpy as np

from ..chart import COLOURS, EXACT, Chart, Curve, Panel, Style, literal, nth_style
from ..inputs.closures import Closure, fit_range, rivals_by_quantity
from ..inputs.run import Run
from .common import SYMBOLS, against_z

PUBLISHED, REFITTED = nth_style(1), nth_style(2)._replace(colour=COLOURS[0])
LONGEST_LABEL = 36
QUANTITIES = {
    "eps_h_sink": "T1 + T3",
    "eps_h_buoyant_production": "$T_b$",
    "eps_buoyant_production": r"$P_{\varepsilon b}$",
    "triple_correlation": "$T_l$",
    "eps_h_diffusion": "−T2",
    "gradient_correlation": r"$\langle\theta_{,j}\,w_{,j}\rangle$",
    "slow_pressure_strain": "slow pressure–strain",
    "buoyant_pressure_strain": "buoyant pressure–strain",
    "slow_scrambling": r"slow $\langle p\,\theta_{,3}\rangle$",
    "slow_pressure_gradient": r"slow $-\langle\theta\,p_{,3}\rangle$",
    "buoyant_scrambling": r"buoyant $\langle p\,\theta_{,3}\rangle$",
    "buoyant_pressure_gradient": r"buoyant $-\langle\theta\,p_{,3}\rangle$",
    "heat_flux_dissipation": "dissipation of " + SYMBOLS["wt"],
    "stress_dissipation": "dissipation of " + SYMBOLS["ww"],
    "stress_transport": "$D_{33}$",
    "flux_transport": r"$D_{3\theta}$",
    "flux_transport_no_pressure": r"$D_{3\theta}$ without pressure",
    "anisotropy": SYMBOLS["b_33"],
    "flux_correlation": SYMBOLS["F_3"],
    "heat_flux": SYMBOLS["wt"],
    "variance_flux": r"$\langle w\theta^2\rangle$",
    "eps_t_source": "source of " + SYMBOLS["eps_t"],
    "eddy_viscosity": "eddy viscosity",
    "eddy_diffusivity": "eddy diffusivity",
}


def _short(text: str) -> str:
    return text if len(text) <= LONGEST_LABEL else text[:LONGEST_LABEL - 1] + "…"


def _file_name(text: str) -> str:
    return re.sub(r"\W", "_", text, flags=re.ASCII)[:200]


def model_curve(run: Run, path: str, label: str, style: Style | None = None) -> Curve:
    """Several models grow as 1/z² at a wall, so the DNS sets the scale."""
    return replace(run.statistics.curve(path, label, style), reach=0.6)


def _is_spectral(closure: Closure) -> bool:
    return closure.about["quantity"] in ("eddy_viscosity", "eddy_diffusivity")


def _against_dns(run: Run, closure: Closure, models: list[Curve], title: str = "") -> Panel:
    label = QUANTITIES.get(closure.about["quantity"], literal(_short(closure.about["dns_formula"])))
    curves = [run.statistics.curve(f"{closure.path}/dns", "DNS", EXACT), *models]
    if _is_spectral(closure):
        return Panel("cut-off wavenumber", label, curves, title, log_x=True, log_y=True)
    return against_z(label, curves, title=title, shaded=fit_range(run.statistics))


def _alone(run: Run, closure: Closure) -> Chart:
    about = closure.about
    whole = _against_dns(run, closure, [
        model_curve(run, f"{closure.path}/model",
                    "as given" if closure.is_users else "as published", PUBLISHED),
        model_curve(run, f"{closure.path}/refitted", "refitted", REFITTED)], "whole layer")
    close = replace(whole, curves=[replace(curve, reach=None) for curve in whole.curves],
                    shaded=None, x_range=whole.shaded, title="range of the fit")
    panels = [replace(whole, title="")] if _is_spectral(closure) else [whole, close]
    errors = (closure.scores[f"{form}_fit"].value for form in ("model", "refitted"))
    before, after = (f"{100 * error:.1f}%" if np.isfinite(error) else "none" for error in errors)
    result = f"Error over the range of the fit: {before}; refitted, {after}, with "
    caption = f"{about['dns_formula']} ≈ {about['model_formula']}. Source: {about['source']}."
    if _is_spectral(closure):
        caption += " A line ends where it is not positive, as the model is beyond its cut-off Λ."
    return Chart(f"closure_{_file_name(closure.id)}", closure.id, caption, panels,
                 remarks=[result + ", ".join(closure.coefficients) + ".", about["reason"],
                          about["note"]])


def _together(run: Run, quantity: str, rivals: list[Closure]) -> Chart:
    # By name, so that a closure keeps its colour whatever its rank.
    rivals = sorted(rivals, key=lambda closure: (closure.is_users, closure.id))
    panels = [_against_dns(run, rivals[0], [
        model_curve(run, f"{closure.path}/{form}", literal(_short(closure.id)),
                    nth_style(index + 1))
        for index, closure in enumerate(rivals)], title)
        for form, title in {"model": "as published", "refitted": "refitted"}.items()]
    for curve in panels[0].curves[1:]:
        curve.reach = 4
    name = quantity if quantity in QUANTITIES else rivals[0].id
    return Chart(f"rivals_{_file_name(name)}", f"Rivals for {rivals[0].about['dns_formula']}",
                 "" if _is_spectral(rivals[0]) else "The range of the fit is shaded.", panels,
                 apart=True)


def charts(run: Run) -> Iterator[Chart]:
    for quantity, closures in rivals_by_quantity(run.statistics).items():
        rivals = [closure for closure in closures if closure.about["status"] == "ok"]
        if len(rivals) > 1:
            yield _together(run, quantity, rivals)
        for closure in rivals:
            yield _alone(run, closure)


def ranking(run: Run) -> Iterator[Chart]:
    closures = [closure for rivals in rivals_by_quantity(run.statistics).values()
                for closure in rivals if closure.about["status"] == "ok"]

    def scores(name: str, label: str, style: Style) -> Curve:
        found = np.array([closure.scores[name] for closure in closures]).reshape(-1, 2)
        return Curve(f"l2/{name}", label, np.array([closure.id for closure in closures]),
                     found[:, 0], found[:, 1], style)

    panel = Panel("", "relative L2 error over the range of the fit", log_y=True,
                  groups={closure.id: closure.about["quantity"] for closure in closures},
                  curves=[scores("model_fit", "as published", Style(COLOURS[1], (), 0, "x")),
                          scores("refitted_fit", "refitted", Style(COLOURS[0], (), 0, "o"))])
    yield Chart("ranking", "Errors of the closures",
                "Rivals share a stripe, with the best after refitting on top; of several runs, the "
                "first sets the order.", [panel], wide=True)
