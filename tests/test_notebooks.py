"""What holds for every stored notebook, and that nbval would notice a changed number."""

import re
import subprocess
import sys
from itertools import groupby
from pathlib import Path

import nbformat
import pytest

from topofate.course import is_solution
from topofate.parameters import declared_parameters

ROOT = Path(__file__).resolve().parents[1]
CHAPTERS = sorted(ROOT.glob("notebooks/[0-9][0-9]_*.ipynb"))
each_chapter = pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)


def cells(path, kind=None):
    return [cell for cell in nbformat.read(path, 4).cells if kind in (None, cell.cell_type)]


@each_chapter
def test_outputs_come_from_one_clean_run(path):
    code = cells(path, "code")
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    outputs = [output for cell in code for output in cell.outputs]
    assert [o for o in outputs if o.output_type == "error" or o.get("name") == "stderr"] == []


@each_chapter
def test_each_parameter_is_used_and_allows_its_default(path):
    (declaration,) = [cell for cell in cells(path) if "parameters" in cell.metadata.get("tags", ())]
    rest = "\n".join(cell.source for cell in cells(path, "code") if cell.id != declaration.id)
    for name, parameter in declared_parameters([declaration]).items():
        assert re.search(rf"\b{name}\b", rest), name
        if parameter.rule != "file":
            parameter.parse(str(parameter.default))


@pytest.mark.parametrize(
    "path", [c for c in CHAPTERS if c.name[0] in "123456"], ids=lambda p: p.stem
)
def test_a_chapter_ends_with_exercises_whose_solutions_are_folded(path):
    everything = cells(path)
    headings = [
        (position, heading)
        for position, cell in enumerate(everything)
        if cell.cell_type == "markdown"
        for heading in re.findall(r"^## (.*)", cell.source, flags=re.MULTILINE)
    ]
    start, heading = headings[-1]
    assert heading == "Exercises"
    assert not any(map(is_solution, everything[:start]))
    assert 2 <= sum(solution for solution, _ in groupby(everything, is_solution)) <= 4
    assert all(cell.metadata.jupyter.source_hidden for cell in filter(is_solution, everything))


def test_a_changed_number_fails_nbval(tmp_path):
    notebook = nbformat.read(ROOT / "notebooks/53_levels_two_and_three.ipynb", 4)
    position, output = next(
        (position, output)
        for position, cell in enumerate(notebook.cells)
        for output in cell.get("outputs", ())
        if re.search(r"\d", output.get("text", ""))
    )
    del notebook.cells[position + 1 :]
    nbformat.write(notebook, tmp_path / "kept.ipynb")
    output.text = re.sub(r"\d", lambda digit: str((int(digit[0]) + 1) % 10), output.text, count=1)
    nbformat.write(notebook, tmp_path / "changed.ipynb")

    options = ["--nbval", "--nbval-current-env", "--nbval-sanitize-with", ROOT / "tests/nbval.cfg"]
    command = [sys.executable, "-m", "pytest", *options, "--tb=no", "-rf"]
    report = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert re.findall(r"FAILED .*?(\w+\.ipynb)::", report) == ["changed.ipynb"]
