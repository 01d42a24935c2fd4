"""Equilibrium partitioning: from a limit in water to a limit in sediment, and toxic units."""

import difflib
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from topofate import checks
from topofate.checks import Floats

_SODIUM_CHLORIDE_G_MOL = 58.44
_MICROGRAMS_IN_A_GRAM = 1e6


def sediment_limit_ug_g_oc(log_koc_l_kg: ArrayLike, water_limit_ug_l: ArrayLike) -> Floats:
    """The concentration on organic carbon (µg/g) at which pore water reaches a limit (µg/L).

    It is Koc · limit / 1000 (Kadeg, Pavlou and Duxbury 1986, section 1). Multiply it by the
    organic carbon fraction for µg per gram of dry sediment.

    Examples
    --------
    >>> float(sediment_limit_ug_g_oc(5.0, 150))
    15000.0
    """
    koc_l_kg = 10 ** checks.finite("log_koc_l_kg", log_koc_l_kg)
    return np.asarray(koc_l_kg * checks.positive("water_limit_ug_l", water_limit_ug_l) / 1000)


def salting_out_factor(salinity_g_kg: ArrayLike, setschenow_l_mol: ArrayLike) -> Floats:
    """How many times less soluble a chemical is in salt water, and so how much larger its Koc.

    Setschenow's equation is log(S_fresh / S_salt) = Ks · c (Kadeg et al. 1986, section 4.3.1).
    The molarity c counts all salt as sodium chloride and a kilogram of water as a litre, which
    is good enough up to the salinity of the sea. A negative Ks means salting in.

    Examples
    --------
    >>> round(float(salting_out_factor(35, 0.2)), 2)
    1.32
    """
    salt_mol_l = checks.not_negative("salinity_g_kg", salinity_g_kg) / _SODIUM_CHLORIDE_G_MOL
    return np.asarray(10 ** (checks.finite("setschenow_l_mol", setschenow_l_mol) * salt_mol_l))


@dataclass(frozen=True)
class Benchmark:
    """One member of a mixture whose effects add up.

    Attributes
    ----------
    benchmark_ug_g_oc
        The concentration on organic carbon that makes one toxic unit; None if it is not known.
    maximum_ug_g_oc
        The concentration at which pore water is saturated; None if it is not known.
    synonyms
        Other names that a sample may use.
    """

    name: str
    benchmark_ug_g_oc: float | None
    maximum_ug_g_oc: float | None = None
    synonyms: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        limits = {"benchmark": self.benchmark_ug_g_oc, "maximum": self.maximum_ug_g_oc}
        for what, value in limits.items():
            if value is not None:
                checks.positive(f"the {what} of {self.name}", value)


@dataclass(frozen=True, eq=False)
class ToxicUnits:
    """A sample's toxic units, made by :func:`toxic_units`. Print it for a summary.

    Attributes
    ----------
    total
        The sum. Above 1, the sediment may harm the animals that live in it.
    left_out
        Members that are in the sample but not in the sum, because they have no benchmark.
    not_measured
        Members of the mixture that the sample does not give.
    table
        One row for each member in the sum, the largest first: ``concentration_ug_g``,
        ``concentration_ug_g_oc``, ``benchmark_ug_g_oc``, ``capped`` and ``toxic_units``.
    """

    total: float
    left_out: tuple[str, ...]
    not_measured: tuple[str, ...] = field(repr=False)
    table: pd.DataFrame = field(repr=False)

    @property
    def is_lower_bound(self) -> bool:
        """Whether part of the mixture is missing from the sum."""
        return bool(self.left_out or self.not_measured)

    def __str__(self) -> str:
        if self.total > 1:
            verdict = "above 1, so the sediment may be toxic"
        elif self.is_lower_bound:
            verdict = "not above 1, but an incomplete sum cannot clear the sediment"
        else:
            verdict = "not above 1, so the benchmark is met"
        bound = " (a lower bound)" if self.is_lower_bound else ""
        lines = [f"Sum of toxic units: {self.total:.3g}{bound}; {verdict}."]
        if capped := list(self.table.index[self.table["capped"]]):
            lines.append(f"Capped at saturation: {'; '.join(capped)}.")
        if self.left_out:
            lines.append(f"Left out for want of a benchmark: {'; '.join(self.left_out)}.")
        if self.not_measured:
            lines.append(f"Not measured: {len(self.not_measured)} of the mixture's members.")
        return "\n".join(lines)


