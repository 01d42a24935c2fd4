"""Screening from Python: the right numbers, where each came from, and the rows that get none."""

import io
import itertools
import multiprocessing
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal
from rdkit import Chem
from rdkit.Chem import Descriptors, GraphDescriptors

from topofate import batches, exact_cri, level1, load_environment, screen, screening
from topofate.datasets import read_processed
from topofate.model import SOURCES
from topofate.scenarios import Scenario
from topofate.user_columns import HALF_LIVES, PROPERTIES
from topofate.user_lists import read_list
from topofate.user_results import write_csv

ROOT = Path(__file__).resolve().parents[1]
EPI_RUN = ROOT / "data/raw/epi_suite"
STORED = sorted((ROOT / "tests/stored").glob("*/"))
UNMEASURED = "Cc1c(Br)cc(Cl)cc1F"
HALF_LIVES_H = dict(zip(HALF_LIVES.values(), (100, 300, 1000, 3000), strict=True))
OWN = {"molar_mass_g_mol": 200, "log_kow": 3, "log_koc_l_kg": 2.5, "log_henry_pa_m3_mol": 1}


def one(level=1, predict_only=False, **row):
    return screen(pd.DataFrame([row]), level=level, predict_only=predict_only).iloc[0]


def saved(table):
    write_csv(table, file := io.StringIO())
    return file.getvalue()


def shares(table):
    return table.filter(regex="_percent$")


def test_level_one_equals_the_closed_form():
    # Volume times capacity in EQC's world, in units of the capacity of water.
    koc, kow, kaw = 10**2.5, 10**3, 10 / (8.314 * 298.15)
    held = {
        "air": 1e14 * kaw,
        "water": 2e11,
        "soil": 9e9 * 2.4 * 0.02 * koc,
        "sediment": 1e8 * 2.4 * 0.04 * koc,
        "suspended_solids": 1e6 * 1.5 * 0.2 * koc,
        "biota": 2e5 * 0.05 * kow,
    }
    row = one(**OWN)
    assert row["problem"] == ""
    for name, amount in held.items():
        expected = pytest.approx(100 * amount / sum(held.values()), rel=2e-4)
        assert [row[f"{name}_percent{end}"] for end in ("", "_low", "_high")] == [expected] * 3


def test_level_three_equals_the_epi_suite_run():
    printed = pd.read_csv(EPI_RUN / "results.csv")
    row = screen(EPI_RUN / "inputs.csv", level=3).iloc[0]
    found = [row[f"{medium}_percent"] for medium in printed["compartment"]]
    assert found == pytest.approx(printed["mass_percent"].tolist(), rel=1e-3)
    # The wind takes 1 % of the air's content in an hour, which gives the total amount.
    amount_kg = printed["advection_kg_h"][0] * 100 / (printed["mass_percent"][0] / 100)
    assert row["persistence_h"] == pytest.approx(amount_kg / 3000, rel=1e-3)


def test_level_two_has_the_shares_of_level_one_and_a_persistence():
    first, second = (one(level, **OWN, **HALF_LIVES_H) for level in (1, 2))
    assert shares(second).tolist() == pytest.approx(shares(first).tolist())
    replaced_h = {"air": 100, "water": 1000, "soil": np.inf, "sediment": 50_000}
    loss_per_h = sum(
        first[f"{medium}_percent"] / 100 * (np.log(2) / first[column] + 1 / replaced_h[medium])
        for medium, column in HALF_LIVES.items()
    )
    assert second["persistence_h"] == pytest.approx(1 / loss_per_h, rel=1e-4)


def test_emission_and_environment_have_their_effect():
    table = pd.DataFrame([{"name": "naphthalene", **HALF_LIVES_H}])
    for position, medium in enumerate(("air", "water", "soil")):
        result = screen(table, level=3, emission_kg_h=np.eye(3)[position])
        assert shares(result).iloc[0].idxmax() == f"{medium}_percent"
    row = screen(pd.DataFrame([OWN]), environment="unit-world").iloc[0]
    assert row["air_percent"] / row["water_percent"] == pytest.approx(
        6e9 / 7e6 * 10 / (8.314 * load_environment("unit-world").temperature_k), rel=1e-3
    )


