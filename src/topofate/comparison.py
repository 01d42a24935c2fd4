"""Hold recomputed numbers against printed ones, and test the usual causes of a difference."""

import math
import re
from collections.abc import Iterator, Mapping
from decimal import Decimal, InvalidOperation
from typing import TypeAlias

import numpy as np
import pandas as pd

from topofate.checks import Floats

Table: TypeAlias = pd.Series | pd.DataFrame

COLUMNS = ["item", "printed", "recomputed", "tolerance", "verdict", "cause"]

_CAUSE = re.compile(r"(author|scan|misprint|method|unrecoverable): \S|unexplained")
# A misprint is claimed only if the match is this much closer than the error that it explains.
_CHANCE = 0.05


def compare(
    printed: Table,
    recomputed: Table,
    *,
    relative: float = 0,
    exact: bool = False,
    explain: Mapping[str, Table] | None = None,
    causes: Mapping[str, str] | None = None,
) -> pd.DataFrame:
    """Give each printed number a verdict and, if it differs, a cause.

    Parameters
    ----------
    printed
        Strings as printed, in the order of the print. Blank cells are skipped.
    recomputed
        Floats with the same labels.
    relative
        The tolerance is one unit in the last printed digit, or this share of the value if that
        is more. It can be 1 % at most.
    exact
        For counts, which have no tolerance.
    explain
        For each suspected cause, the values that it would lead to. It is claimed where they
        agree with the print.
    causes
        Causes that the chapter has shown otherwise, by item (``"row"`` or ``"row / column"``).

    Examples
    --------
    >>> printed = pd.Series({"a": "2.41", "b": "26.65", "c": "7.3"})
    >>> compare(printed, pd.Series({"a": 2.4085, "b": 20.652, "c": 7.0}))["cause"].tolist()
    ['', 'misprint: one digit, 6 for 0', 'unexplained']
    """
    if not 0 <= relative <= 0.01:
        raise ValueError(f"a relative tolerance must be from 0 to 0.01, not {relative}")
    explain, given = explain or {}, dict(causes or {})
    for cause in (*explain, *given.values()):
        if not _CAUSE.match(cause):
            raise ValueError(f"the cause {cause!r} does not start with a known kind")
    values = _aligned(recomputed, printed)
    suspects = {cause: _aligned(table, printed) for cause, table in explain.items()}

    rows = []
    for item, at, text in _cells(printed):
        unit = _last_digit(text, item)
        tolerance = 0 if exact else max(unit, relative * abs(float(text)))
        if _agrees(float(text), values[at], tolerance):
            rows.append((item, text, values[at], tolerance, "agrees", ""))
            continue
        shown = [c for c, table in suspects.items() if _agrees(float(text), table[at], tolerance)]
        cause = given.pop(item, shown[0] if shown else "")
        if not math.isfinite(values[at]) and not cause.startswith("unrecoverable"):
            raise ValueError(f"{item} is printed, but has no recomputed value")
        cause = cause or _misprint(text, values, at, unit, tolerance) or "unexplained"
        rows.append((item, text, values[at], tolerance, "differs", cause))
    if given:
        raise ValueError(f"causes are given for items that agree or do not exist: {list(given)}")
    return pd.DataFrame(rows, columns=COLUMNS)


def differences(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows of a comparison that differ from the print, by item and ready to show.

    Examples
    --------
    >>> rows = compare(pd.Series({"a": "2.41", "b": "7.3"}), pd.Series({"a": 2.4085, "b": 7.0}))
    >>> differences(rows).to_dict("index")
    {'b': {'printed': '7.3', 'recomputed': '7', 'cause': 'unexplained'}}
    """
    shown = rows.loc[rows["verdict"] == "differs", ["item", "printed", "recomputed", "cause"]]
    return shown.assign(recomputed=shown["recomputed"].map("{:.5g}".format)).set_index("item")


def _aligned(table: Table, printed: Table) -> Floats:
    if table.ndim != printed.ndim:
        raise ValueError("compare a Series with a Series, or a DataFrame with a DataFrame")
    for labels in (*table.axes, *printed.axes):
        if not labels.is_unique:
            raise ValueError(f"the label {labels[labels.duplicated()][0]!r} occurs twice")
    values: Floats = table.reindex_like(printed).to_numpy(dtype=float, na_value=np.nan)
    return values if values.ndim == 2 else values[:, None]


def _cells(printed: Table) -> Iterator[tuple[str, tuple[int, int], str]]:
    columns = [f" / {_label(c)}" for c in printed.columns] if printed.ndim == 2 else [""]
    cells = printed.to_numpy(dtype=object).reshape(len(printed), len(columns))
    for i, row in enumerate(printed.index):
        for j, column in enumerate(columns):
            if isinstance(cell := cells[i, j], str):
                if cell.strip():
                    yield _label(row) + column, (i, j), cell.strip()
            elif not pd.isna(cell):
                raise ValueError(f"{_label(row)}{column}: pass the printed {cell} as a string")


def _label(label: object) -> str:
    return " / ".join(map(str, label)) if isinstance(label, tuple) else str(label)


def _last_digit(text: str, item: str) -> float:
    try:
        return float(f"1e{int(Decimal(text).as_tuple().exponent)}")
    except (InvalidOperation, ValueError):
        raise ValueError(f"{item}: the printed {text!r} is not a number") from None


def _agrees(printed: float, value: float, tolerance: float) -> bool:
    # The factor keeps a gap of exactly one unit from hanging on binary rounding.
    return bool(abs(printed - value) <= tolerance * (1 + 1e-6))


def _misprint(text: str, values: Floats, at: tuple[int, int], unit: float, limit: float) -> str:
    """The slip of a typist or scanner that turns the right value into the printed one, if any."""
    printed, value = float(text), float(values[at])

    def matches(first: float, second: float, error: float) -> bool:
        closeness = max(2 * abs(first - second), unit)
        return _agrees(first, second, limit) and closeness <= _CHANCE * error

    if matches(printed, -value, 2 * abs(printed)):
        return "misprint: sign"
    if printed * value > 0:
        power = round(math.log10(printed / value))
        if power and matches(printed, value * 10.0**power, abs(printed)):
            return f"misprint: power of ten, {power:+d}"

    row, column = at
    error = min(abs(printed), abs(printed - value))
    for other in (row + 1, row - 1, row + 2, row - 2):
        if 0 <= other < len(values) and matches(printed, values[other, column], error):
            side = "below" if other > row else "above"
            return f"misprint: slid row, the value belongs {abs(other - row)} {side}"
    for other in (column + 1, column - 1):
        if 0 <= other < values.shape[1] and matches(printed, values[row, other], error):
            return "misprint: swapped columns"

    for position, digit in enumerate(text.lower().partition("e")[0]):
        if digit.isdigit():
            tries = [float(f"{text[:position]}{d}{text[position + 1 :]}") for d in range(10)]
            for right, mended in enumerate(tries):
                if matches(mended, value, abs(tries[1] - tries[0])):
                    return f"misprint: one digit, {digit} for {right}"
    return ""
