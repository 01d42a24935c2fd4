"""Read a table as people save it, into a DataFrame of trimmed cells. It knows no chemistry."""

import codecs
import contextlib
import csv
import datetime
import io
import itertools
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd

from topofate.user_columns import (
    SURPLUS,
    header_score,
    holds_numbers,
    identity,
    is_unit,
    lookalike,
    with_unit,
)
from topofate.user_results import unescaped

MAX_ROWS = 1_000_000
SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".smi", ".smiles", ".xlsx", ".xlsm", ".xls", ".ods")
#: The header given to a plain list, whose lines may be names, CAS numbers or SMILES.
UNSORTED = "name, CAS number or SMILES"

_HEADER_WITHIN = 50  # rows
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# In the order of preference when several fit equally well.
_CODE_PAGES = [f"cp{n}" for n in (1252, 1250, 1254, 1251, 1253, 1257, 1255, 1256, 874, 1258)]
_CODE_PAGES += ["gb18030", "cp932", "cp949", "cp950"]
_NO_DELIMITER = "\x1f"
_NO_NAME = re.compile(r"\W*(units?)?\W*", re.IGNORECASE)
_FILLED_ROW_END = re.compile(rb"</c>(?:<c [^>]*/>)*</row>")
_NO_HEADER = "no row near the top has a column headed smiles, name or cas; add that header"


class InputWarning(UserWarning):
    """Something about a whole table was assumed or set aside."""


class _StoredNumber(str):
    """The text of a cell that a workbook holds as a number, so that its point is a decimal one."""


def read_table(content: bytes, suffix: str = "", encoding: str | None = None) -> pd.DataFrame:
    """Read the bytes of a CSV, TSV, .smi, text or xlsx file.

    Rows above the header and empty rows are dropped. ``attrs["delimiter"]`` is that of a
    delimited file.

    Raises
    ------
    ValueError
        If there is no table, its quotes are broken, or it has more than `MAX_ROWS` rows.

    Examples
    --------
    >>> read_table("My list\\r\\n\\r\\nName;log Kow\\r\\nbenzene;2,13".encode("utf-16"))
          Name log Kow
    0  benzene    2,13
    """
    if content.startswith(b"PK\x03\x04"):
        return _workbook(content)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("it is an old or password-protected Excel file; save it as xlsx or CSV")
    if content.startswith((b"\x1f\x8b", b"%PDF")):
        raise ValueError("it is a compressed or PDF file; give a CSV, TSV, .smi or xlsx file")
    text = _decode(content, encoding)
    if not text.strip():
        raise ValueError("it is empty")
    suffix = suffix.lower()
    tops = {mark: _top_rows(text, mark) for mark in ",;\t|"}
    found = {mark: _best_header(rows) for mark, rows in tops.items()}
    delimiter = max(found, key=lambda mark: found[mark][:2])
    score, width, at = found[delimiter]
    is_table = width > 1 and "smiles" in "".join(tops[delimiter][at]).lower()
    if suffix in (".smi", ".smiles") and not is_table:
        return _smi(_lines(text))
    if not score:
        if suffix not in ("", ".txt") or any(sum(map(bool, row)) > 1 for row in tops["\t"]):
            # A quote that is never closed hides the header; this read raises that error instead.
            list(itertools.islice(_delimited(text, delimiter), _HEADER_WITHIN))
            raise ValueError(_NO_HEADER)
        return _frame([UNSORTED], _delimited(text, _NO_DELIMITER))
    # Names hold commas, and a list of one column has no reason to quote them.
    rows = _delimited(text, delimiter if width > 1 else _NO_DELIMITER)
    _check_title([*itertools.islice(rows, at)])
    table = _frame(next(rows), rows)
    table.attrs["delimiter"] = delimiter
    return table


def require_row_limit(count: int) -> None:
    """Refuse a list that is too long."""
    if count > MAX_ROWS:
        raise ValueError(f"there are more than {MAX_ROWS:,} rows, the limit; split the list")


def _decode(content: bytes, encoding: str | None) -> str:
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), encoding)
    start = content[:200]
    if encoding is None and start.count(0) > len(start) / 4:  # UTF-16 without its mark
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise ValueError(f"the encoding {encoding!r} is unknown") from None
    except UnicodeDecodeError as error:
        if encoding:
            raise ValueError(f"it is not valid {encoding} text, at byte {error.start}") from None
        text = _decode_legacy(content)
    return unicodedata.normalize("NFC", text.replace("\ufeff", "").replace("\0", "").rstrip("\x1a"))


