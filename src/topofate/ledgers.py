"""Turn what the chapters recorded into exhibits.csv, comparison.csv, slips.csv and claims.csv."""

import csv
import json
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

from topofate.paths import PROCESSED

Ledgers = dict[str, list[dict[str, Any]]]

_COLUMNS = {
    "exhibits": ["id", "kind", "title", "status", "path", "notebook", "note"],
    "comparison": ["exhibit", "item", "printed", "recomputed", "tolerance", "verdict", "cause"],
    "slips": ["source", "slip", "result", "as_printed", "mended", "notebook"],
    "claims": ["source", "claim", "verdict", "evidence", "notebook"],
}


def write_ledgers(root: Path, journals: dict[str, Path], earlier_root: Path | None) -> None:
    """Write the ledgers under `root` from each notebook's journal.

    The rows of notebooks that did not run are kept from the ledgers under `earlier_root`.
    """
    earlier = _read_ledgers(earlier_root) if earlier_root else {}
    fresh = [_read_journal(notebook, journal) for notebook, journal in journals.items()]
    (root / PROCESSED).mkdir(parents=True, exist_ok=True)
    for name, columns in _COLUMNS.items():
        rows = [row for row in earlier.get(name, []) if row["notebook"] not in journals]
        rows += [row for ledgers in fresh for row in ledgers[name]]
        rows.sort(key=lambda row: row["notebook"])
        if name == "exhibits":
            _require_once("saved", [row["id"] for row in rows])
        with open(root / PROCESSED / f"{name}.csv", "w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(columns)
            writer.writerows([_cell(row[column]) for column in columns] for row in rows)


def _read_journal(notebook: str, journal: Path) -> Ledgers:
    ledgers: Ledgers = defaultdict(list)
    for line in journal.read_text(encoding="utf-8").splitlines() if journal.exists() else []:
        name, rows = json.loads(line)
        ledgers[name] += [row | {"notebook": notebook} for row in rows]
    saved = {row["id"]: row for row in ledgers["exhibits"]}
    if unsaved := {row["exhibit"] for row in ledgers["comparison"]} - set(saved):
        raise ValueError(f"{notebook} compares {min(unsaved)}, but does not save it")
    _require_once("compared", [f"{r['exhibit']} / {r['item']}" for r in ledgers["comparison"]])
    for exhibit, remark in {row["id"]: row["remark"] for row in ledgers["remarks"]}.items():
        saved[exhibit]["note"] = f"{saved[exhibit]['note']} {remark}".strip()
    return ledgers


def _read_ledgers(root: Path) -> Ledgers:
    ledgers: Ledgers = defaultdict(list)
    for name in _COLUMNS:
        if (path := root / PROCESSED / f"{name}.csv").is_file():
            with open(path, encoding="utf-8-sig", newline="") as file:
                ledgers[name] = list(csv.DictReader(file))
    notebooks = {row["id"]: row["notebook"] for row in ledgers["exhibits"]}
    ledgers["comparison"] = [
        row | {"notebook": notebooks[row["exhibit"]]}
        for row in ledgers["comparison"]
        if row["exhibit"] in notebooks
    ]
    return ledgers


def _require_once(done: str, labels: list[str]) -> None:
    for label, count in Counter(labels).items():
        if count > 1:
            raise ValueError(f"{label} is {done} {count} times")


def _cell(value: object) -> object:
    if isinstance(value, float):
        return "" if value != value else f"{value:.13g}"
    return value
