"""The numbers that a user gave: read, checked and brought to our units."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
import pandas as pd

from topofate import user_columns as columns
from topofate.checks import Floats
from topofate.problems import Problems, quoted
from topofate.relations import BCF, KOC, KOW
from topofate.user_lists import as_text
from topofate.user_numbers import EMPTY, decimal_mark, parse_number

# No chemical lies outside these. They catch a logarithm not taken, or a code for a missing value.
_POSSIBLE = {
    columns.MOLAR_MASS: (2, 10_000),
    "log_kow": (-10, 25),
    "log_solubility_mol_l": (-30, 3),
    "log_vapour_pressure_pa": (-40, 8),
    "log_henry_pa_m3_mol": (-40, 12),
    "log_koc_l_kg": (-10, 20),
    "log_bcf_l_kg": (-10, 20),
    columns.MELTING_POINT: (-273, 1000),
    **dict.fromkeys(columns.HALF_LIVES.values(), (1e-9, 1e15)),
}
# Logarithms are often headed "Kow" or "Koc", and true values this small are rare.
_LARGEST_LIKELY_LOG = 10
_AGREEMENT = 0.01  # between two columns for one quantity: in logs, or else as a fraction


@dataclass(frozen=True)
class UserValues:
    """The number columns of a user's table. Every array has one entry a row."""

    #: By header, in the header's own units. NaN where the cell is empty, unread or not theirs.
    numbers: dict[str, Floats]
    #: By header, the cells that could not be read, for the headers that have any.
    unread: dict[str, list[str]]
    #: By property, the value and interval of the cells that an earlier screening wrote.
    earlier: dict[str, Floats]
    #: By property, the rows whose value has an interval and a source that is unknown to us.
    foreign: dict[str, np.ndarray]
    #: By `_source` column, what the user wrote there about a value of their own.
    credits: dict[str, list[str]]


@np.errstate(invalid="ignore")  # infinities are reported as impossible
def in_our_units(
    numbers: Mapping[str, Floats], molar_mass_g_mol: Floats, problems: Problems
) -> dict[str, Floats]:
    """Each of our number columns, filled from any column that has it in other units.

    `molar_mass_g_mol` is that of each row's structure; it stands in for a missing one.
    """
    nothing = np.full(len(molar_mass_g_mol), np.nan)
    given = {column: numbers.get(column, nothing) for column in columns.NUMBERS}
    others = {h: found for h in numbers if h not in given and (found := columns.conversion(h))}
    for column in columns.NUMBERS:  # the molar mass is first, as the solubility needs it
        stated = given[columns.MOLAR_MASS]
        mass = np.where(stated > 0, stated, molar_mass_g_mol)
        for header in (h for h in others if others[h].column == column):
            ours, theirs = given[column], others[header](numbers[header], mass)
            if column in columns.PROPERTIES and not others[header].is_log:
                _check_not_logs(header, numbers[header], column, problems)
                theirs[numbers[header] <= 0] = np.nan
            scale = 1 if column in columns.PROPERTIES else np.maximum(abs(ours), 1)
            for row in np.flatnonzero(abs(ours - theirs) > _AGREEMENT * scale):
                means = f"{header} means {column} = {theirs[row]:g}"
                problems.fault(row, f"{means}, but another column gives {ours[row]:g}")
            given[column] = np.where(np.isnan(ours), theirs, ours)
        low, high = _POSSIBLE[column]
        rule = "above zero and finite" if "half_life" in column else f"from {low} to {high}"
        for row in np.flatnonzero((given[column] < low) | (given[column] > high)):
            problems.fault(row, f"{column} is {given[column][row]:g}, but must be {rule}")
    return given


def _check_not_logs(header: str, numbers: Floats, column: str, problems: Problems) -> None:
    advice = "if it is a logarithm, put log before the header"
    for row in np.flatnonzero(numbers <= 0):
        problems.fault(row, f"{header} is {numbers[row]:g}, but must be above zero; {advice}")
    if column in (KOW, KOC, BCF):
        for row in np.flatnonzero(numbers < _LARGEST_LIKELY_LOG):
            problems.doubt(row, f"{header} = {numbers[row]:g} was taken as it stands; {advice}")


