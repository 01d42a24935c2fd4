"""The whole compendium, rebuilt from data/raw/ and held against the committed results."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).resolve().parents[1]
NUMBER = re.compile(r"(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)")


def reproduce(out, *arguments):
    command = [sys.executable, "-m", "topofate", "reproduce", "--out", out, *arguments]
    finished = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr
    return out


def generated(root):
    files = [*root.glob("figures/**/*.*"), *root.glob("data/processed/**/*.*")]
    return sorted(path.relative_to(root) for path in files if not path.name.startswith("."))


def same_within_rounding(first, second):
    """Whether two texts have the same words, and numbers that agree to six digits."""
    ours, theirs = NUMBER.split(first), NUMBER.split(second)
    numbers = pytest.approx([float(number) for number in theirs[1::2]], rel=1e-6, abs=1e-12)
    return ours[::2] == theirs[::2] and [float(number) for number in ours[1::2]] == numbers


def lines(path):
    text = path.read_text(encoding="utf-8")
    return (json.dumps(json.loads(text), indent=0) if path.suffix == ".json" else text).split("\n")


@pytest.fixture(scope="module")
def rebuilt(tmp_path_factory):
    return reproduce(tmp_path_factory.mktemp("printed"))


@pytest.fixture(scope="module")
def mended(tmp_path_factory):
    return reproduce(tmp_path_factory.mktemp("mended"), "-p", "reading", "mended")


def test_rounding_is_told_from_a_change():
    assert same_within_rounding("benzene,1.0000000001,2e-05", "benzene,1,2.0000001e-05")
    assert not same_within_rounding("benzene,1.0001", "benzene,1")
    assert not same_within_rounding("benzene,1", "toluene,1")


def test_every_committed_file_is_generated_and_no_other(rebuilt):
    assert generated(rebuilt) == generated(ROOT)


def test_regenerated_tables_equal_the_committed_ones(rebuilt):
    changed = {}
    for name in (name for name in generated(rebuilt) if name.parts[0] == "data"):
        new, old = lines(rebuilt / name), lines(ROOT / name)
        pairs = [(a, b) for a, b in zip(new, old, strict=False) if a != b]
        pairs = [pair for pair in pairs if not same_within_rounding(*pair)]
        if pairs or len(new) != len(old):
            changed[name.as_posix()] = pairs[:1] or "another number of rows"
    assert changed == {}


def test_the_mended_reading_changes_exhibits_of_every_work_but_no_comparison(rebuilt, mended):
    assert generated(mended) == generated(rebuilt)
    exhibits = pd.read_csv(rebuilt / "data/processed/exhibits.csv")
    saved = exhibits[exhibits["status"] == "computed"]
    changed = [(rebuilt / p).read_bytes() != (mended / p).read_bytes() for p in saved["path"]]
    works = saved["id"].str.split("-").str[0]
    assert set(works[changed]) == set(works)
    comparison = "data/processed/comparison.csv"
    assert (mended / comparison).read_bytes() == (rebuilt / comparison).read_bytes()
