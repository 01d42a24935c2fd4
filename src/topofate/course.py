"""Lay out a copy of the notebooks and data, for teaching or for one's own work."""

import json
from itertools import groupby
from pathlib import Path
from typing import Any

from topofate import paths

_FOLDERS = ("notebooks", "data", "docs")


def lay_out(folder: Path, *, with_solutions: bool = True) -> int:
    """Copy the shipped compendium into `folder`, and return the number of files written.

    No file is overwritten. If one is in the way with other content, nothing is written.
    """
    shipped = paths.shipped_root()
    contents = {}
    for source in sorted(path for name in _FOLDERS for path in (shipped / name).rglob("*")):
        relative = source.relative_to(shipped)
        if source.is_file() and not any(part.startswith(".") for part in relative.parts):
            strip = source.suffix == ".ipynb" and not with_solutions
            content = source.read_bytes()
            contents[folder / relative] = _without_solutions(content) if strip else content

    missing = [target for target in contents if not (target.exists() or target.is_symlink())]
    for target in sorted(contents.keys() - missing):
        if not target.is_file() or target.read_bytes() != contents[target]:
            raise ValueError(f"{target} exists and differs, so nothing was written")
    for parent in sorted({parent for target in missing for parent in target.parents}):
        if parent.exists() and not parent.is_dir():
            raise ValueError(f"{parent} is a file, not a folder, so nothing was written")
    for target in missing:
        target.parent.mkdir(parents=True, exist_ok=True)
        with open(target, "xb") as file:
            file.write(contents[target])
    return len(missing)


def is_solution(cell: dict[str, Any]) -> bool:
    """Whether a notebook cell belongs to an exercise's solution."""
    return "solution" in cell["metadata"].get("tags", ())


def _without_solutions(content: bytes) -> bytes:
    notebook = json.loads(content)
    cells: list[dict[str, Any]] = []
    for solution, run in groupby(notebook["cells"], is_solution):
        members = list(run)
        cells += [_answer_cell(members[0]["id"])] if solution else members
    return (json.dumps(notebook | {"cells": cells}, indent=1, ensure_ascii=False) + "\n").encode()


def _answer_cell(cell_id: str) -> dict[str, Any]:
    empty: dict[str, Any] = {"execution_count": None, "metadata": {}, "outputs": []}
    return {"cell_type": "code", "id": cell_id, "source": ["# Your answer"], **empty}
