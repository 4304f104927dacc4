"""Moments and their ratios against height."""
from __future__ import annotations

from dataclasses import replace
from typing import Iterator

import numpy as np

from ..chart import Chart, Curve, Panel
from ..inputs.run import Run
from .common import SYMBOLS, against_z, profiles


def _moment(run: Run, name: str) -> Panel:
    return profiles(run, SYMBOLS[name], {f"moments/{name}": ""})


def _moments(run: Run, y_label: str, names: list[str]) -> Panel:
    return profiles(run, y_label, {name: SYMBOLS[name] for name in names}, "moments/")


def _rms(run: Run, name: str, label: str) -> Curve:
    variance = run.statistics.curve(f"moments/{name}", label)
    rms = np.sqrt(np.maximum(variance.y, 0))
    error = None if variance.error is None else variance.error / np.where(rms > 0, 2 * rms, 1)
    return replace(variance, key=f"sqrt({variance.key})", y=rms, error=error)


def _first_and_second(run: Run) -> Iterator[Chart]:
    yield Chart("profile_temperature", "Mean temperature", "", [_moment(run, "T")])
    yield Chart("profiles_energy", "Temperature variance and kinetic energy",
                "With the mean temperature, Girimaji & Balachandar's fig. 2.",
                [_moment(run, "tt"), _moment(run, "k")])
    yield Chart("profiles_rms", "Root-mean-square fluctuations",
                "With the heat flux, Otić & Grötzbach's fig. 1.", [
                    against_z(r"$\theta_\mathrm{rms}$", [_rms(run, "tt", "")]),
                    against_z("rms velocity",
                              [_rms(run, 2 * name, f"${name}$") for name in "uvw"])])
    yield Chart("profile_heat_flux", "Heat flux", "The total is turbulent plus conducted flux.", [
        profiles(run, "heat flux", {"moments/wt": SYMBOLS["wt"],
                                    "derived/total_heat_flux": "total"})])
    yield Chart("profiles_shear", "Mean flow and shear stresses",
                "Without a lasting wind, these tend to zero as the window grows.", [
                    profiles(run, "mean velocity", {"U": "$U$", "V": "$V$"}, "moments/"),
                    _moments(run, "shear stress", ["uv", "uw", "vw"])])
    yield Chart("profiles_dissipation", "Dissipation rates", "Each with its homogeneous part.", [
        _moments(run, "dissipation of $k$", ["eps", "eps_h"]),
        profiles(run, "thermal dissipation", {"eps_t": SYMBOLS["eps_t"],
                                              "eps_t_h": r"$\varepsilon_{\theta h}$"}, "moments/")])


def _ratios(run: Run) -> Iterator[Chart]:
    letters = {"u": "$u$", "v": "$v$", "w": "$w$", "t": r"$\theta$"}
    yield Chart("profiles_shape", "Skewness and flatness", "A Gaussian has 0 and 3.", [
        profiles(run, name, letters, f"derived/{name}_") for name in ("skewness", "flatness")])
    yield Chart("profiles_time_scales", "Time scales and their ratio",
                "At a no-slip wall both ratios tend to Pr (Wörner et al.).", [
                    profiles(run, "time scale", {"tau_v": "mechanical", "tau_t": "thermal",
                                                 "tau": "mixed"}, "derived/"),
                    profiles(run, "time-scale ratio", {"R": "$R$", "R_h": "$R_h$"}, "derived/")])
    yield Chart("profiles_turbulence", "Strength of the turbulence and of its heat flux", "", [
        profiles(run, "turbulence number", {"Re_t": "Reynolds", "Pe_t": "Péclet"}, "derived/"),
        profiles(run, "correlation", {"F_3": SYMBOLS["F_3"], "A_theta": r"$A_\theta$"},
                 "derived/")])


def _pressure_parts(run: Run) -> Chart:
    labels = {"variance": r"$\langle p^2\rangle$",
              "strain_ww": r"$2\langle p\,\partial w/\partial z\rangle$",
              "scrambling_wt": r"$\langle p\,\partial\theta/\partial z\rangle$",
              "gradient_wt": r"$-\langle\theta\,\partial p/\partial z\rangle$"}
    parts = {"slow": "slow", "buoyant": "buoyant", "shear": "shear", "stokes": "Stokes"}
    return Chart("profiles_pressure", "Correlations of each part of the pressure", "", [
        profiles(run, label, {f"pressure/{part}/{name}": parts[part] for part in parts})
        for name, label in labels.items()])


def charts(run: Run) -> Iterator[Chart]:
    yield from _first_and_second(run)
    yield from _ratios(run)
    yield _pressure_parts(run)
    directions = "xz" if run.settings.get("ny") == 1 else "xyz"
    yield Chart("profiles_resolution", "Grid spacing over the local smallest scales", "", [
        profiles(run, f"spacing / {length.title()} length",
                 {f"derived/d{name}_over_{length}": f"Δ{name}" for name in directions})
        for length in ("kolmogorov", "batchelor")])
