"""The manual's examples run, and its figures are those of the code."""

import re
from dataclasses import asdict
from pathlib import Path

import pytest

import topofate
from topofate.chapter import WORKS
from topofate.datasets import read_processed
from topofate.environments import EQC

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_the_python_examples_run(page, monkeypatch, tmp_path):
    monkeypatch.chdir(ROOT)
    monkeypatch.setenv("TOPOFATE_OUT", str(tmp_path))
    exec("\n".join(blocks(page, "python")), {})


def test_the_example_environment_loads(tmp_path):
    (text,) = blocks(ROOT / "docs/fate-models.md", "toml")
    (tmp_path / "peat.toml").write_text(text)
    assert topofate.load_environment(tmp_path / "peat.toml")["soil"].density_kg_m3 == 300


def test_the_table_of_transport_constants_is_current():
    page = (ROOT / "docs/fate-models.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `(\w+)` \| (\S+) \| .* \| (yes|no) \|$", page, re.MULTILINE)
    tested = read_processed("tables/topofate/level-three-constants", index_col="constant")
    assert {key: float(value) for key, value, _ in rows} == asdict(EQC.transport)
    assert [key for key, _, word in rows if (word == "yes") != tested.loc[key, "confirmed"]] == []


def test_the_readme_quotes_the_ledgers_and_the_model():
    readme = " ".join(PAGES[0].read_text(encoding="utf-8").split())
    ids = read_processed("exhibits").query("status != 'lost'")["id"]
    rebuilt = {work: ids.str.startswith(source).sum() for source, work in WORKS.items()}
    for row in read_processed("tables/topofate/agreement").itertuples():
        shares = (f"{100 * count / row.compared:.1f} %" for count in (row.agrees, row.unexplained))
        cells = [row.work, str(rebuilt.get(row.work, len(ids))), f"{row.compared:,}", *shares]
        assert " | ".join(cells) in readme

    targets = read_processed("tables/topofate/model-targets")
    core = targets.query("group == 'core'").set_index("property")["rmse"]
    assert f"meets {targets['target_met'].sum()} of its {len(targets)} targets" in readme
    errors = core["log_kow"], core["log_solubility_mol_l"]
    assert "log Kow by {:.2f} and log solubility by {:.2f}".format(*errors) in readme


@pytest.mark.parametrize("name", topofate.__all__)
def test_each_public_name_has_an_example(name):
    assert ">>> " in getattr(topofate, name).__doc__