def test_indices_and_molar_mass_are_rdkits():
    row, molecule = one(smiles=UNMEASURED), Chem.MolFromSmiles(UNMEASURED)
    for order in range(3):
        expected = getattr(GraphDescriptors, f"Chi{order}v")(molecule)
        assert row[f"chi{order}v"] == pytest.approx(expected, abs=1e-6)
    assert row["cri"] == pytest.approx(exact_cri(molecule), abs=1e-6)
    assert row["molar_mass_g_mol"] == pytest.approx(Descriptors.MolWt(molecule), abs=1e-3)
    assert row["in_domain"]


def test_a_users_value_beats_a_measured_one_which_beats_a_prediction():
    held = read_processed("measurements").set_index(["smiles", "property"])["value"]
    mine, measured = one(name="benzene", log_kow=3.5), one(name="benzene")
    assert (mine["log_kow"], mine["log_kow_source"]) == (3.5, "user")
    assert measured["log_kow"] == pytest.approx(held["c1ccccc1", "log_kow"], abs=5e-4)
    assert measured["log_kow_source"] == "measured"
    assert mine["log_bcf_l_kg"] > measured["log_bcf_l_kg"]  # the better Kow is passed on
    for row in (one(name="benzene", predict_only=True), one(smiles=UNMEASURED)):
        for name in PROPERTIES:
            assert row[f"{name}_source"] in SOURCES
            assert row[f"{name}_low"] < row[name] < row[f"{name}_high"]
    assert one(name="benzene", log_kow=3.5, predict_only=True)["log_kow"] == 3.5


def test_a_row_without_a_structure_gets_only_what_follows_from_its_values():
    row = one(molar_mass_g_mol=100, log_kow=3, log_vapour_pressure_pa=2, log_solubility_mol_l=-2)
    assert row["log_henry_pa_m3_mol"] == pytest.approx(np.log10(100 / 10))
    assert shares(row).sum() == pytest.approx(100, abs=1e-3)
    assert np.isnan(row["chi1v"])
    assert np.isnan(one(**OWN)["log_vapour_pressure_pa"])


def test_ranges_equal_those_of_a_large_independent_sample():
    row = one(smiles=UNMEASURED)
    generator = np.random.default_rng(1)
    henry, koc, kow = (
        generator.normal(row[name], (row[f"{name}_high"] - row[f"{name}_low"]) / 3.92, 100_000)
        for name in ("log_henry_pa_m3_mol", "log_koc_l_kg", "log_kow")
    )
    drawn = level1(
        load_environment("eqc"),
        molar_mass_g_mol=1,
        henry_pa_m3_mol=10**henry,
        log_kow=kow,
        log_koc_l_kg=koc,
    ).table("mass_percent")
    for name in ("air", "water", "soil"):
        # 400 draws place a 2.5 % point within 0.8 %, as a standard error.
        assert (drawn[name] < row[f"{name}_percent_low"]).mean() == pytest.approx(0.025, abs=0.016)
        assert (drawn[name] > row[f"{name}_percent_high"]).mean() == pytest.approx(0.025, abs=0.016)


def test_the_seed_moves_only_the_ranges():
    first, again, other = (screen([UNMEASURED], seed=seed) for seed in (0, 0, 1))
    assert_frame_equal(first, again)
    assert_frame_equal(shares(first), shares(other))
    assert first["soil_percent_high"][0] != other["soil_percent_high"][0]


@pytest.mark.parametrize(
    "spellings",
    [
        [
            "Cc1ccc(Cl)cc1",
            "ClC1=CC=C(C)C=C1",
            "[2H]Cc1ccc([Cl:4])cc1",
            "106-43-4",
            "p-chlorotoluene",
        ],
        ["O=[N+]([O-])c1ccccc1", "O=N(=O)c1ccccc1", "[H]c1ccccc1N(=O)=O", "NITROBENZENE"],
        ["CS(=O)c1ccccc1", "C[S+]([O-])c1ccccc1", "C[S@](=O)c1ccccc1"],
        ["NC(C(=O)O)c1ccccc1", "[NH3+][C@@H](C([O-])=O)c1ccccc1"],
        ["CC=Cc1ccccc1", "C/C=C/c1ccccc1", "[CH3][CH]=[CH]c1ccccc1"],
        ["PCB-18", "2,2',5-trichlorobiphenyl", "2,5,2′-Trichloro-1,1'-biphenyl"],
    ],
)
def test_all_spellings_of_a_molecule_give_one_result(spellings):
    result = screen(spellings).loc[:, "canonical_smiles":]
    assert len(result.drop_duplicates()) == 1
    assert result["air_percent"].notna().all()


