"""Write a result table as CSV, so that no text in it becomes a formula in a spreadsheet."""

import csv
import re
from typing import Any, TextIO

import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@")
_ESCAPED_STARTS = tuple(f"'{start}" for start in _FORMULA_STARTS)
_SIGNED_NUMBER = re.compile(r"[-+](\d+([.,]\d+)*[.,]?|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)
_ROWS_AT_ONCE = 10_000


def write_csv(table: pd.DataFrame, file: TextIO) -> None:
    """Write the table without its index, to a file that was opened with ``newline=""``."""
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(map(escaped, table.columns))
    for start in range(0, len(table), _ROWS_AT_ONCE):  # pandas's to_csv takes twice as long
        part = table.iloc[start : start + _ROWS_AT_ONCE]
        writer.writerows(zip(*(_cells(column) for _, column in part.items()), strict=True))


def escaped(cell: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would run.

    >>> [escaped(cell) for cell in ("=1+1", "-1.5", -1.5, "benzene")]
    ["'=1+1", '-1.5', -1.5, 'benzene']
    """
    if not isinstance(cell, str) or not (text := cell.lstrip()).startswith(_FORMULA_STARTS):
        return cell
    return cell if _SIGNED_NUMBER.fullmatch(cell) else f"'{text}"


def unescaped(cell: str) -> str:
    """Take the apostrophe of :func:`escaped` off again, when a result is read as a list."""
    return cell[1:] if cell.startswith(_ESCAPED_STARTS) else cell


def _cells(column: pd.Series) -> list[str]:
    if column.dtype == float:
        return ["" if value != value else f"{value:.15g}" for value in column.tolist()]
    cells = column.astype(object).where(column.notna(), "").tolist()
    return [escaped(str(cell)) for cell in cells]
