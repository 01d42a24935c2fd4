"""Build the HTML book from the stored notebooks and the docs. `make book` calls this.

The pages are gathered in the layout of the repository, so that a relative link works in both.
"""

import argparse
import json
import shutil
import sys
from itertools import groupby
from pathlib import Path

from gallery import write_gallery
from sphinx.cmd.build import build_main

import topofate
from topofate.course import is_solution

BOOK = Path(__file__).resolve().parent
ROOT = BOOK.parent
PARTS = (
    "fugacity.Distribution",
    "steady_state.SteadyState",
    "sediment.ToxicUnits",
    "environments.Compartment",
    "environments.Correlation",
    "environments.Transport",
    "connectivity.DeltaConvention",
)


def gather(source: Path) -> None:
    hidden = shutil.ignore_patterns(".*", "__pycache__")
    for folder in ("notebooks", "docs", "data", "figures", "src"):
        shutil.copytree(ROOT / folder, source / folder, ignore=hidden)
    for file in (BOOK / "index.md", ROOT / "README.md", ROOT / "LICENSE", ROOT / "CITATION.cff"):
        shutil.copy(file, source)
    for notebook in (source / "notebooks").glob("*.ipynb"):
        prepare_notebook(notebook)
    write_gallery(source)
    (source / "reference.rst").write_text(reference(), encoding="utf-8")


def prepare_notebook(path: Path) -> None:
    """Fold each solution, prose and code together, and give each figure its description."""
    notebook = json.loads(path.read_text(encoding="utf-8"))
    cells = []
    for solution, run in groupby(notebook["cells"], is_solution):
        if solution:
            opening = '<details class="solution"><summary>Solution</summary>'
            cells += [html_cell(opening, len(cells)), *run, html_cell("</details>", len(cells))]
        else:
            cells += run
    for cell in cells:
        if path.name.startswith("9") and cell["cell_type"] == "code":
            cell["metadata"].setdefault("tags", []).append("hide-input")  # read for its results
        pictures = [out.get("metadata", {}).get("image/png", {}) for out in cell.get("outputs", ())]
        if description := "; ".join(picture["alt"] for picture in pictures if "alt" in picture):
            cell["metadata"]["mystnb"] = {"image": {"alt": description}}
    path.write_text(json.dumps(notebook | {"cells": cells}), encoding="utf-8")


def html_cell(html: str, position: int) -> dict:
    cell_id = f"fold-{position}-{len(html)}"
    return {"cell_type": "markdown", "id": cell_id, "metadata": {}, "source": html}


def reference() -> str:
    lines = ["The helper's reference", "=" * 22, "", ".. automodule:: topofate", ""]
    for name in topofate.__all__:
        if isinstance(getattr(topofate, name), type):
            lines += [f".. autoclass:: topofate.{name}(...)", "   :members:"]
        else:
            lines.append(f".. autofunction:: topofate.{name}")
        lines.append("")
    lines += ["What they take and return", "-" * 25, ""]
    for name in PARTS:
        lines += [f".. autoclass:: topofate.{name}(...)", "   :members:", ""]
    return "\n".join(lines)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", nargs="?", type=Path, default=ROOT / "build")
    build = parser.parse_args().build
    source, book = build / "book-source", build / "book"
    for stale in (source, book):
        shutil.rmtree(stale, ignore_errors=True)
    gather(source / "pages")
    folders = ["-c", BOOK, "-d", source / "doctrees", source / "pages", book]
    status = build_main(["-q", "--fail-on-warning", *map(str, folders)])
    if status == 0:
        print(f"Open {book / 'index.html'}")
    return status


if __name__ == "__main__":
    sys.exit(main())
