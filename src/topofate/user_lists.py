"""Bring a user's list of chemicals, in whatever form, under the headers that screening knows."""

import itertools
import os
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import IO, Any, TypeAlias

import pandas as pd
from rdkit import Chem

from topofate import user_columns as columns
from topofate.structures import kind_of
from topofate.user_files import (
    MAX_ROWS,
    SUFFIXES,
    UNSORTED,
    InputWarning,
    read_table,
    require_row_limit,
)

Chemicals: TypeAlias = str | os.PathLike[str] | IO[Any] | pd.DataFrame | Iterable[str]


def read_list(chemicals: Chemicals, encoding: str | None = None) -> pd.DataFrame:
    """A table with unique headers, ours where they apply, and `name` and `smiles` as text.

    >>> read_list(["benzene", "Oc1ccccc1"]).to_dict("list")
    {'name': ['benzene', ''], 'smiles': ['', 'Oc1ccccc1']}
    """
    if isinstance(chemicals, os.PathLike) or (isinstance(chemicals, str) and _is_path(chemicals)):
        path = Path(chemicals).expanduser()
        if not path.exists() or path.is_dir():
            raise FileNotFoundError(f"there is no file {str(path)!r}")
        try:
            return _arranged(read_table(path.read_bytes(), path.suffix, encoding))
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from None
    if isinstance(chemicals, pd.DataFrame):
        return _arranged(chemicals)
    if hasattr(chemicals, "read"):
        suffix = Path(str(getattr(chemicals, "name", ""))).suffix
        if isinstance(content := chemicals.read(), str):
            content, encoding = content.encode(), None
        return _arranged(read_table(content, suffix, encoding))
    if isinstance(chemicals, str):
        return _arranged(read_table(chemicals.encode())) if chemicals.strip() else read_list([])
    if isinstance(chemicals, pd.Series):
        return _arranged(chemicals.to_frame(columns.identity(chemicals.name) or UNSORTED))
    if isinstance(chemicals, Iterable) and not isinstance(chemicals, bytes | dict):
        entries = [*itertools.islice(chemicals, MAX_ROWS + 1)]
        if any(map(pd.api.types.is_list_like, entries)):
            raise ValueError("chemicals holds rows of several cells; make a DataFrame of them")
        return _arranged(pd.Series(entries, dtype=object).to_frame(UNSORTED))
    kinds = "a file, a DataFrame, a string or a list of strings"
    raise ValueError(f"chemicals must be {kinds}, not {type(chemicals).__name__}")


def as_text(cells: pd.Series) -> list[str]:
    """A column of any type as trimmed strings, with ``""`` for what is missing."""
    return [
        "" if missing else Chem.MolToSmiles(c) if isinstance(c, Chem.Mol) else str(c).strip()
        for c, missing in zip(cells.tolist(), cells.isna().tolist(), strict=True)
    ]


def _is_path(text: str) -> bool:
    return "\n" not in text and (text.lower().endswith(SUFFIXES) or os.path.isfile(text))


def _arranged(table: pd.DataFrame) -> pd.DataFrame:
    require_row_limit(len(table))
    if list(table.columns) == [UNSORTED]:
        entries = as_text(table[UNSORTED])
        kinds = [kind_of(entry) for entry in entries]
        sorted_out = {
            column: [entry * (kind == column) for entry, kind in zip(entries, kinds, strict=True)]
            for column in columns.IDENTITY
            if column == "name" or column in kinds
        }
        table = pd.DataFrame(sorted_out, index=table.index)
    originals = list(table.columns)
    table = table.set_axis(_unique_headers(originals), axis="columns")
    for header, original in zip(list(table.columns), originals, strict=True):
        if (column := columns.identity(original)) and column not in table:
            table[column] = table[header]
    if (column := columns.identity(table.index.name)) and column not in table:
        table[column] = table.index
    if not columns.header_score(map(str, table.columns)):
        raise ValueError(f"there is no column headed smiles, name or cas, only {originals}")
    for column in columns.IDENTITY:
        if column in table or column != "cas":
            cells = as_text(table[column]) if column in table else [""] * len(table)
            table[column] = pd.Series(cells, dtype=str).array
    return _set_aside_clashes(table)


def _unique_headers(headers: list[object]) -> list[object]:
    unique: list[object] = []
    for header in headers:
        if (ours := columns.our_column(header)) and ours in unique:
            raise ValueError(f"two columns are headed {ours}; remove or rename one")
        if header in unique:
            copies = (f"{header}_{number}" for number in itertools.count(2))
            header = next(copy for copy in copies if copy not in unique + headers)
        unique.append(ours or header)
    return unique


def _set_aside_clashes(table: pd.DataFrame) -> pd.DataFrame:
    """Rename the user's columns that a result would overwrite, unless they are our own results."""
    if "problem" in table and "in_domain" in table:
        return table
    # A `_source` stays, and so does an interval that comes with one.
    ours = [header for header in table.columns if header in columns.RESULTS]
    clashes = [header for header in ours if f"{header.rpartition('_')[0]}_source" not in table]
    if clashes:
        message = f"results take the place of {', '.join(clashes)}; yours are kept, and not used"
        warnings.warn(f"{message}, with {columns.SET_ASIDE} before the header", InputWarning, 2)
    return table.rename(columns={header: columns.SET_ASIDE + header for header in clashes})