def _decode_legacy(content: bytes) -> str:
    """Decode what is not UTF-8. The code page is a guess, but SMILES and numbers are safe."""
    from charset_normalizer import from_bytes

    if re.search(rb"[\x01-\x08\x0e-\x19]", content[:4096]):
        raise ValueError("it is not a text file or an xlsx workbook")
    text = content.decode("utf-8", errors="surrogateescape")
    stray = re.compile("[\udc80-\udcff]")
    if len(stray.findall(text)) < len(re.findall("[^\0-\x7f\udc80-\udcff]", text)):
        guess = "UTF-8 with stray cp1252 bytes"
        text = stray.sub(lambda c: bytes([ord(c[0]) - 0xDC00]).decode("cp1252", "replace"), text)
    else:
        # SMILES would look like noise to the detector, so it sees only the cells in question.
        cells = re.split(rb"[,;\t\r\n]", content[:5_000_000])
        sample = b" ".join([cell for cell in cells if not cell.isascii()][:2000])
        fits = {
            page: match.chaos
            for match in from_bytes(sample, cp_isolation=_CODE_PAGES, threshold=1)
            for page in match.could_be_from_charset
        }
        # Western text has few accents in a row, and a short sample tells the detector little.
        western = "cp1252" in fits and not re.search(rb"[\x80-\xff]{3}", sample)
        guess = "cp1252" if western else min(_CODE_PAGES, key=lambda page: fits.get(page, 9))
        text = content.decode(guess, errors="replace")
    advice = "if accented letters look wrong, save it as UTF-8 or give its encoding"
    warnings.warn(f"the file is not UTF-8 and was read as {guess}; {advice}", InputWarning, 2)
    return text


def _lines(text: str) -> Iterator[str]:
    return io.StringIO(text, newline=None)  # reads every kind of line end as "\n"


def _top_rows(text: str, delimiter: str) -> list[list[str]]:
    rows: list[list[str]] = []
    with contextlib.suppress(ValueError):  # a broken quote matters only with the right delimiter
        rows.extend(itertools.islice(_delimited(text[:1_000_000], delimiter), _HEADER_WITHIN))
    return rows


def _best_header(rows: Iterable[list[str]]) -> tuple[int, int, int]:
    """The score, width and position of the first of the rows that are most like a header."""
    top = enumerate(itertools.islice(rows, _HEADER_WITHIN))
    headers = [(score, len(row), at) for at, row in top if (score := header_score(row))]
    return max(headers, key=lambda header: header[:2], default=(0, 0, 0))


def _check_title(rows: list[list[str]]) -> None:
    """Warn if the rows above the header, which are dropped, may be a list of their own."""
    filled = [row for row in rows if "".join(row).strip()]
    if any(map(header_score, filled[:-1])):
        message = f"what stands above the header in row {len(rows) + 1} was not read"
        warnings.warn(f"{message}, though it looks like a list too", InputWarning, 2)


def _delimited(text: str, delimiter: str) -> Iterator[list[str]]:
    """The rows as they stand. pandas would shift or refuse one with too many cells."""
    end = "\0"  # a last line, which a cell swallows if its quote is never closed
    lines = itertools.chain(_lines(text), [end])
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            if row == [end]:
                return
            if row and row[-1].endswith(end):
                break
            yield row
            line = reader.line_num + 1
    except csv.Error:
        pass
    raise ValueError(f'line {line} opens a quote (") that is never closed, or has a huge cell')


def _smi(lines: Iterable[str]) -> pd.DataFrame:
    """Each line has a SMILES, and then perhaps a name. A header is optional."""
    kept: Iterator[str] = (line for line in map(str.strip, lines) if line[:1] not in ("", "#"))
    first = next(kept, "")
    if first and identity(first.split()[0]) == "smiles":
        header = first.split() if len(first.split()) > 1 else ["smiles", "name"]
    else:
        header = ["smiles", "name", *[""] * (first.count("\t") - 1)]
        kept = itertools.chain([first], kept)
    most = len(header) - 1
    rows = (line.split("\t") if "\t" in line else line.split(None, most) for line in kept)
    return _frame(header, rows)


