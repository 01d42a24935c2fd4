"""Carry intervals of the properties into ranges of their fate, by Monte Carlo."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from topofate.checks import Floats

DRAWS = 400

_Z_95 = NormalDist().inv_cdf(0.975)
_ROWS_AT_ONCE = 50  # so that the arrays stay in the processor's cache

#: A value with the low and high ends of its 95 % interval, one of each for every chemical.
Interval = tuple[Floats, Floats, Floats]
#: Takes row numbers and properties of shape (rows, draws); gives (rows, results, draws).
Fate = Callable[[NDArray[np.intp], Mapping[str, Floats]], Floats]


@lru_cache(maxsize=8)
def _deviates(count: int, seed: int) -> Floats:
    """A Latin hypercube: each property meets every part of the normal curve once."""
    strata = [NormalDist().inv_cdf((draw + 0.5) / DRAWS) for draw in range(DRAWS)]
    return np.random.default_rng(seed).permuted(np.tile(strata, (count, 1)), axis=1)


def with_ranges(fate: Fate, intervals: Mapping[str, Interval], seed: int = 0) -> Interval:
    """Each result at the properties' values, and the 2.5 % and 97.5 % points of its draws.

    The errors are taken as independent, and as normal on each side of the value. Every chemical
    meets the same draws, so its range does not depend on its position or on the other rows.
    A range is widened to hold the result itself, which can lie at a share's peak.

    Examples
    --------
    >>> x = (np.array([5.0]), np.array([4.0]), np.array([6.0]))
    >>> doubled = with_ranges(lambda rows, drawn: 2 * drawn["x"][:, None], {"x": x})
    >>> [end.round(1).item() for end in doubled]
    [10.0, 8.0, 12.0]
    """
    values, lows, highs = np.moveaxis(np.array(list(intervals.values())), 1, 0)[..., None]
    central = fate(np.arange(values.shape[1]), dict(zip(intervals, values, strict=True)))[..., 0]
    low, high = central.copy(), central.copy()
    steps = _deviates(len(intervals), seed)[:, None, :] / _Z_95
    uncertain = np.flatnonzero((highs > lows).any(axis=(0, 2)))
    tail = round(0.025 * DRAWS)
    for start in range(0, len(uncertain), _ROWS_AT_ONCE):
        rows = uncertain[start : start + _ROWS_AT_ONCE]
        value = values[:, rows]
        drawn = value + steps * np.where(steps < 0, value - lows[:, rows], highs[:, rows] - value)
        results = np.sort(fate(rows, dict(zip(intervals, drawn, strict=True))))
        low[rows] = np.minimum(central[rows], results[..., tail - 1 : tail + 1].mean(axis=-1))
        high[rows] = np.maximum(central[rows], results[..., -tail - 1 : 1 - tail].mean(axis=-1))
    return central, low, high