def test_the_order_of_atoms_changes_nothing():
    for smiles in ("Clc1cc2ccc3cc(Br)cc4ccc(c1)c2c34", "COc1cc(C=O)c(F)cc1[N+](=O)[O-]"):
        spellings = Chem.MolToRandomSmilesVect(Chem.MolFromSmiles(smiles), 20, randomSeed=1)
        assert len(screen(spellings).loc[:, "canonical_smiles":].drop_duplicates()) == 1


BAD_ROWS = [
    ({"smiles": "c1ccccc"}, "invalid SMILES"),
    ({"smiles": "c1ccccc1 Cl"}, "has a space"),
    ({"smiles": "C(C)(C)(C)(C)C"}, "valence"),
    ({"note": "only a note"}, "it has no structure"),
    ({"name": "unobtainium"}, "no single structure is known"),
    ({"name": "xylene"}, "mixture"),
    ({"name": "benzene", "cas": "108-88-3"}, "but the CAS number"),
    ({"smiles": "[Na+].[O-]c1ccccc1"}, "salt or a mixture"),
    ({"smiles": "[O-]c1ccccc1"}, "it is an ion"),
    ({"smiles": "[CH2]c1ccccc1"}, "radical"),
    ({"smiles": "C[Hg]c1ccccc1"}, "Hg"),
    ({"smiles": "*c1ccccc1"}, "unspecified atom"),
    ({"smiles": "ClCl"}, "no carbon"),
    ({"smiles": "C" * 201}, "more than 200 heavy atoms"),
    ({"smiles": "C" * 1_000_000}, "more than 200 heavy atoms"),
    ({"name": "benzene", "log_kow": "high"}, "log_kow 'high' is not a number"),
    ({"name": "benzene", "log_kow": "<2"}, "is not a number"),
    ({"name": "benzene", "log_kow": -999}, "must be from"),
    ({"name": "benzene", "half_life_soil_h": 0}, "above zero"),
    ({"name": "benzene", "half_life_soil_h": None}, "Level III needs half_life_soil_h"),
    ({"name": "X", "molar_mass_g_mol": 100, "log_kow": 3}, "needs log_henry_pa_m3_mol"),
]


@pytest.mark.parametrize(("bad", "cause"), BAD_ROWS, ids=[cause for _, cause in BAD_ROWS])
def test_a_bad_row_gets_its_cause_and_no_numbers_and_the_rest_run(bad, cause):
    rows = [HALF_LIVES_H | row for row in ({"name": "toluene"}, bad, {"smiles": UNMEASURED})]
    result = screen(pd.DataFrame(rows), level=3)
    assert result["problem"][1].startswith("no result: ")
    assert cause in result["problem"][1]
    assert set(result.select_dtypes(float).iloc[1].dropna().index) <= {*bad, *HALF_LIVES_H}
    alone = screen(pd.DataFrame(rows[::2], index=[0, 2]), level=3)
    assert_frame_equal(result.loc[[0, 2], "canonical_smiles":], alone.loc[:, "canonical_smiles":])