def toxic_units(
    concentrations_ug_g: Mapping[str, float] | pd.Series,
    organic_carbon_fraction: float,
    benchmarks: Iterable[Benchmark],
) -> ToxicUnits:
    """Add up a sediment sample's toxic units: Σ min(C / f_oc, maximum) / benchmark.

    The rule is that of the US EPA (2003) for PAH mixtures, after Di Toro and McGrath (2000).
    :func:`topofate.sediment_benchmarks.pah_toxic_units` calls it with the EPA's values.

    Parameters
    ----------
    concentrations_ug_g
        µg per gram of dry sediment (the same as mg/kg), by name. Case, brackets, commas, spaces
        and hyphens in a name do not matter.
    organic_carbon_fraction
        Grams of organic carbon per gram of dry sediment: 0.02 for 2 %.
    benchmarks
        Every member of the mixture, with or without a known benchmark.

    Raises
    ------
    ValueError
        For an empty sample, an unknown or repeated name, a concentration that is negative or not
        a number, or a carbon fraction that is not above 0 and at most 1.

    Examples
    --------
    >>> members = [Benchmark("a", 100), Benchmark("b", 400, maximum_ug_g_oc=200)]
    >>> print(toxic_units({"a": 1.5, "b": 10}, 0.02, members))
    Sum of toxic units: 1.25; above 1, so the sediment may be toxic.
    Capped at saturation: b.
    """
    carbon = _number("organic_carbon_fraction", organic_carbon_fraction)
    if not 0 < carbon <= 1:
        raise ValueError(
            f"organic_carbon_fraction is {carbon:g}, but must be above 0 and at most 1 "
            "(write 2 % as 0.02)"
        )
    members = list(benchmarks)
    sample = _identified(concentrations_ug_g, members)
    rows = []
    for member, dry_ug_g in sample.items():
        if member.benchmark_ug_g_oc is not None:
            on_carbon = dry_ug_g / carbon
            # Beyond saturation, more of a chemical in the sediment adds none to the pore water.
            active = min(on_carbon, member.maximum_ug_g_oc or np.inf)
            limit = member.benchmark_ug_g_oc
            rows.append(
                (member.name, dry_ug_g, on_carbon, limit, active < on_carbon, active / limit)
            )
    numbers = ["concentration_ug_g", "concentration_ug_g_oc", "benchmark_ug_g_oc"]
    table = pd.DataFrame(rows, columns=["name", *numbers, "capped", "toxic_units"])
    table = table.astype({"capped": bool, "toxic_units": float}).set_index("name")
    return ToxicUnits(
        total=float(table["toxic_units"].sum()),
        left_out=tuple(m.name for m in sample if m.benchmark_ug_g_oc is None and sample[m] > 0),
        not_measured=tuple(m.name for m in members if m not in sample),
        table=table.sort_values("toxic_units", ascending=False, kind="stable"),
    )


def _identified(
    concentrations_ug_g: Mapping[str, float] | pd.Series, members: list[Benchmark]
) -> dict[Benchmark, float]:
    known: dict[str, Benchmark] = {}
    for member in members:
        for spelling in {_plain(name) for name in (member.name, *member.synonyms)}:
            if spelling in known:
                raise ValueError(f"{member.name!r} and {known[spelling].name!r} share a name")
            known[spelling] = member

    sample: dict[Benchmark, float] = {}
    for name, value in concentrations_ug_g.items():
        if (found := known.get(_plain(name))) is None:
            raise ValueError(_unknown(name, known))
        if found in sample:
            raise ValueError(f"the sample gives {found.name} twice, the second time as {name!r}")
        sample[found] = _number(label := f"the concentration of {name}", value)
        if not 0 <= sample[found] <= _MICROGRAMS_IN_A_GRAM:
            rule = "zero or more" if sample[found] < 0 else "at most 1e6 µg/g, the pure chemical"
            raise ValueError(f"{label} is {sample[found]:g}, but must be {rule}")
    if not sample:
        raise ValueError("the sample is empty: give at least one concentration")
    return sample


def _plain(name: object) -> str:
    return re.sub(r"[\W_]", "", str(name).casefold())


def _unknown(name: object, known: Mapping[str, Benchmark]) -> str:
    # A near miss is offered, never taken: isomers differ by one letter.
    if near := difflib.get_close_matches(_plain(name), known, n=3, cutoff=0.75):
        hint = "the nearest are " + "; ".join(dict.fromkeys(known[key].name for key in near))
    else:
        hint = "they are " + "; ".join(dict.fromkeys(member.name for member in known.values()))
    return f"{name!r} is not among the names with benchmarks; {hint}"


def _number(name: str, value: float) -> float:
    array = checks.finite(name, value)
    if array.ndim:
        raise ValueError(f"{name} must be one number, not {value!r}")
    return float(array)
