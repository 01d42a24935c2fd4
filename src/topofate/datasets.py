"""Read the compendium's own data. A damaged raw file stops the run with its name and row."""

import csv
import io
import json
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from topofate import paths
from topofate.molecules import canonical_smiles

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)


def read_raw(
    name: str,
    *,
    text: Sequence[str] = (),
    numbers: Sequence[str] = (),
    printed: Sequence[str] = (),
    key: str | Sequence[str] = (),
) -> pd.DataFrame:
    """Read the named columns of ``data/raw/<name>.csv``, in the file's order.

    Parameters
    ----------
    text
        Columns of words. An empty cell is ``""``.
    numbers
        Columns to read as floats. An empty cell is NaN.
    printed
        Columns of numbers to keep as strings, because their digits set a tolerance.
    key
        The column or columns that tell rows apart; they must be unique.

    Raises
    ------
    ValueError
        For a missing column, a ragged row, text in a number cell or a repeated key. Rows are
        counted as a spreadsheet counts them, with the header as row 1.
    """
    keys = [key] if isinstance(key, str) else list(key)
    wanted = {*text, *numbers, *printed, *keys}
    table = _read_cells(name, wanted)
    for column in (*numbers, *printed):
        for row, cell in table[column].items():
            if cell and not _NUMBER.fullmatch(cell):
                raise _fault(name, row, f"{column} is {cell!r}, which is not a number")
    if keys:
        _require_unique(name, table, keys)
    table = table[[column for column in table if column in wanted]].reset_index(drop=True)
    floats = {column: [float(cell or np.nan) for cell in table[column]] for column in numbers}
    return table.assign(**floats)


def read_compounds(source: str) -> pd.DataFrame:
    """Each name that a work prints, with its canonical SMILES (empty for a mixture)."""
    name = f"{source}/compounds"
    table = _read_cells(name, {"name", "smiles"})
    _require_unique(name, table, ["name"])
    canonical = []
    for row, smiles in table["smiles"].items():
        try:
            canonical.append(canonical_smiles(smiles) if smiles else "")
        except ValueError as error:
            raise _fault(name, row, str(error)) from None
    return table.assign(smiles=canonical).reset_index(drop=True)


def read_errata(source: str) -> pd.DataFrame:
    """An author's slips in inputs: each value as printed, as it was run and mended."""
    words = ["source", "compound", "quantity", "applies_to"]
    errata = read_raw(
        "errata", text=[*words, "evidence"], numbers=["printed", "as_run", "mended"], key=words
    )
    return errata[errata["source"] == source].drop(columns="source").reset_index(drop=True)


def read_processed(name: str, **options: Any) -> pd.DataFrame:
    """Read ``data/processed/<name>.csv``. Options go to :func:`pandas.read_csv`."""
    table: pd.DataFrame = pd.read_csv(paths.processed_file(f"{name}.csv"), **options)
    return table


def read_json(name: str) -> Any:
    """Read ``data/processed/<name>.json``."""
    return json.loads(paths.processed_file(f"{name}.json").read_text(encoding="utf-8"))


def _read_cells(name: str, required: set[str]) -> pd.DataFrame:
    """All cells as strings, indexed by row number. pandas would pad a short row unseen."""
    content = (paths.project_root() / "data" / "raw" / f"{name}.csv").read_bytes()
    try:
        reader = csv.reader(io.StringIO(content.decode("utf-8-sig"), newline=""), strict=True)
        rows = {n: [cell.strip() for cell in row] for n, row in enumerate(reader, 1) if any(row)}
    except UnicodeDecodeError as error:
        raise _fault(name, content[: error.start].count(b"\n") + 1, "it is not UTF-8") from None
    except csv.Error as error:
        raise _fault(name, reader.line_num, f"broken quotes ({error})") from None
    header = rows.pop(min(rows)) if rows else []
    if missing := sorted(required - set(header)):
        raise _fault(name, 1, f"the header lacks {', '.join(missing)}")
    if len(set(header)) < len(header):
        raise _fault(name, 1, "the header names a column twice")
    for number, row in rows.items():
        if len(row) != len(header):
            raise _fault(name, number, f"it has {len(row)} cells, and the header {len(header)}")
    return pd.DataFrame(list(rows.values()), index=list(rows), columns=header, dtype=str)


def _require_unique(name: str, table: pd.DataFrame, keys: list[str]) -> None:
    first_rows: dict[tuple[str, ...], int] = {}
    for row, *cells in table[keys].itertuples(name=None):
        if (first := first_rows.setdefault(tuple(cells), row)) != row:
            raise _fault(name, row, f"{' / '.join(cells)!r} is a duplicate of row {first}")


def _fault(name: str, row: object, cause: str) -> ValueError:
    return ValueError(f"data/raw/{name}.csv, row {row}: {cause}")