@pytest.mark.parametrize(
    ("row", "warning"),
    [
        ({"smiles": "CCCCCC"}, "outside the model's domain"),
        ({"smiles": "C" * 200}, "outside the model's domain"),
        ({"name": "benzoic acid"}, "ionisable (an acid)"),
        ({"name": "pentachlorophenol"}, "ionisable (a phenol)"),
        ({"smiles": "NCc1ccccc1"}, "ionisable (an amine)"),
        ({"name": "benzene", "smiles": "Cc1ccccc1"}, "the SMILES was used"),
        ({"name": "benzene", "molar_mass_g_mol": 780}, "that of the structure is 78.11"),
        ({"name": "PCB-108"}, "numbered in two ways"),
        ({"name": "naphthalene", "level": 3, **HALF_LIVES_H}, "taken as a liquid"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_doubtful_row_gets_numbers_and_a_warning(row, warning):
    result = one(**row)
    assert warning in result["problem"]
    assert shares(result).sum() == pytest.approx(100, abs=1e-3)
    assert result["in_domain"] == ("domain" not in result["problem"])


def test_a_sheet_of_fused_rings_is_screened():
    # 198 carbons in a honeycomb, with thousands of tied shortest paths between its corners.
    import networkx as nx

    graph = nx.convert_node_labels_to_integers(nx.hexagonal_lattice_graph(9, 9))
    sheet = Chem.RWMol()
    for _ in graph:
        sheet.AddAtom(Chem.Atom(6))
    for edge in graph.edges:
        sheet.AddBond(*edge, Chem.BondType.SINGLE)
    spellings = Chem.MolToRandomSmilesVect(Chem.MolFromSmiles(Chem.MolToSmiles(sheet)), 2, 1)
    first, second = screen(spellings)["cri"]
    assert first == second > 0


@given(st.lists(st.text("Cc1()=[]+-O.Nl ,x#@\n", max_size=12), max_size=5))
def test_any_text_gives_a_row_with_either_a_result_or_a_reason(entries):
    result = screen(entries)
    assert len(result) == len(entries)
    failed = [problem.startswith("no result: ") for problem in result["problem"]]
    assert result["air_percent"].isna().tolist() == failed


def test_a_dataframe_keeps_its_index_and_columns_and_is_left_alone():
    table = pd.DataFrame({"SMILES": ["C1=CC=CC=C1", None], 2024: [1, 2]}, index=["b", "b"])
    before = table.copy()
    result = screen(table)
    assert_frame_equal(table, before)
    assert result.index.tolist() == ["b", "b"]
    assert result[["name", "smiles", 2024]].iloc[0].tolist() == ["benzene", "C1=CC=CC=C1", 1]


def test_a_list_may_be_typed_or_open_or_parsed():
    expected = shares(screen(["benzene", "toluene"]))
    for chemicals in (
        "71-43-2\n\n  Cc1ccccc1 ",
        "name,site\nbenzene,A\ntoluene,B",
        io.StringIO("name\nbenzene\ntoluene"),
        io.BytesIO("name\nbenzene\ntoluene".encode("utf-16")),
        pd.Series(["benzene", "toluene"]),
        map(Chem.MolFromSmiles, ["c1ccccc1", "Cc1ccccc1"]),
    ):
        assert_frame_equal(shares(screen(chemicals)), expected)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"level": 4}, "must be 1, 2 or 3"),
        ({"emission_kg_h": (1, 2)}, "must be three"),
        ({"emission_kg_h": (1, -1, 1)}, "emission to water"),
        ({"emission_kg_h": (0, 0, 0)}, "sum of the emissions"),
        ({"environment": "mars"}, "eqc, unit-world"),
        ({"seed": -1}, "seed"),
        ({"chemicals": 5}, "not int"),
        ({"chemicals": pd.DataFrame({"x": [1]})}, "no column headed smiles, name or cas"),
        ({"chemicals": itertools.repeat("C")}, "more than 1,000,000 rows"),
    ],
)
def test_a_bad_argument_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        screen(**{"chemicals": ["benzene"]} | arguments)


def test_neither_batches_nor_processes_change_a_result(monkeypatch):
    table = read_list(ROOT / "data/examples/chemicals.csv")
    table["log_kow"] = [""] * 7 + ["high"] + [""] * (len(table) - 8)
    arguments = (table, Scenario(1, load_environment("eqc"), (1, 1, 1)), False, False)
    whole = screening.screen_table(*arguments)
    monkeypatch.setattr(screening, "ROWS_AT_ONCE", 5)
    # As on Windows and macOS, where a worker inherits nothing.
    spawn, pool = multiprocessing.get_context("spawn"), batches.ProcessPoolExecutor
    monkeypatch.setattr(batches, "ProcessPoolExecutor", lambda n, **kw: pool(n, spawn, **kw))
    assert_frame_equal(screening.screen_table(*arguments, workers=2), whole, check_exact=True)
    assert not multiprocessing.active_children()


@pytest.mark.parametrize(
    ("path", "level"),
    [
        ("data/examples/chemicals.csv", 1),
        ("data/examples/half_lives.csv", 2),
        ("data/examples/half_lives.csv", 3),
        ("tests/stored/0.1/chemicals.csv", 3),
    ],
)
def test_our_own_output_gives_itself_again(path, level):
    first = screen(ROOT / path, level=level)
    assert saved(screen(io.StringIO(saved(first)), level=level)) == saved(first)
    assert saved(screen(first, level=level)) == saved(first)
    through_pandas = screen(pd.read_csv(io.StringIO(saved(first))), level=level)
    assert_frame_equal(shares(through_pandas), shares(first))


