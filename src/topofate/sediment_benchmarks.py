"""The US EPA's 2003 sediment benchmarks for PAH mixtures, as they are shipped in data/raw/."""

import math
from collections.abc import Mapping

import pandas as pd

from topofate.datasets import read_raw
from topofate.sediment import Benchmark, ToxicUnits, toxic_units


def pah_benchmarks() -> tuple[Benchmark, ...]:
    """The 18 parent PAHs and 16 alkylated groups of EPA-600-R-02-013.

    The values come from a secondary copy, which lacks the three alkylated fluorenes and the
    saturation limits of indeno[1,2,3-cd]pyrene and of every alkylated group.
    """
    limits = ["benchmark_ug_g_oc", "maximum_ug_g_oc"]
    table = read_raw(
        "sediment_benchmarks/pah_benchmarks", text=["synonym"], numbers=limits, key="name"
    )
    return tuple(
        Benchmark(
            row.name,
            _known(row.benchmark_ug_g_oc),
            _known(row.maximum_ug_g_oc),
            synonyms=(row.synonym,) if row.synonym else (),
        )
        for row in table.itertuples()
    )


def pah_toxic_units(
    concentrations_ug_g: Mapping[str, float] | pd.Series, organic_carbon_fraction: float
) -> ToxicUnits:
    """The toxic units of the PAHs in a sediment sample, for teaching and not for regulatory use.

    The total is Σ min(C / f_oc, saturation) / benchmark (US EPA 2003, EPA-600-R-02-013), with
    each concentration C in µg per gram of dry sediment and f_oc as a fraction (0.02 for 2 %). An
    alkylated PAH is given as the sum of its group: the two methylnaphthalenes as
    ``"C1-naphthalenes"``.

    Raises
    ------
    ValueError
        For an unknown name, a negative concentration, or a carbon fraction outside 0 to 1.

    Examples
    --------
    >>> result = pah_toxic_units({"pyrene": 7.0, "Benzo(a)pyrene": 4.8, "C1-fluorenes": 1}, 0.02)
    >>> round(result.total, 2), result.left_out, result.is_lower_bound
    (0.75, ('C1-fluorenes',), True)
    """
    return toxic_units(concentrations_ug_g, organic_carbon_fraction, pah_benchmarks())


def _known(value: float) -> float | None:
    return None if math.isnan(value) else float(value)
