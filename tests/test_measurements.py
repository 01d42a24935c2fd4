"""The outside data, and how they are pooled with the four works'."""

import re

import numpy as np
import pandas as pd
import pytest

from topofate import paths
from topofate.datasets import read_processed, read_raw
from topofate.domain import compound_class
from topofate.measurements import all_values, pool_measurements, training_values
from topofate.molecules import canonical_smiles
from topofate.relations import HENRY, KOW, PRESSURE, PROPERTIES, SOLUBILITY

BENZENE, TOLUENE = "c1ccccc1", "Cc1ccccc1"


def values_of(*rows):
    columns = ["smiles", "value", "source", "origin", "state"]
    rows = [(*row, *("measured", "as is")[len(row) - 3 :]) for row in rows]
    return pd.DataFrame(rows, columns=columns).assign(name="x", compound_class="y", property=KOW)


@pytest.fixture(scope="module")
def pool():
    return pool_measurements()


def test_each_source_has_one_vote():
    many = [(BENZENE, 9.0, "epa1986")] * 5
    (row,) = pool_measurements(
        values_of(*many, (BENZENE, 2.0, "CRC"), (BENZENE, 3.0, "Syracuse"))
    ).itertuples()
    assert (row.value, row.outside_value, row.n_values, row.in_works) == (3.0, 2.5, 7, True)
    assert row.sources == "CRC; Syracuse; epa1986"


def test_copies_do_not_narrow_an_interval_and_a_lone_value_borrows_one():
    rows = [(BENZENE, 2.0, "a"), (BENZENE, 2.0, "b"), (BENZENE, 3.0, "c"), (TOLUENE, 2.7, "a")]
    pooled = pool_measurements(values_of(*rows))
    expected = 1.96 * np.std([2.0, 3.0], ddof=1)
    assert (pooled["high"] - pooled["value"]).tolist() == pytest.approx([expected] * 2, abs=1e-4)


def test_weak_evidence_only_fills_gaps_and_a_doubtful_value_not_even_those():
    values = values_of(
        (BENZENE, 2.0, "a"),
        (BENZENE, 8.0, "b", "unknown"),
        (BENZENE, 8.0, "b", "measured", "subcooled liquid"),
        (TOLUENE, 5.0, "b", "unknown"),
        (TOLUENE, 3.0, "b", "estimated: extrapolated up to 50 K"),
        ("CCc1ccccc1", 3.0, "b", "doubtful"),
    )
    assert pool_measurements(values)[["smiles", "value"]].values.tolist() == [[BENZENE, 2.0]]
    assert training_values(values)[["smiles", "value", "evidence"]].values.tolist() == [
        [TOLUENE, 3.0, "short extrapolation"],
        [BENZENE, 2.0, "measured"],
    ]


def test_no_estimate_of_the_four_works_is_pooled():
    values = all_values()
    works = values[values["source"].str.fullmatch(r"[a-z]+19\d\d")]
    assert works["source"].nunique() == 4
    assert set(works["origin"]) == {"measured"}


def test_the_stored_pool_is_current_and_has_one_row_a_structure_and_property(pool):
    pd.testing.assert_frame_equal(read_processed("measurements"), pool, check_dtype=False)
    assert not pool.duplicated(["smiles", "property"]).any()


def test_every_value_of_the_six_properties_has_an_interval(pool):
    pool = pool[pool["property"].isin(PROPERTIES)]
    assert ((pool["low"] < pool["value"]) & (pool["value"] < pool["high"])).all()


def test_each_structure_has_one_spelling_and_its_class(pool):
    structures = pool.drop_duplicates("smiles")
    assert structures["smiles"].map(canonical_smiles).equals(structures["smiles"])
    assert structures["smiles"].map(compound_class).tolist() == list(structures["compound_class"])


def test_independent_sources_obey_henrys_law(pool):
    wide = pool.pivot(index="smiles", columns="property", values="value")
    gap = (wide[PRESSURE] - wide[SOLUBILITY] - 3 - wide[HENRY]).dropna()
    assert len(gap) > 50
    assert abs(gap.median()) < 0.05


@pytest.mark.parametrize("name", [KOW, SOLUBILITY, PRESSURE])
def test_the_works_and_the_outside_data_share_their_units(name):
    values = all_values().query("property == @name and origin == 'measured' and state == 'as is'")
    in_works = values["source"].str.fullmatch(r"[a-z]+19\d\d")
    medians = values.groupby([in_works, "smiles"])["value"].median()
    gap = (medians[True] - medians[False]).dropna()
    assert len(gap) > 15
    assert gap.abs().median() < 0.1


def test_every_raw_file_is_credited_with_its_number_of_rows():
    folder = paths.project_root() / "data/raw/measured"
    page = (folder / "README.md").read_text(encoding="utf-8")
    assert {path.stem for path in folder.glob("*.csv")} == set(
        re.findall(r"^\| `(\w+)\.csv` \|", page, re.MULTILINE)
    )
    for name, rows in re.findall(r"^\| `(\w+)\.csv` \| (\d+) \|", page, re.MULTILINE):
        assert len(read_raw(f"measured/{name}", text=["smiles"])) == int(rows)
