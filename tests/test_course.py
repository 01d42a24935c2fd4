"""`topofate init`."""

import nbformat
import pytest

from topofate import paths
from topofate.cli import main
from topofate.course import is_solution

CHAPTER = "notebooks/53_levels_two_and_three.ipynb"


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_copy_has_the_notebooks_and_data_as_they_are(tmp_path):
    assert main(["init", str(tmp_path / "my course")]) == 0
    for name in (CHAPTER, "data/raw/errata.csv", "data/processed/model.json", "docs/glossary.md"):
        copied = (tmp_path / "my course" / name).read_bytes()
        assert copied == (paths.shipped_root() / name).read_bytes()


def test_a_students_copy_keeps_the_questions_and_loses_the_solutions(tmp_path):
    assert main(["init", str(tmp_path), "--without-solutions"]) == 0
    for original in (paths.shipped_root() / "notebooks").glob("*.ipynb"):
        theirs = nbformat.read(tmp_path / "notebooks" / original.name, as_version=4)
        nbformat.validate(theirs)
        kept = [cell for cell in nbformat.read(original, 4).cells if not is_solution(cell)]
        assert [cell for cell in theirs.cells if cell.source != "# Your answer"] == kept
    assert "# Your answer" in (tmp_path / CHAPTER).read_text(encoding="utf-8")


def test_a_second_run_restores_what_is_missing(tmp_path):
    main(["init", str(tmp_path)])
    whole = contents(tmp_path)
    (tmp_path / CHAPTER).unlink()
    assert main(["init", str(tmp_path)]) == 0
    assert contents(tmp_path) == whole


@pytest.mark.parametrize("obstacle", [CHAPTER, "data"])
def test_no_file_is_overwritten(tmp_path, capsys, obstacle):
    (tmp_path / obstacle).parent.mkdir(exist_ok=True)
    (tmp_path / obstacle).write_text("my work")
    assert main(["init", str(tmp_path)]) == 2
    assert obstacle in capsys.readouterr().err
    assert contents(tmp_path) == {tmp_path / obstacle: b"my work"}
