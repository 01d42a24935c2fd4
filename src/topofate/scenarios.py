"""One level, environment and emission, run for chemicals whose properties have intervals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from topofate import checks
from topofate.checks import Floats
from topofate.environments import Environment
from topofate.fugacity import level1
from topofate.relations import HENRY, KOC, KOW, PRESSURE
from topofate.share_ranges import with_ranges
from topofate.steady_state import MEDIA, level2, level3
from topofate.user_columns import ENDS, HALF_LIVES, MELTING_POINT, MOLAR_MASS

_DIGITS = 6
# Far outside the domain a prediction can overflow a float, long after it has ceased to matter.
_LARGEST_LOG = 50


@dataclass(frozen=True)
class Scenario:
    """The question that is put for every chemical. Emissions are to air, water and soil."""

    level: int
    environment: Environment
    emission_kg_h: Sequence[float]
    seed: int = 0

    def __post_init__(self) -> None:
        if isinstance(self.level, bool) or self.level not in (1, 2, 3):
            raise ValueError(f"level is {self.level!r}, but must be 1, 2 or 3")
        if not isinstance(self.seed, int | np.integer) or self.seed < 0:
            raise ValueError(f"seed is {self.seed!r}, but must be a whole number, zero or more")
        if checks.as_floats("emission_kg_h", self.emission_kg_h).shape != (3,):
            raise ValueError(
                f"emission_kg_h is {self.emission_kg_h!r}, but must be three: air, water, soil"
            )
        for medium, emission in zip(MEDIA, self.emission_kg_h, strict=False):
            checks.not_negative(f"the emission to {medium}", emission)
        checks.positive("the sum of the emissions", np.sum(self.emission_kg_h, dtype=float))

    @property
    def properties(self) -> tuple[str, ...]:
        """The properties that the fate depends on."""
        return (HENRY, KOC, KOW, PRESSURE) if self.level == 3 else (HENRY, KOC, KOW)

    @property
    def results(self) -> tuple[str, ...]:
        """The names of the results; each also has a `_low` and a `_high`."""
        compartments = MEDIA if self.level == 3 else self.environment.names
        ordered = sorted(compartments, key=lambda c: MEDIA.index(c) if c in MEDIA else len(MEDIA))
        return (*(f"{name}_percent" for name in ordered), *("persistence_h",) * (self.level > 1))

    def run(self, chemicals: Mapping[str, NDArray[Any]]) -> dict[str, Floats]:
        """Each result with its range, from columns named as screening names them."""

        def fate(rows: NDArray[np.intp], drawn: Mapping[str, Floats]) -> Floats:
            exact = (MOLAR_MASS, MELTING_POINT, *HALF_LIVES.values())
            logs = {name: np.clip(drawn[name], -_LARGEST_LOG, _LARGEST_LOG) for name in drawn}
            return self._solve(logs | {name: chemicals[name][rows, None] for name in exact})

        intervals = {
            p: (chemicals[p], chemicals[f"{p}_low"], chemicals[f"{p}_high"])
            for p in self.properties
        }
        ranges = [*map(_rounded, with_ranges(fate, intervals, self.seed))]
        return {
            name + end: values[:, at]
            for at, name in enumerate(self.results)
            for end, values in zip(ENDS, ranges, strict=True)
        }

    def _solve(self, chemical: Mapping[str, Floats]) -> Floats:
        inputs: dict[str, Any] = {
            "molar_mass_g_mol": chemical[MOLAR_MASS],
            "henry_pa_m3_mol": 10 ** chemical[HENRY],
            "log_kow": chemical[KOW],
            "log_koc_l_kg": chemical[KOC],
        }
        if self.level == 1:
            state = level1(self.environment, **inputs)
            results = {}
        else:
            inputs["half_lives_h"] = {m: chemical[column] for m, column in HALF_LIVES.items()}
            # Shares and persistence depend only on the ratios of the emissions.
            air, water, soil = np.divide(self.emission_kg_h, np.max(self.emission_kg_h))
            if self.level == 2:
                state = steady = level2(self.environment, **inputs)
            else:
                state = steady = level3(
                    self.environment,
                    **inputs,
                    vapour_pressure_pa=10 ** chemical[PRESSURE],
                    melting_point_c=chemical[MELTING_POINT],
                    emission_kg_h=(air, water, soil),
                )
            results = {"persistence_h": steady.persistence_h}
        shares = np.moveaxis(state.mass_percent, -1, 0)
        results |= {
            f"{name}_percent": share for name, share in zip(state.names, shares, strict=True)
        }
        return np.stack([results[name] for name in self.results], axis=1)


def _rounded(values: Floats) -> Floats:
    """To six significant digits, so that machines and spellings agree on every digit."""
    scale = 10.0 ** (_DIGITS - 1 - np.floor(np.log10(np.maximum(values, 1e-290))))
    return np.asarray(np.round(values * scale) / scale)
