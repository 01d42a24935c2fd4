"""`topofate screen`: what goes to which stream, the exit status, and the safety of --out."""

import io
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from topofate import screen, user_results
from topofate.cli import main

EXAMPLES = Path(__file__).resolve().parents[1] / "data" / "examples"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "environ", os.environ.copy())  # the command limits its threads there
    Path("in.csv").write_text("name,note\nbenzene,=1+1\nxylene,-1.5\n")
    return tmp_path


def test_the_table_goes_to_standard_output_and_the_summary_to_standard_error(capsys):
    assert main(["screen", "in.csv"]) == 0
    out, err = capsys.readouterr()
    assert pd.read_csv(io.StringIO(out))["note"].tolist() == ["'=1+1", "-1.5"]
    assert "1 of 2 rows have a result" in err
    assert "chemical 2: no result: 'xylene' is a mixture" in err
    assert "Screening" not in err


def test_the_options_give_what_python_gives(capsys):
    source = EXAMPLES / "half_lives.csv"
    options = "--level 3 --environment unit-world --emission 0 5 1 --predict-only --out out.csv"
    assert main(["screen", str(source), *options.split()]) == 0
    assert capsys.readouterr().out == ""
    expected = screen(
        source, level=3, environment="unit-world", emission_kg_h=(0, 5, 1), predict_only=True
    ).select_dtypes(float)
    pd.testing.assert_frame_equal(
        pd.read_csv("out.csv")[expected.columns], expected, check_dtype=False
    )


@pytest.mark.parametrize("text", ["name\nxylene", "name\n"])
def test_the_status_is_1_if_no_row_has_a_result(text):
    Path("in.csv").write_text(text)
    assert main(["screen", "in.csv", "--out", "out.csv"]) == 1
    assert len(pd.read_csv("out.csv")) == text.count("xylene")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("missing.csv", "there is no file 'missing.csv'"),
        ("in.csv --out ./in.csv", "would overwrite the input"),
        ("in.csv --out link.csv", "would overwrite the input"),
        ("in.csv --environment world.toml --out world.toml", "would overwrite the input"),
        ("in.csv --out out.xlsx", "written as CSV"),
        ("in.csv --out nowhere/out.csv", "there is no folder"),
        ("in.csv --out .", "is a folder"),
        ("in.csv --environment world.toml", "unknown key 'depth'"),
        ("in.csv --level 3 --emission 0 0 0", "sum of the emissions"),
        ("in.csv --level 3 --emission nan 1 1", "emission"),
        ("in.csv --encoding klingon", "'klingon' is unknown"),
    ],
)
def test_the_status_is_2_for_a_bad_file_or_option_and_nothing_is_written(
    folder, capsys, words, message
):
    Path("world.toml").write_text("depth = 3")
    os.link("in.csv", "link.csv")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert main(["screen", *words.split()]) == 2
    out, err = capsys.readouterr()
    assert out == ""
    assert message in err
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_a_file_on_standard_input_is_not_overwritten(monkeypatch, capsys):
    with open("in.csv") as file:
        monkeypatch.setattr(sys, "stdin", file)
        assert main(["screen", "-", "--out", "in.csv"]) == 2
    assert "would overwrite the input" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("failure", "status"), [(OSError("disk full"), 2), (KeyboardInterrupt, 130)]
)
def test_a_failure_while_writing_leaves_the_old_file(folder, monkeypatch, failure, status):
    def fail(table, file):
        file.write("half a table")
        raise failure

    Path("out.csv").write_text("old")
    monkeypatch.setattr(user_results, "write_csv", fail)
    assert main(["screen", "in.csv", "--out", "out.csv"]) == status
    assert Path("out.csv").read_text() == "old"
    assert sorted(path.name for path in folder.iterdir()) == ["in.csv", "out.csv"]


def test_a_terminal_gets_a_progress_bar(monkeypatch, capsys):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    main(["screen", "in.csv"])
    assert "Screening:" in capsys.readouterr().err


def test_a_pipe_works_in_any_locale_and_outside_the_checkout():
    done = subprocess.run(
        [sys.executable, "-m", "topofate", "screen", "-"],
        input="γ-HCH\n71-43-2\n".encode(),
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
        check=True,
    )
    assert pd.read_csv(io.BytesIO(done.stdout))["name"].tolist() == ["γ-HCH", "benzene"]
