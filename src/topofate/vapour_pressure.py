"""Vapour pressure at one temperature from what is known at others, for liquids and solids."""

import numpy as np
from numpy.typing import ArrayLike

from topofate import checks
from topofate.checks import Floats


def fugacity_ratio(
    melting_point_k: ArrayLike, temperature_k: ArrayLike, *, fusion_entropy_over_r: float = 6.79
) -> Floats:
    """A solid's vapour pressure or solubility over that of its subcooled liquid.

    F = exp[−(ΔS/R)·(Tm/T − 1)] below the melting point Tm, and 1 above it (İşeri 1986, eq. 2.75).
    The default entropy of fusion ΔS is Walden's, 56.5 J/(mol K), which suits rigid molecules.

    Examples
    --------
    >>> fugacity_ratio(melting_point_k=[278.65, 413.15], temperature_k=298.15).round(3).tolist()
    [1.0, 0.073]
    """
    melting = checks.positive("melting_point_k", melting_point_k)
    excess = melting / checks.positive("temperature_k", temperature_k) - 1
    entropy = checks.not_negative("fusion_entropy_over_r", fusion_entropy_over_r)
    return np.asarray(np.exp(-entropy * np.maximum(excess, 0)))


def pressure_from_two_points(
    first: tuple[ArrayLike, ArrayLike],
    second: tuple[ArrayLike, ArrayLike],
    temperature_k: ArrayLike,
) -> Floats:
    """The pressure on the line of ln P against 1/T through two points (İşeri 1986, eq. 2.11).

    Each point is a temperature in K and a pressure; the result has the pressures' unit. It
    belongs to the state in which the points were measured: from a melt, it is the liquid's.

    Examples
    --------
    Fluorobenzene at 25 °C, in mm Hg (İşeri 1986, section 5.1.2):

    >>> pressure_from_two_points((292.76, 60), (303.56, 100), 298.16).round(2).item()
    77.82
    """
    inverse_1, inverse_2 = (1 / checks.positive("temperature", p[0]) for p in (first, second))
    pressure_1, pressure_2 = (checks.positive("pressure", p[1]) for p in (first, second))
    span = inverse_2 - inverse_1
    checks.require("the gap between the two temperatures", span, span != 0, "other than zero")
    weight = (1 / checks.positive("temperature_k", temperature_k) - inverse_1) / span
    return np.asarray(pressure_1 * (pressure_2 / pressure_1) ** weight)


def pressure_from_boiling_point_atm(
    boiling_point_k: ArrayLike, temperature_k: ArrayLike, melting_point_k: ArrayLike | None = None
) -> Floats:
    """The vapour pressure in atmospheres, by the Kistiakowsky equation of Mackay et al. (1982).

    ln P = −(4.4 + ln Tb)·[1.803 (Tb/T − 1) − 0.803 ln(Tb/T)] − 6.8 (Tm/T − 1), where the last
    term is for solids only (İşeri 1986, eq. 2.14). Without a melting point Tm the result is the
    liquid's. It is meant for hydrocarbons and their halides with a boiling point Tb above 100 °C.

    Examples
    --------
    Solid p-dibromobenzene at 25 °C, in mm Hg (İşeri 1986, section 5.1.2):

    >>> atmospheres = pressure_from_boiling_point_atm(492.16, 298.16, melting_point_k=360.16)
    >>> round(760 * atmospheres.item(), 4)
    0.0524
    """
    boiling = checks.positive("boiling_point_k", boiling_point_k)
    ratio = boiling / checks.positive("temperature_k", temperature_k)
    liquid = np.exp(-(4.4 + np.log(boiling)) * (1.803 * (ratio - 1) - 0.803 * np.log(ratio)))
    if melting_point_k is None:
        return np.asarray(liquid)
    return np.asarray(
        liquid * fugacity_ratio(melting_point_k, temperature_k, fusion_entropy_over_r=6.8)
    )
