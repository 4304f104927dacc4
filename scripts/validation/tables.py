"""The Markdown tables of docs/validation.md."""

from typing import Iterable

from .claims import Claim
from .stored import Estimate, StoredRun

Runs = dict[str, StoredRun]

# Ye et al., table 1: Re_t and Pe_t at the centre.
YE_TABLE = {"air_381k": (109, 76), "air_630k": (154, 107), "sodium_6k": (497, 3),
            "sodium_24k": (2240, 13)}

GIRIMAJI_FITS = [
    ("C₁\\*", "pressure_strain_buoyant_extended", "c1_star", -3.0),
    ("C₅", "pressure_strain_buoyant_extended", "c5", 0.54),
    ("C_1θ", "pressure_gradient_slow", "c1_theta", 2.3),
    ("C_3θ, scrambling", "scrambling_buoyant", "c3_theta", 0.22),
    ("C_3θ, gradient", "pressure_gradient_buoyant", "c3_theta", 0.44),
]


def table(header: list[str], rows: Iterable[Iterable[object]]) -> str:
    lines: list[Iterable[object]] = [header, ["---"] * len(header), *rows]
    return "".join("| " + " | ".join(map(str, cells)) + " |\n" for cells in lines)


def runs_table(runs: Runs) -> str:
    def row(run: StoredRun) -> list[object]:
        window = run.summary["statistics"]
        heat = (run.number("derived/nusselt") if "nusselt" in run.summary
                else f"⟨T⟩ = {run.number('integrals/mean_temperature')}")
        return [f"`{run.name}`", f"{run.setting('rayleigh'):,.0f}", f"{run.setting('prandtl'):g}",
                f"{run.setting('lx'):.3g}²", f"{run.setting('nx'):.0f}² × {run.z.size}",
                f"{window['last_time'] - window['first_time']:g}", heat,
                run.number("derived/reynolds"), window["stationarity"].replace("_", " ")]

    return table(["case", "Ra", "Pr", "box", "grid", "window", "Nu", "Re", "in time"],
                 map(row, runs.values()))


def checks_table(runs: Runs) -> str:
    checks = [run.summary["resolution"] for run in runs.values()]
    worst = [max(check["balances"].values(), key=lambda balance: abs(balance["value"]))
             for check in checks]
    rows: list[list[object]] = [
        ["verdict", *(check["verdict"].replace("_", "-") for check in checks)],
        ["worst global balance",
         *(Estimate(100 * balance["value"], 100 * balance["error"]) for balance in worst)]]
    for budget in checks[0]["budget_residuals"]:
        rows.append([f"`{budget}`",
                     *(f"{100 * check['budget_residuals'][budget]:.2g}" for check in checks)])
    return table(["%", *(f"`{name}`" for name in runs)], rows)


def published_table(runs: Runs) -> str:
    figures: list[tuple[str, str, float, Estimate]] = []
    for name, published in YE_TABLE.items():
        for symbol, theirs in zip(("Re_t", "Pe_t"), published if name in runs else ()):
            figures.append((name, symbol, theirs, runs[name].centre(f"derived/{symbol}")))
    if "free_slip" in runs:
        run = runs["free_slip"]
        figures.append((run.name, "Nu", 23, run.number("derived/nusselt")))
        for symbol, closure, coefficient, fit in GIRIMAJI_FITS:
            figures.append((run.name, symbol, fit, run.coefficient(closure, coefficient)))
        figures.append((run.name, "f", 0.7, run.centre("closures/flux_dissipation/f")))
    return table(["case", "figure", "published", "ours", "ratio"],
                 ([f"`{name}`", symbol, f"{theirs:g}".replace("-", "−"), ours,
                   f"{ours.value / theirs:.2f}".replace("-", "−")]
                  for name, symbol, theirs, ours in figures))


def refinement_table(studies: dict[str, list[dict[str, str]]]) -> str:
    def row(name: str, run: dict[str, str]) -> list[object]:
        def figure(column: str) -> str:
            value, finest = float(run[column]), float(studies[name][-1][column])
            change = "" if run is studies[name][-1] else f" ({value / finest - 1:+.2%})"
            return f"{value:#.4g}".rstrip(".") + change.replace("-", "−")

        return [f"`{name}`", f"{run['nx']}² × {run['nz']}", f"{float(run['window']):g}",
                run["verdict"].replace("_", "-"), *map(figure, ("nusselt", "k", "eps_h", "Re_t"))]

    return table(["case", "grid", "window", "verdict", "Nu", "k", "ε_h", "Re_t"],
                 (row(name, run) for name, runs in studies.items() for run in runs))


def exponent_table(runs: Runs) -> str:
    closures = ("gradient_correlation_modified", "gradient_correlation_modified_h")
    return table(["case", "Pr", "a, with R", "a, with R_h", "error before", "error after"],
                 ([f"`{run.name}`", f"{run.setting('prandtl'):g}",
                   *(run.coefficient(closure, "a") for closure in closures),
                   f"{run.score('gradient_correlation_basic', 'model_fit').value:.0%}",
                   f"{run.score(closures[0], 'refitted_fit').value:.0%}"]
                  for run in sorted(runs.values(), key=lambda run: run.setting("prandtl"))))


def claims_table(paper: str, claims: list[Claim], runs: Runs) -> str:
    def row(claim: Claim) -> list[object]:
        words, measure = claim.measure
        found = {name: measure(runs[name]) for name in claim.cases if name in runs}
        verdicts = [claim.verdict(estimate) for estimate in found.values()]
        evidence = [f"`{name}` {estimate}" if len(claim.cases) > 1 else str(estimate)
                    for name, estimate in found.items()]
        if len(set(verdicts)) > 1:
            verdict = "<br>".join(verdicts)
        else:
            verdict = verdicts[0] if verdicts else "cannot tell"
        return [f"[{claim.text}](figures/{paper}/{claim.figure}.png)",
                f"{words} {claim.relation} {claim.limit:g}", "<br>".join(evidence), verdict]

    return table(["claim, and its figure", "test", "measured", "verdict"], map(row, claims))