def test_a_prediction_never_turns_into_the_users_value():
    predicted = screen(["benzene"], predict_only=True)
    assert_frame_equal(screen(predicted), screen(["benzene"]))
    trimmed = predicted[["name", "log_kow", "log_kow_source"]]
    assert screen(trimmed)["log_kow_source"][0] == "measured"


def test_a_value_typed_over_ours_counts_once_its_source_says_so():
    edited = screen(["benzene"]).assign(log_kow=4.0)
    assert "log_kow = 4 was not used; set log_kow_source to user" in screen(edited)["problem"][0]
    row = screen(edited.assign(log_kow_source="User")).iloc[0]
    assert row[["log_kow", "log_kow_low", "log_kow_source"]].tolist() == [4, 4, "user"]


def test_a_value_with_the_users_own_source_is_never_dropped_unseen():
    cited = one(name="benzene", log_kow=4, log_kow_source="Smith 1990")
    assert cited[["log_kow", "input_log_kow_source"]].tolist() == [4, "Smith 1990"]
    ranged = {"log_kow": 4, "log_kow_low": 3, "log_kow_high": 5, "log_kow_source": "other model"}
    assert "log_kow = 4 was not used" in one(name="benzene", **ranged)["problem"]
    assert "log_kow = 3 was not used" in one(**OWN, log_kow_source="measured")["problem"]


@pytest.mark.parametrize("name", ["chemicals.csv", "results.csv"])
@pytest.mark.parametrize("folder", STORED, ids=lambda folder: folder.name)
def test_files_of_earlier_releases_still_open(folder, name):
    now = screen(folder / name, level=3, environment=folder / "environment.toml")
    then = pd.read_csv(folder / "results.csv")
    assert set(then.columns) <= set(now.columns)
    assert now["Note"].tolist() == ["=a formula", "Zürich", "", "", ""]
    assert now["half_life_soil_h"][:3].tolist() == [1800, 1200, 1200]
    assert now["persistence_h"].isna().tolist() == then["persistence_h"].isna().tolist()
    for source in (f"{name}_source" for name in PROPERTIES):
        assert (now[source] == "user").tolist() == (then[source] == "user").tolist()
    # The first row has its own properties, so no later model may move its fate.
    fate = then.filter(regex="_percent|persistence").columns
    assert now.loc[0, fate].tolist() == pytest.approx(then.loc[0, fate].tolist(), rel=1e-5)


def test_entries_that_only_look_like_smiles_are_looked_up():
    result = screen(["PCB-153", "pcb153", "PCB#153", "CAS 35065-27-1", "PCB-28/31"])
    assert result["canonical_smiles"][:4].tolist() == [result["smiles"][0]] * 4
    assert "not one of the congeners" in result["problem"][4]
    assert "a column headed smiles" in one(name="Oc1ccccc1")["problem"]


def test_the_name_of_an_index_or_series_says_what_it_holds():
    indexed = pd.DataFrame({"log_kow": [2.5]}, pd.Index(["benzene"], name="Compound"))
    assert screen(indexed).loc["benzene", ["smiles", "log_kow"]].tolist() == ["c1ccccc1", 2.5]
    assert screen(pd.Series([71432], name="cas"))["smiles"].tolist() == ["c1ccccc1"]


@pytest.mark.parametrize("rows", [[{"name": "benzene"}], [("benzene", "c1ccccc1")]])
def test_a_list_of_rows_is_not_read_as_names(rows):
    with pytest.raises(ValueError, match="a DataFrame"):
        screen(rows)


def test_a_measured_henry_constant_that_contradicts_the_users_values_is_pointed_out():
    row = {"name": "benzene", "log_solubility_mol_l": -1.6}
    assert one(**row, log_vapour_pressure_pa=4.1)["problem"] == ""
    # 100 Pa over 10^-1.6 mol/L, which is 25 mol/m³, is 4 Pa m³/mol.
    assert "log_henry_pa_m3_mol = 0.60" in one(**row, log_vapour_pressure_pa=2)["problem"]
