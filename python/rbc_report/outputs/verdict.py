"""The top of the page. It repeats what statistics.h5 says, and judges nothing itself."""
from __future__ import annotations

import re

from ..figures.common import scientific
from ..inputs.run import Run
from .markup import Markup, joined, row, table, tag

FROM_BELOW = {"derived/nusselt": "Nusselt number", "derived/reynolds": "Reynolds number"}
INTERNAL = {"integrals/mean_temperature": "Mean temperature",
            "integrals/peak_temperature": "Peak temperature",
            "derived/heat_share_top": "Share of heat upward",
            "derived/reynolds": "Reynolds number"}
NUSSELT_WAYS = {"bottom": "at the bottom wall", "top": "at the top wall",
                "volume": "from the heat flux in the volume", "dissipation": "from the dissipation",
                "thermal_dissipation": "from the thermal dissipation"}
WORDS = {"resolved": ("Resolved", "good"), "under_resolved": ("Under-resolved", "bad"),
         "stationary": ("Stationary", "good"), "drifting": ("Not stationary", "bad")}
CHECK = re.compile(r"\s*(.+?)\s+(\S+)\s+limit (\S+)\s+(.*)")


def _card(name: str, value: object, mood: str = "") -> Markup:
    return tag("div", tag("span", name), tag("strong", value), class_=f"card {mood}".strip())


def _case_line(run: Run) -> str:
    case = run.settings
    if not case:
        return ""
    return (f"Ra = {scientific(case['rayleigh'])}, Pr = {case['prandtl']:g}, heated "
            f"{'internally' if run.heated_internally else 'from below'}, "
            f"{case['walls'].replace('_', '-')} walls, box {case['lx']:g} × {case['ly']:g}, "
            f"grid {case['nx']:g} × {case['ny']:g} × {case['nz']:g}.")


def _progress(run: Run) -> Markup:
    summary = run.summary
    status = summary.get("status")
    if status is None:
        return Markup()
    text = f"Status: {status}"
    if isinstance(summary.get("time"), (int, float)):
        text += f", at t = {summary['time']:g}"
    if summary.get("made_by"):
        text += f", made by {summary['made_by']}"
    cause = summary.get("error") or summary.get("stop_reason")
    return tag("p", text + (f" ({cause})." if cause else "."),
               class_="alert" if status == "diverged" else "")


def _check_row(line: str) -> Markup:
    found = CHECK.fullmatch(line)
    if not found:
        return tag("tr", tag("td", line, colspan="4"))
    return row(*found.groups(), class_="failed" if found[4].startswith(("FAILS", "narrow")) else "")


def _averages(run: Run) -> Markup:
    statistics = run.statistics
    header = statistics.header
    headlines = INTERNAL if run.heated_internally else FROM_BELOW
    cards = [_card(name, statistics.estimate(path)) for path, name in headlines.items()]
    cards += [_card("Grid", *WORDS.get(header["resolution"], ("Not checked", "open"))),
              _card("In time", *WORDS.get(header["stationarity"], ("Too short to tell", "open")))]
    window = (f"Averages over t = {header['first_time']:g} to {header['last_time']:g} "
              f"(samples: {header['samples']}, blocks: {header['blocks']})"
              f"{', folded about the mid-plane' if header['folded'] else ''}. ")
    window += ("± is one standard error." if statistics.estimate("derived/reynolds").error >= 0
               else "There are too few blocks for errors.")
    headline, *checks = header["resolution_text"].splitlines()
    parts = [tag("div", *cards, class_="cards"), tag("p", window),
             tag("ul", tag("li", headline), tag("li", header["stationarity_text"]))]
    rows = [_check_row(line) for line in checks]
    parts.append(tag("details", tag("summary", "Checks of the grid and the box"),
                     table(["check", "value", "limit", "outcome"], rows, class_="checks"),
                     open="open" if header["resolution"] == "under_resolved" else ""))
    if not run.heated_internally:
        ways = [row(way, statistics.estimate(f"derived/nusselt_{name}"))
                for name, way in NUSSELT_WAYS.items()]
        parts.append(tag("details", tag("summary", "The Nusselt number five ways"),
                         table(["measured", "Nu"], ways)))
    return joined(parts)


def verdict(run: Run, is_alone: bool) -> Markup:
    return tag(
        "article", "" if is_alone else tag("h3", run.label), tag("p", _case_line(run)),
        _progress(run), *(tag("p", warning, class_="alert") for warning in run.warnings),
        _averages(run) if run.statistics.header else
        tag("p", "This run has taken no samples, so it has no averages and no verdict.",
            class_="alert"),
        tag("details", tag("summary", "case.ini"), tag("pre", run.case)) if run.case else "")
