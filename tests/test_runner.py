"""`topofate reproduce` on a two-chapter compendium."""

import json
import os
import signal
import subprocess
import sys
import time

import nbformat
import pandas as pd
import pytest
from nbformat.v4 import new_code_cell, new_notebook

COMMAND = [sys.executable, "-m", "topofate", "reproduce"]
PARAMETERS = """\
smiles = "CC"  # [SMILES]
figure_format = "png"  # [png | pdf | svg]"""
START = """\
import pandas as pd
from topofate import plots
from topofate.chapter import Chapter
from topofate.datasets import read_processed
chapter = Chapter("sacan1990", figure_format=figure_format)"""
FIRST = """\
chapter.save_data("molecule", pd.DataFrame({"smiles": [smiles]}))
chapter.table("table-1", pd.DataFrame({"x": [1.5]}), "One")
chapter.compare("table-1", pd.Series({"x": "1.9"}), pd.Series({"x": 1.5}))"""
SECOND = """\
figure, ax = plots.panel()
ax.plot([1, 2], [3, 1])
chapter.figure("figure-2", figure, read_processed("molecule")["smiles"][0])"""


def write_notebook(path, *sources):
    cells = [new_code_cell(source) for source in (PARAMETERS, START, *sources)]
    cells[0].metadata["tags"] = ["parameters"]
    nbformat.write(new_notebook(cells=cells), path)


def run(*arguments, **options):
    return subprocess.run([*COMMAND, *arguments], capture_output=True, text=True, **options)


def results(root):
    files = [*root.glob("figures/**/*.*"), *root.glob("data/processed/**/*.*")]
    return {path.relative_to(root).as_posix(): path.read_bytes() for path in files}


@pytest.fixture
def small(project):
    write_notebook(project / "notebooks/11_first.ipynb", FIRST)
    write_notebook(project / "notebooks/21_second.ipynb", SECOND)
    (project / "data/processed").mkdir()
    (project / "data/processed/molecule.csv").write_text("smiles\nC\n")
    return project


def test_ledgers_come_from_the_chapters_and_a_part_keeps_the_rest(small):
    assert run().returncode == 0
    exhibits = pd.read_csv(small / "data/processed/exhibits.csv").set_index("id")
    assert exhibits.loc["sacan1990-figure-2", "title"] == "CC"
    assert exhibits.loc["sacan1990-table-1", "notebook"] == "notebooks/11_first.ipynb"
    compared = pd.read_csv(small / "data/processed/comparison.csv").iloc[0]
    assert compared.tolist() == ["sacan1990-table-1", "x", 1.9, 1.5, 0.1, "differs", "unexplained"]
    whole = results(small)
    assert run("--only", "second").returncode == 0
    assert results(small) == whole


@pytest.mark.parametrize("figure_format", ["png", "pdf", "svg"])
def test_the_users_own_settings_change_no_byte(small, tmp_path, figure_format):
    kernel = tmp_path / "jupyter/kernels/python3/kernel.json"
    startup = tmp_path / "ipython/profile_default/startup/break.py"
    for path, text in {
        kernel: json.dumps({"argv": ["false"], "display_name": "x", "language": "python"}),
        startup: "import pandas; del pandas.DataFrame",
        small / "notebooks/matplotlibrc": "lines.linewidth: 9\nsavefig.bbox: tight",
    }.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    settings = {"JUPYTER_PATH": tmp_path / "jupyter", "IPYTHONDIR": tmp_path / "ipython"}
    settings |= {"JUPYTER_PREFER_ENV_PATH": "0", "MPLBACKEND": "pdf"}
    arguments = ["--only", "21", "-p", "figure_format", figure_format, "--out"]
    assert run(*arguments, "theirs", env=os.environ | settings).returncode == 0
    (small / "notebooks/matplotlibrc").unlink()
    assert run(*arguments, "plain").returncode == 0
    assert f"figures/sacan1990/figure-2.{figure_format}" in results(small / "plain")
    assert results(small / "theirs") == results(small / "plain")


def test_a_smiles_parameter_flows_through_and_spares_the_committed_results(small):
    before = results(small)
    assert run("-p", "smiles", r"N#C/C=C\Cl").returncode == 0
    assert results(small) == before
    (ledger,) = small.glob("build/*/data/processed/exhibits.csv")
    assert r"N#C/C=C\Cl" in pd.read_csv(ledger)["title"].tolist()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (
            ["-p", "smile", "C"],
            "unknown parameter 'smile' for these notebooks; did you mean smiles",
        ),
        (["-p", "figure_format", "gif"], "figure_format cannot be 'gif'"),
        (["-p", "smiles", "C", "--out", "."], "committed results"),
        (["--only", "third"], "no notebook 'third'"),
    ],
)
def test_a_bad_argument_is_refused_before_anything_runs(small, arguments, message):
    finished = run(*arguments)
    assert finished.returncode == 2
    assert message in finished.stderr
    assert not (small / "build").exists()


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("1 / 0", "21_second.ipynb failed in cell 4 (In [4]) with ZeroDivisionError: division by"),
        ("import os; os._exit(0)", "21_second.ipynb lost its kernel"),
        ("raise SystemExit(0)", "21_second.ipynb stopped early"),
    ],
)
def test_a_failure_is_named_and_leaves_the_previous_results(small, cell, message):
    write_notebook(small / "notebooks/21_second.ipynb", SECOND, cell)
    before = results(small)
    finished = run()
    assert finished.returncode == 1
    assert message in finished.stderr
    assert results(small) == before


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interruption_leaves_no_kernel_and_no_files(small, number):
    waiting = "import os, time; open('pid', 'w').write(str(os.getpid())); time.sleep(600)"
    write_notebook(small / "notebooks/21_second.ipynb", SECOND, waiting)
    before, pid_file = results(small), small / "notebooks/pid"
    with subprocess.Popen(COMMAND, stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None and not (pid_file.exists() and pid_file.read_text()):
            time.sleep(0.05)
        process.send_signal(number)
        assert "Traceback" not in process.communicate(timeout=300)[1]
    assert process.returncode == 130
    with pytest.raises(ProcessLookupError):
        os.kill(int(pid_file.read_text()), 0)
    assert results(small) == before
    assert [path.name for path in (small / "build").iterdir()] == ["executed"]
    assert run("--only", "11").returncode == 0
