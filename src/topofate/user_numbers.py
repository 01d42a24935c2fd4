"""Read numbers as people type them, with a decimal point or comma, and never guess which."""

import math
import re
import unicodedata
from collections.abc import Iterable

# How programs write an empty cell. What people type ("n/a", "-") may mean more, so it is reported.
EMPTY = ("", "NA", "NaN", "nan", "#N/A", "NULL")
_PLAIN = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?", re.ASCII)


def _tidy(cell: str) -> str:
    """Make full-width digits, typeset minus signs and no-break spaces plain."""
    if cell.isascii() or re.search("[⁰¹²³⁴-⁹]", cell):  # 10³ must not become 103
        return cell
    return unicodedata.normalize("NFKC", cell).replace("−", "-").replace("–", "-")


def decimal_mark(cells: Iterable[str], delimiter: str = ",", logs: Iterable[str] = ()) -> str:
    """The decimal mark that a table's numbers show: ``"."``, ``","`` or ``""`` if in doubt.

    `logs` are cells of logarithms, which never reach a thousand.

    >>> decimal_mark(["1,234", "2,5"]), decimal_mark(["2.5", "2,5"])
    (',', '')
    """
    shown = {mark for cell in logs for mark in ".," if mark in cell and _PLAIN.fullmatch(cell)}
    unclear: set[str] = set()
    for cell in map(_tidy, cells):
        plain, grouped = _PLAIN.fullmatch(cell), _GROUPED.fullmatch(cell)
        if plain:
            (unclear if grouped else shown).update(mark for mark in ".," if mark in cell)
        elif grouped:
            shown.add(grouped[2] or {".": ",", ",": "."}.get(grouped[1], ""))
    shown.discard("")
    if shown:
        return shown.pop() if len(shown) == 1 else ""
    # Semicolons part the cells where the comma is the decimal mark, but not only there.
    if delimiter == ";":
        return "," if unclear == {","} else ""
    return "." if "," not in unclear else ""


def parse_number(cell: str, mark: str, *, thousands: bool = True) -> float:
    """The number in a cell, or NaN if it is empty.

    `mark` settles only what could be read in two ways, such as 1,234. With ``thousands=False``
    the quantity is known to be small, so that too is a decimal.

    Raises
    ------
    ValueError
        For text, or a number that stays ambiguous. The message says which.

    Examples
    --------
    >>> parse_number("1.234,5", ""), parse_number("1,234", ","), parse_number("1,234", ".")
    (1234.5, 1.234, 1234.0)
    """
    if (text := _tidy(cell)) in EMPTY:
        return math.nan
    plain, grouped = _PLAIN.fullmatch(text), _GROUPED.fullmatch(text)
    if plain and grouped and thousands and not mark:
        readings = f"{text.replace(',', '.')} or {text.replace(grouped[1], '')}"
        raise ValueError(f"could be {readings}; write it without a mark between thousands")
    if grouped and (not plain or (thousands and grouped[1] != mark)):
        text = text.replace(grouped[1], "")
    elif not plain:
        raise ValueError("is not a number; give a plain number, or leave the cell empty")
    return float(text.replace(",", "."))
