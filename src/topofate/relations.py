"""Properties that follow from others: one of H, P and S by Henry's law; Koc and BCF from Kow."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from topofate.checks import Floats, as_floats, require

#: Base 10, for the pure substance as it is at 25 °C.
PROPERTIES = KOW, SOLUBILITY, PRESSURE, HENRY, KOC, BCF = (
    "log_kow",
    "log_solubility_mol_l",
    "log_vapour_pressure_pa",
    "log_henry_pa_m3_mol",
    "log_koc_l_kg",
    "log_bcf_l_kg",
)
MELTING = "melting_point_c"
#: The names of the ways in which a value can be estimated. Users store them: keep them stable.
SOURCES = ("gaussian process", "from Kow", "from H = P/S")

#: log H = log P − log S − 3, because S is per litre and H per cubic metre.
LOG_LITRES_PER_M3 = 3.0
Z_95 = 1.96
#: Above this, uptake by fish levels off and a straight line overestimates it.
HIGHEST_LOG_KOW_FOR_BCF = 6.0


@dataclass(frozen=True)
class Estimates:
    """The properties of some chemicals, filled in from the best evidence to the weakest.

    Each array in `ends` has three rows: the values, and the low and high ends of their intervals.
    """

    ends: dict[str, Floats]
    sources: dict[str, NDArray[Any]]
    melting_point_c: Floats

    @classmethod
    def known(cls, known: Mapping[str, ArrayLike], count: int) -> "Estimates":
        """Start from known values, given as :meth:`topofate.model.Model.predict` describes."""
        allowed = [MELTING, *(name + end for name in PROPERTIES for end in ("", "_low", "_high"))]
        columns = {name: np.full(count, np.nan) for name in allowed}
        for name, values in known.items():
            if name not in columns:
                raise ValueError(f"{name!r} is none of {', '.join([*PROPERTIES, MELTING])}")
            columns[name] = column = as_floats(name, values)
            if column.shape != (count,):
                raise ValueError(f"{name} has {column.size} values, but {count} are needed")
            require(name, column, ~np.isinf(column), "finite, or NaN if unknown")
        ends, sources = {}, {}
        for name in PROPERTIES:
            value, low, high = (columns[name + end] for end in ("", "_low", "_high"))
            require(name, value, ~((value < low) | (value > high)), "inside its interval")
            ends[name] = np.array([value, np.fmin(low, value), np.fmax(high, value)])
            ends[name][:, np.isnan(value)] = np.nan
            sources[name] = np.where(np.isnan(value), "", "known").astype(object)
        return cls(ends, sources, columns[MELTING])

    def _value_and_half_width(self, name: str) -> tuple[Floats, Floats]:
        value, low, high = self.ends[name]
        return value, (high - low) / 2

    def fill(self, name: str, value: Floats, half_width: Floats, source: str) -> None:
        """Fill the gaps of a property. Rounding hides the last bits, which vary with the batch."""
        gaps = np.isnan(self.ends[name][0]) & ~np.isnan(value)
        ends = np.array([value, value - half_width, value + half_width])
        self.ends[name][:, gaps] = ends[:, gaps].round(3) + 0.0
        self.sources[name][gaps] = source

    def fill_from_henrys_law(self) -> None:
        """Where two of H, P and S are there, H = P/S gives the third. Errors add in squares."""
        (s, ds), (p, dp), (h, dh) = map(self._value_and_half_width, (SOLUBILITY, PRESSURE, HENRY))
        self.fill(HENRY, p - s - LOG_LITRES_PER_M3, np.hypot(dp, ds), SOURCES[2])
        self.fill(PRESSURE, h + s + LOG_LITRES_PER_M3, np.hypot(dh, ds), SOURCES[2])
        self.fill(SOLUBILITY, p - h - LOG_LITRES_PER_M3, np.hypot(dp, dh), SOURCES[2])

    def fill_koc(
        self, line: Mapping[str, Any], counts: Mapping[str, Floats], extra: Floats | float
    ) -> None:
        """Koc by a least-squares fit on Kow: its prediction interval, widened by Kow's own."""
        log_kow, kow_half_width = self._value_and_half_width(KOW)
        x = np.array([np.ones_like(log_kow), log_kow, *(counts[n] for n in line["descriptors"])])
        leverage = np.einsum("in,ij,jn->n", x, np.array(line["inverse_moments"]), x)
        own = line["t_95"] * line["standard_error"] * np.sqrt(1 + leverage)
        half_width = np.sqrt(own**2 + (line["coefficients"][1] * kow_half_width) ** 2 + extra**2)
        self.fill(KOC, np.array(line["coefficients"]) @ x, half_width, SOURCES[1])

    def fill_bcf(self, line: Mapping[str, Any], error: Floats | float) -> None:
        """BCF by a published line on Kow, whose root-mean-square `error` is known."""
        log_kow, kow_half_width = self._value_and_half_width(KOW)
        half_width = np.hypot(Z_95 * error, line["slope"] * kow_half_width)
        self.fill(BCF, line["intercept"] + line["slope"] * log_kow, half_width, SOURCES[1])

    def columns(self) -> dict[str, NDArray[Any]]:
        """Each property with its ``_low``, ``_high`` and ``_source``, and a ``warning``."""
        columns: dict[str, NDArray[Any]] = {}
        for name, ends in self.ends.items():
            columns |= dict(zip((name, f"{name}_low", f"{name}_high"), ends, strict=True))
            columns[f"{name}_source"] = self.sources[name]
        doubtful = (columns[KOW] > HIGHEST_LOG_KOW_FOR_BCF) & (self.sources[BCF] == SOURCES[1])
        warning = f"log Kow is above {HIGHEST_LOG_KOW_FOR_BCF:g}, where the BCF may be too high"
        return columns | {"warning": np.where(doubtful, warning, "").astype(object)}
