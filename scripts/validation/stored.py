"""A stored run, read through rbc_post."""

import json
import math
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np


@dataclass(frozen=True)
class Estimate:
    """A value and its standard error. Arithmetic takes the errors as independent."""

    value: float
    error: float

    def __sub__(self, other: "Estimate") -> "Estimate":
        return Estimate(self.value - other.value, math.hypot(self.error, other.error))

    def __truediv__(self, other: "Estimate") -> "Estimate":
        ratio = self.value / other.value
        return Estimate(ratio, math.hypot(self.error, ratio * other.error) / abs(other.value))

    def __abs__(self) -> "Estimate":
        return Estimate(abs(self.value), self.error)

    def __str__(self) -> str:
        if not math.isfinite(self.value):
            return "no value"
        if not self.error > 0:
            return f"{self.value:.3g}"
        digits = min(max(1 - math.floor(math.log10(self.error)), 0), 5)
        return f"{self.value:.{digits}f} ± {self.error:.{digits}f}".replace("-", "−")


class StoredRun:
    def __init__(self, directory: Path, post: str, scratch: Path) -> None:
        self.name = directory.name
        exported = scratch / f"{self.name}.h5"
        subprocess.run([post, "export", directory, exported], check=True, capture_output=True)
        self.file = h5py.File(exported, "r")
        self.z = self.file["z"][:]
        printed = subprocess.run([post, "summary", directory, "--json"], check=True,
                                 capture_output=True)
        self.summary: dict[str, Any] = json.loads(printed.stdout)

    def setting(self, name: str) -> float:
        return float(np.ravel(self.file.attrs[name])[0])

    def number(self, path: str) -> Estimate:
        if path not in self.file:
            return Estimate(math.nan, math.nan)
        return Estimate(float(self.file[path][()]), float(self.file[path + "_error"][()]))

    def at_node(self, path: str, node: int) -> Estimate:
        return Estimate(float(self.file[path][node]), float(self.file[path + "_error"][node]))

    def at_height(self, path: str, z: float) -> Estimate:
        return self.at_node(path, int(np.argmin(abs(self.z - z))))

    def centre(self, path: str) -> Estimate:
        return self.at_height(path, 0.5)

    def peak(self, path: str, margin: float = 0.02) -> Estimate:
        """Of the magnitude, at least `margin` from the walls."""
        size = np.where(abs(self.z - 0.5) <= 0.5 - margin, abs(self.file[path][:]), np.nan)
        return abs(self.at_node(path, int(np.nanargmax(size))))

    def score(self, closure: str, which: str) -> Estimate:
        return self.number(f"closures/{closure}/l2/{which}")

    def coefficient(self, closure: str, name: str) -> Estimate:
        return self.number(f"closures/{closure}/coefficients/{name}")