def read_values(table: pd.DataFrame, our_sources: set[str], problems: Problems) -> UserValues:
    """Read every column that holds one of our quantities, and report those that only seem to."""
    headers = [*filter(columns.holds_numbers, table.columns)]
    stored = {header: _stored_numbers(table[header]) for header in headers}
    texts = {h: as_text(table[h].astype(object).where(np.isnan(stored[h]))) for h in headers}
    logs = {cell for header, cells in texts.items() if _is_log(header) for cell in cells}
    mark = decimal_mark(set().union(*texts.values()), table.attrs.get("delimiter", ","), logs)
    values = UserValues({}, {}, {}, {}, {})
    for header in headers:
        numbers, faults = _parsed(header, texts[header], mark)
        numbers = np.fmax(numbers, stored[header])  # a cell is one or the other
        if header in columns.PROPERTIES:
            not_theirs = _written_by_us(table, header, our_sources, values)
            ends = [_numbers_or_nan(table, header + end) for end in ("_low", "_high")]
            values.earlier[header] = np.where(not_theirs, [numbers, *ends], np.nan)
            numbers = np.where(not_theirs, np.nan, numbers)
        unread = [cell * (row in faults) for row, cell in enumerate(texts[header])]
        if (aside := f"{columns.SET_ASIDE}{header}") in table:
            # What an earlier run could not read still counts, until a number takes its place.
            waiting = zip(as_text(table[aside]), np.isnan(numbers), unread, strict=True)
            old = [text if empty and not new else "" for text, empty, new in waiting]
            mended, still = _parsed(header, old, "")
            numbers, faults = np.where(np.isnan(numbers), mended, numbers), faults | still
            unread = [old[row] if row in still else new for row, new in enumerate(unread)]
        for row, fault in faults.items():
            problems.fault(row, f"{header} {quoted(unread[row])} {fault}")
        values.numbers[header] = numbers
        if faults:
            values.unread[header] = unread
    _report_unused(table, headers, problems)
    return values


def _is_log(header: str) -> bool:
    conversion = columns.conversion(header)
    return conversion.is_log if conversion else header.startswith(columns.PROPERTIES)  # an interval


def _stored_numbers(cells: pd.Series) -> Floats:
    """The cells that are numbers already. They say nothing of how the text beside them is meant."""
    if pd.api.types.is_any_real_numeric_dtype(cells):
        return np.asarray(cells.to_numpy(dtype=float, na_value=np.nan))
    kinds = (float, np.floating, Decimal)
    return np.array([c if isinstance(c, kinds) else np.nan for c in cells.tolist()], dtype=float)


def _parsed(header: str, cells: list[str], mark: str) -> tuple[Floats, dict[int, str]]:
    """The numbers of a column, and what is wrong with each row that has text instead."""
    small = _is_log(header)
    numbers, faults = {}, {}
    for cell in set(cells):
        try:
            numbers[cell] = parse_number(cell, mark, thousands=not small)
        except ValueError as error:
            faults[cell] = str(error)
    by_row = {row: faults[cell] for row, cell in enumerate(cells) if cell in faults}
    return np.array([numbers.get(cell, np.nan) for cell in cells], dtype=float), by_row


def _numbers_or_nan(table: pd.DataFrame, header: str) -> Floats:
    if header not in table:
        return np.full(len(table), np.nan)
    return _parsed(header, as_text(table[header]), "")[0]


def _written_by_us(
    table: pd.DataFrame, header: str, our_sources: set[str], values: UserValues
) -> np.ndarray:
    """The rows whose `_source` says that the value is not the user's.

    A source that this release does not know is a model of another release if the value has an
    interval. Without one it is the user's own note, such as a citation.
    """
    if f"{header}_source" not in table:
        return np.zeros(len(table), dtype=bool)
    sources = as_text(table[f"{header}_source"])
    has_interval = ~np.isnan(_numbers_or_nan(table, f"{header}_low"))
    named = np.array([source.casefold() not in ("", "user") for source in sources], dtype=bool)
    known = np.array([source.casefold() in our_sources for source in sources], dtype=bool)
    ours: np.ndarray = named & (known | has_interval)
    values.foreign[header] = ours & ~known
    if (credited := named & ~ours).any():
        values.credits[f"{header}_source"] = np.where(credited, sources, "").tolist()
    return ours


def _report_unused(table: pd.DataFrame, used: list[str], problems: Problems) -> None:
    if columns.SURPLUS in table:
        fault = "it has more cells than the header; put quotes around text with commas"
        for row, cell in enumerate(as_text(table[columns.SURPLUS])):
            if cell:
                problems.fault(row, fault)
    for header in table.columns:
        ours = columns.our_column(header) or str(header).startswith(columns.SET_ASIDE)
        if header not in used and not ours and (column := columns.lookalike(header)):
            doubt = f"the column {header!r} was not used, as its quantity or unit is unclear"
            for row, cell in enumerate(as_text(table[header])):
                if cell not in EMPTY:
                    problems.doubt(row, f"{doubt} (screening reads {column})")
