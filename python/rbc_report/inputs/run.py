"""Everything that the report reads from one output directory."""
from __future__ import annotations

import configparser
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any, Callable, TypeVar

import numpy as np

from ..chart import Array
from ..errors import FileError, InputError, ReportError
from .statistics import Statistics

MOST_ROWS = 4000  # Of a time series.
Parsed = TypeVar("Parsed")


def _columns(text: str) -> dict[str, Array]:
    """Of a CSV file of numbers. A running job may be in the middle of the last row."""
    lines = text.split("\n")[:-1]
    if len(lines) < 2:
        return {}
    kept = np.unique(np.linspace(1, len(lines) - 1, MOST_ROWS).round().astype(int))
    names = lines[0].strip().split(",")
    table = np.loadtxt([lines[row] for row in kept], delimiter=",", ndmin=2)
    if table.shape[1] != len(names):
        raise ValueError("its rows do not match its header")
    return dict(zip(names, table.T))


def _json_object(text: str) -> dict[str, Any]:
    found = json.loads(text)
    if not isinstance(found, dict):
        raise ValueError("it is not a JSON object")
    return found


def _flow_settings(case: str) -> dict[str, Any]:
    """Under the names that statistics.h5 gives them."""
    parser = configparser.ConfigParser(interpolation=None, strict=False,
                                       inline_comment_prefixes=["#"])
    parser.read_string(case)
    numbers = {"physics": ["rayleigh", "prandtl"], "domain": ["lx", "ly"],
               "grid": ["nx", "ny", "nz"]}
    return {"heating": parser.get("physics", "heating"), "walls": parser.get("walls", "velocity"),
            **{key: parser.getfloat(section, key)
               for section in numbers for key in numbers[section]}}


def _export(directory: Path, options: list[str], file: Path) -> None:
    program = os.environ.get("RBC_POST", "rbc_post")
    command = [program, "export", *options, "--", str(directory), str(file)]
    try:
        done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    except OSError as error:
        raise FileError(f"cannot start {program}, which averages the blocks of {directory}: "
                        f"{error.strerror}. Set RBC_POST to its path.") from error
    if done.returncode != 0:
        kind = {2: InputError, 4: FileError}.get(done.returncode, ReportError)
        raise kind(done.stderr.strip() or f"{program} ended with status {done.returncode}")
    sys.stderr.write(done.stderr)


class Run:
    def __init__(self, directory: Path, label: str, export_options: list[str],
                 scratch: Path) -> None:
        """`scratch` is a free file name, for averages that rbc_post has to make."""
        if not directory.is_dir():
            raise FileError(f"{directory} is not a directory; give the output directory of a run")
        if not any((directory / name).exists()
                   for name in ("statistics.h5", "blocks", "timeseries.csv")):
            raise FileError(f"{directory} is not the output directory of a run: "
                            "it has no statistics.h5, blocks/ or timeseries.csv")
        self.directory = directory
        self.label = label
        self.warnings: list[str] = []
        self.statistics = Statistics(self._averages(export_options, scratch))
        self.case = self._read("case.ini", str) or ""
        self.settings = self.statistics.header or self._read("case.ini", _flow_settings) or {}
        self.summary = self._read("summary.json", _json_object) or {}
        self.series = self._read("timeseries.csv", _columns) or {}
        self.rans_profiles = self._read("rans.csv", _columns) or {}
        self.rans = self._read("rans.json", _json_object) or {}

    def warn(self, text: str) -> None:
        """Of a fault that costs some figures, and leaves the rest sound."""
        if text not in self.warnings:
            self.warnings.append(text)
            print(f"rbc_report: {text}", file=sys.stderr)

    @property
    def heated_internally(self) -> bool:
        return self.settings.get("heating") == "internal"

    def thermal_layer(self, wall: str) -> float:
        """Its thickness, or a stand-in that frames a plot where the flow has no thin layer."""
        thickness = self.statistics.estimate(f"derived/boundary_layers/thermal_{wall}").value
        return thickness if 0 < thickness < 0.4 else 0.1

    @property
    def layer_edge(self) -> float:
        """The height of the edge of the unstable thermal boundary layer."""
        if self.heated_internally:
            return 1 - self.thermal_layer("top")
        return self.thermal_layer("bottom")

    def _averages(self, export_options: list[str], scratch: Path) -> Path | None:
        stored = self.directory / "statistics.h5"
        if not export_options and stored.exists():
            return stored
        if not export_options and not any(self.directory.glob("blocks/*.h5")):
            return None
        _export(self.directory, export_options, scratch)
        return scratch

    def _read(self, name: str, parse: Callable[[str], Parsed]) -> Parsed | None:
        path = self.directory / name
        try:
            return parse(path.read_text(encoding="utf-8", errors="replace"))
        except FileNotFoundError:
            return None
        except (OSError, ValueError, configparser.Error) as error:
            self.warn(f"{path} is left out, since it cannot be read: {error}")
            return None