def _workbook(content: bytes) -> pd.DataFrame:
    """The sheet with the best header; the first, if several are as good."""
    from openpyxl import load_workbook

    def rows(sheet: str, *, computed: bool = False) -> Iterator[list[str]]:
        source = load_workbook(io.BytesIO(content), True, data_only=True) if computed else book
        source[sheet].reset_dimensions()  # some programs write a wrong size
        return ([_cell_text(cell) for cell in row] for row in source[sheet].values)

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which we do not read
            _require_short_sheets(content)
            book = load_workbook(io.BytesIO(content), read_only=True)
            found = {sheet.title: _best_header(rows(sheet.title)) for sheet in book.worksheets}
            headers = {title: header for title, header in found.items() if header[0]}
            if not headers:
                raise ValueError(_NO_HEADER)
            title = max(headers, key=lambda name: headers[name][0])
            # A formula gives its stored result, or else its own text: never an empty cell.
            cells = list(rows(title))
            if any(cell.startswith("=") for row in cells for cell in row):
                pairs = zip(cells, rows(title, computed=True), strict=True)
                cells = [[b or a for a, b in zip(*pair, strict=True)] for pair in pairs]
    except (zipfile.BadZipFile, KeyError, OSError, SyntaxError) as error:
        raise ValueError(f"it is not a readable xlsx workbook ({error})") from None
    if len(headers) > 1:
        warnings.warn(f"only the sheet {title!r} was read, of {list(headers)}", InputWarning, 2)
    at = headers[title][2]
    _check_title(cells[:at])
    header, *body = cells[at:]
    return _frame(header + [""] * (max(map(len, cells)) - len(header)), body)


def _require_short_sheets(content: bytes) -> None:
    """Count the filled rows in a workbook's XML, as openpyxl would need minutes for too many."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for name in archive.namelist():
            if name.startswith("xl/worksheets/"):
                with archive.open(name) as sheet:
                    blocks = iter(lambda: sheet.read(2**24), b"")
                    filled = sum(len(_FILLED_ROW_END.findall(block)) for block in blocks)
                require_row_limit(filled - _HEADER_WITHIN)


def _cell_text(value: Any) -> str:
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, float):
        return _StoredNumber(f"{value:.15g}")
    return "" if value is None else unicodedata.normalize("NFC", str(value))


def _frame(header: list[str], rows: Iterable[list[str]]) -> pd.DataFrame:
    kept = list(itertools.islice((row for row in rows if "".join(row).strip()), MAX_ROWS + 1))
    require_row_limit(len(kept))
    width = len(header)
    names = [_trimmed(cell) for cell in header]
    _require_one_table(names, kept)
    if kept and _are_units(names, units := [*map(_trimmed, kept[0]), *[""] * width][:width]):
        names = [with_unit(name, unit) for name, unit in zip(names, units, strict=True)]
        del kept[0]
    columns = []
    for at, name in enumerate(names):
        cells = [row[at] if at < len(row) else "" for row in kept]
        if name or "".join(cells).strip():
            columns.append(_column(name or f"column_{at + 1}", cells))
    surplus = [",".join(cell for cell in row[width:] if cell.strip()) for row in kept]
    if any(surplus):
        columns.append(_column(SURPLUS, surplus))
    return pd.concat(columns, axis="columns")


def _column(name: str, cells: list[str]) -> pd.Series:
    if holds_numbers(name) and _StoredNumber in map(type, cells):
        typed = [float(c) if isinstance(c, _StoredNumber) else _trimmed(c) for c in cells]
        return pd.Series(typed, name=name, dtype=object)
    return pd.Series([*map(_trimmed, cells)], name=name, dtype=str)


def _require_one_table(header: list[str], rows: list[list[str]]) -> None:
    """The rows below a second, different header would be read under the wrong one."""
    lower = [name.lower() for name in header]
    at = next((at for at, name in enumerate(lower) if identity(name)), 0)
    for row in (row for row in rows if at < len(row) and row[at].lower() == lower[at]):
        if any(a and _trimmed(a).lower() != b for a, b in itertools.zip_longest(row, lower)):
            raise ValueError(f"it has a second header, {row}; give each table its own file")


def _are_units(header: list[str], cells: list[str]) -> bool:
    """Whether the row below the header names no chemical and has no number, but has a unit."""
    for name, cell in zip(header, cells, strict=True):
        if re.match(r"[-+.]?\d", cell) or (identity(name) and not _NO_NAME.fullmatch(cell)):
            return False
    pairs = zip(header, cells, strict=True)
    return any(is_unit(cell) and lookalike(with_unit(name, cell)) for name, cell in pairs)


def _trimmed(cell: str) -> str:
    """Trim a cell, and undo the escape with which we keep text from becoming a formula."""
    return unescaped(cell.strip())
