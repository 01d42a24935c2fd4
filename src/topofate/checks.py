"""Refuse numbers that are not physical, naming the argument, the value and the row."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


def finite(name: str, values: ArrayLike) -> Floats:
    """The values as floats, none of them missing or infinite."""
    array = as_floats(name, values)
    require(name, array, np.isfinite(array), "a finite number")
    return array


def positive(name: str, values: ArrayLike) -> Floats:
    """The values as finite floats above zero."""
    array = finite(name, values)
    require(name, array, array > 0, "above zero")
    return array


def not_negative(name: str, values: ArrayLike) -> Floats:
    """The values as finite floats of zero or more."""
    array = finite(name, values)
    require(name, array, array >= 0, "zero or more")
    return array


def fraction(name: str, values: ArrayLike) -> Floats:
    """The values as floats from 0 to 1."""
    array = finite(name, values)
    require(name, array, (array >= 0) & (array <= 1), "a fraction from 0 to 1")
    return array


def as_floats(name: str, values: ArrayLike) -> Floats:
    """The values as floats, which may be missing or infinite."""
    try:
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be numeric: {error}") from None


def require(name: str, array: Floats, passed: NDArray[np.bool_], rule: str) -> None:
    """Raise for the first value that has not passed."""
    if not passed.all():
        first = tuple(np.argwhere(~np.atleast_1d(passed))[0])
        where = f" in row {first[0] + 1}" if array.ndim else ""
        raise ValueError(f"{name} is {np.atleast_1d(array)[first]:g}{where}, but must be {rule}")
