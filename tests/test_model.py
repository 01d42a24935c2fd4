"""The stored model: its descriptors, domain, physics, fit and card."""

import json
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rdkit import Chem
from scipy import stats

from topofate import paths
from topofate.cross_validation import assign_folds, predict_rows, score
from topofate.datasets import read_json, read_processed
from topofate.descriptors import describe
from topofate.domain import compound_class
from topofate.measurements import all_values, training_values
from topofate.model import Model, crystal_term
from topofate.pcbs import congeners
from topofate.relations import BCF, HENRY, KOC, KOW, MELTING, PRESSURE, PROPERTIES, SOLUBILITY
from topofate.training import fit_model
from topofate.vapour_pressure import fugacity_ratio

SUBSTITUENTS = ["", "(F)", "(Cl)", "(Br)", "(I)", "(C)", "(CC)", "(O)", "(N)", "(OC)", "(C#N)"]
benzenes = st.builds("c1c{}c{}c{}c{}c1{}".format, *[st.sampled_from(SUBSTITUENTS)] * 5)


@pytest.fixture(scope="module")
def model():
    return Model.from_dict(read_json("model"))


def half_width(found, name):
    return (found[f"{name}_high"] - found[f"{name}_low"]) / 2


@given(benzenes, st.integers(0, 2**31 - 1))
def test_descriptors_do_not_depend_on_the_spelling(smiles, seed):
    (other,) = Chem.MolToRandomSmilesVect(Chem.MolFromSmiles(smiles), 1, randomSeed=seed)
    assert describe(other) == pytest.approx(describe(smiles))


@given(benzenes)
def test_counts_equal_rdkits_substructure_matches(smiles):
    patterns = {
        "atom cH": "[cH]",
        "atom Br on c": "Brc",
        "atom OH on c": "[OH]c",
        "index halogens": "[F,Cl,Br,I]",
        "index OH and NH": "[O,N;!H0]",
        "pair ortho X X": "[Cl,Br,I]cc[Cl,Br,I]",
        "pair meta OH X": "[OH]ccc[Cl,Br,I]",
    }
    molecule, found = Chem.MolFromSmiles(smiles), describe(smiles)
    for name, smarts in patterns.items():
        assert found.get(name, 0) == len(molecule.GetSubstructMatches(Chem.MolFromSmarts(smarts)))


def test_only_an_acid_with_a_basic_amine_is_a_zwitterion():
    phenylalanine, aminobenzoic = "NC(Cc1ccccc1)C(=O)O", "Nc1ccc(C(=O)O)cc1"
    hippuric, benzylamine = "OC(=O)CNC(=O)c1ccccc1", "NCc1ccccc1"
    molecules = (phenylalanine, aminobenzoic, hippuric, benzylamine)
    assert [describe(smiles)["index charges"] for smiles in molecules] == [2, 0, 0, 0]


@pytest.mark.parametrize(
    ("smiles", "expected"),
    [
        ("Fc1ccccc1I", "halobenzene"),
        ("c1ccccc1", "alkylbenzene"),
        ("C1c2ccccc2-c2ccccc12", "PAH"),
        ("c1ccccc1-c1ccccc1", "PCB"),
        ("C=Cc1ccccc1", "other benzene"),
        ("Cc1ccccc1Cl", "other benzene"),
        ("O=[N+]([O-])c1ccccc1", "other benzene"),
        ("Clc1cccc2ccccc12", "other aromatic"),
        ("Brc1ccccc1-c1ccccc1", "other aromatic"),
        ("Oc1cccc2ccccc12", "larger polar"),
        ("Sc1ccccc1", ""),
    ],
)
def test_classes(smiles, expected):
    assert compound_class(smiles) == expected


OUTSIDE = {
    "hexane": ("CCCCCC", "no benzene ring"),
    "a dioxin": ("Clc1cc2Oc3cc(Cl)c(Cl)cc3Oc2cc1Cl", "a ring with an atom other than carbon"),
    "diazepam": ("CN1C(=O)CN=C(c2ccccc2)c2cc(Cl)ccc12", "a ring with an atom other than carbon"),
    "ibuprofen": ("CC(C)Cc1ccc(C(C)C(=O)O)cc1", "more than 14 heavy atoms"),
    "a siloxane": ("C[Si]1(C)O[Si](C)(C)O[Si](C)(C)O[Si](C)(C)O1", "no benzene ring"),
    "a phenylsiloxane": ("C[Si](C)(C)O[Si](C)(C)c1ccccc1", "contains Si"),
    "a salt": ("[NH4+].[O-]C(=O)c1ccccc1", "salt or a mixture"),
    "an ion": ("[O-]c1ccccc1", "charged atom"),
    "a radical": ("[CH2]c1ccccc1", "unusual valence"),
    "a wax": ("C" * 25 + "c1ccccc1", "more than 30 heavy atoms"),
    "a chloramine": ("ClNc1ccccc1", "fewer than 3 like compounds have the atom type Cl on N"),
}


@pytest.mark.parametrize(("smiles", "reason"), OUTSIDE.values(), ids=OUTSIDE)
def test_out_of_domain_with_a_reason_and_a_wide_interval(model, smiles, reason):
    found = model.predict([smiles])
    assert found["in_domain"].tolist() == [False]
    assert reason in found["domain_reason"][0]
    assert all(1 <= half_width(found, name)[0] < np.inf for name in PROPERTIES)


def test_all_pcbs_are_in_the_domain_and_chlorine_makes_them_less_soluble(model):
    pcbs = congeners()
    found = pd.DataFrame(model.predict([pcb.smiles for pcb in pcbs]))
    assert found["in_domain"].sum() == 209
    means = found.groupby(np.array([pcb.chlorines for pcb in pcbs]))[list(PROPERTIES)].mean()
    assert means[KOW].is_monotonic_increasing
    assert means[SOLUBILITY].is_monotonic_decreasing
    assert means[PRESSURE].is_monotonic_decreasing


@pytest.mark.parametrize("halogen", ["Br", "I"])
def test_rare_halogens_give_even_steps_and_wider_intervals(model, halogen):
    series = [f"c1{f'({halogen})c' * n}{'c' * (5 - n)}1" for n in range(6)]
    found = model.predict([*series, "c1" + f"({halogen})c" * 5 + f"1{halogen}"])
    assert found["in_domain"].all()
    assert np.diff(found[KOW]) == pytest.approx(0.7, abs=0.5)
    assert np.diff(found[PRESSURE]) == pytest.approx(-1.75, abs=1.25)
    assert half_width(found, KOW)[-1] > 1.5 * half_width(found, KOW)[1]


@given(st.lists(benzenes, min_size=2, max_size=4))
def test_predictions_obey_henrys_law_and_ignore_their_batch(model, molecules):
    found, alone = model.predict(molecules), model.predict(molecules[-1:])
    assert found[HENRY] == pytest.approx(found[PRESSURE] - found[SOLUBILITY] - 3, abs=0.002)
    assert found[BCF] == pytest.approx(0.85 * found[KOW] - 0.70, abs=0.001)
    for name in PROPERTIES:
        assert (found[f"{name}_low"] < found[name]).all()
        assert (found[name] < found[f"{name}_high"]).all()
        assert found[name][-1] == alone[name][0]


def test_a_melting_point_moves_solubility_and_pressure_by_the_fugacity_ratio(model):
    found = model.predict(["Clc1ccc(Cl)cc1"] * 2, {MELTING: [20.0, 125.0]})
    expected = np.log10(fugacity_ratio(398.15, 298.15))
    for name, step in {SOLUBILITY: expected, PRESSURE: expected, HENRY: 0, KOW: 0}.items():
        assert np.diff(found[name]).item() == pytest.approx(step, abs=0.003)


def test_the_crystal_term_of_an_unsure_melting_point_is_a_half_normal_mean():
    mean, _ = crystal_term(np.array([25.0]), 30.0)
    assert mean.item() == pytest.approx(0.0099 * 30 / np.sqrt(2 * np.pi), rel=0.01)


def test_known_values_are_kept_and_used(model):
    known = {SOLUBILITY: [-2.0], PRESSURE: [4.0], KOW: [5.0]}
    known |= {f"{SOLUBILITY}_low": [-2.3], f"{SOLUBILITY}_high": [-1.7]}
    known |= {f"{PRESSURE}_low": [3.6], f"{PRESSURE}_high": [4.4]}
    for found in (model.predict(["c1ccccc1"], known), model.complete(known)):
        sources = [found[f"{name}_source"][0] for name in PROPERTIES]
        assert sources == [*["known"] * 3, "from H = P/S", "from Kow", "from Kow"]
        assert (found[HENRY][0], half_width(found, HENRY)[0]) == (3.0, 0.5)
        assert (found[KOW][0], found[BCF][0]) == (5.0, 3.55)
        assert half_width(found, BCF)[0] == pytest.approx(1.96 * 0.58, abs=0.001)


def test_bcf_has_a_warning_above_log_kow_6_unless_it_is_known(model):
    found = model.complete({KOW: [6.0, 6.1, 6.1], BCF: [np.nan, np.nan, 4.0]})
    assert ["BCF may be too high" in text for text in found["warning"]] == [False, True, False]


@pytest.mark.parametrize(
    ("molecules", "known", "message"),
    [
        ("c1ccccc1", {}, "a list of molecules"),
        (["c1cccc"], {}, "invalid SMILES 'c1cccc'"),
        (["C"], {"kow": [1.0]}, "'kow' is none of"),
        (["C"], {KOW: [1.0, 2.0]}, "2 values, but 1 are needed"),
        (["C"], {KOW: [np.inf]}, "finite"),
        (["C"], {KOW: [1.0], f"{KOW}_low": [2.0]}, "inside its interval"),
    ],
)
def test_bad_input_is_named(model, molecules, known, message):
    with pytest.raises(ValueError, match=message):
        model.predict(molecules, known)


def test_a_model_of_another_format_is_refused():
    with pytest.raises(ValueError, match="format is 99"):
        Model.from_dict({"format_version": 99})


def test_predicting_needs_none_of_the_libraries_that_fit():
    code = "import sys, topofate.model; print({'sklearn', 'scipy', 'statsmodels'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.fixture(scope="module")
def non_polar():
    """The smaller family's training values and descriptors."""
    values = training_values(all_values())
    values = values[~values["smiles"].str.contains("[NO]")]
    return values, {smiles: describe(smiles) for smiles in values["smiles"].unique()}


def test_a_refit_gives_the_stored_model(model, non_polar):
    refit = fit_model(*non_polar, model.content["bcf"])
    assert json.dumps(refit["families"]["non-polar"]) == json.dumps(
        model.content["families"]["non-polar"]
    )
    assert refit["koc"] == model.content["koc"]


def test_the_stored_test_comes_from_a_model_without_those_structures(model, non_polar):
    values, described = non_polar
    held = read_processed("tables/topofate/model-held-out-predictions")
    assert held.groupby("smiles")["fold"].nunique().max() == 1
    everything = training_values(all_values()).query("property != 'boiling_point_c'")
    fold_of = assign_folds(everything["smiles"], folds=5, seed=0)
    refit = fit_model(values[values["smiles"].map(fold_of) != 1], described, model.content["bcf"])
    held = held[held["smiles"].isin(values["smiles"]) & (held["fold"] == 1)]
    assert set(held["property"]) == set(PROPERTIES) - {BCF}
    pd.testing.assert_frame_equal(predict_rows(Model.from_dict(refit), held, described), held)


def test_one_iodine_compound_with_a_wrong_value_does_not_blow_the_fit_up(model, non_polar):
    values, described = non_polar
    lone = (values["smiles"] == "Ic1ccccc1") & (values["property"] == KOW)
    spoilt = values.assign(value=values["value"] + 3 * lone)
    spoilt = spoilt[lone | ~values["smiles"].str.contains("I")]
    blind = Model.from_dict(fit_model(spoilt, described, model.content["bcf"]))
    molecules = ["Ic1cc(I)cc(I)c1", "Clc1cc(Cl)cc(Cl)c1"]
    found = blind.predict(molecules)
    triiodo, trichloro = abs(found[KOW] - model.predict(molecules)[KOW])
    # Least squares would give each iodine atom the whole error, and be wrong by 9.
    assert triiodo < 9 / 2
    assert trichloro < 0.1
    assert found["in_domain"].tolist() == [False, True]


def test_no_interval_of_koc_is_narrower_than_laboratories_differ(model):
    measured = read_processed("measurements").query("property == @KOC")
    found = model.predict(measured["smiles"].tolist())
    assert half_width(found, KOC).min() > (measured["high"] - measured["value"]).min()


@pytest.mark.parametrize("inside", [85, 89, 90, 95, 99, 100])
def test_scores_equal_their_definitions(inside):
    predicted = np.where(np.arange(100) < inside, 0.0, 2.0)
    rows = pd.DataFrame({"predicted": predicted, "low": predicted - 1, "high": predicted + 1})
    (found,) = score(rows.assign(value=0.0, group="all"), ["group"]).itertuples()
    assert (found.rmse, found.coverage) == pytest.approx(((100 - inside) ** 0.5 / 5, inside / 100))
    tails = [stats.binomtest(inside, 100, 0.95, side).pvalue for side in ("less", "greater")]
    assert found.consistent == (min(tails) > 0.025)


def test_the_intervals_hold_95_percent_for_each_property_and_group():
    held = read_processed("tables/topofate/model-held-out-predictions")
    scores = score(held.query("group in ('core', 'other benzene')"), ["property", "group"])
    assert scores["consistent"].tolist() == [True] * 9


def test_the_model_card_quotes_the_measured_errors():
    page = (paths.project_root() / "docs/model-card.md").read_text(encoding="utf-8")
    symbols = dict(zip(PROPERTIES, ["Kow", "S", "P", "H", "Koc", "BCF"], strict=True))
    for row in read_processed("tables/topofate/model-targets").itertuples():
        verdict = "met" if row.target_met else "**missed**"
        errors = f"{row.rmse:.3f} | {row.target_rmse:.2f} | {verdict} | {row.ridge_rmse:.3f}"
        cells = (
            f"{row.n} | {errors} | {row.epi_suite_rmse:.2f} | {row.inside} | {row.half_width:.3f}"
        )
        assert f"| {symbols[row.property]} | {row.group} | {cells} |" in page
    for row in read_processed("tables/topofate/model-errors-by-class").itertuples():
        (line,) = re.findall(
            rf"^\| {row.compound_class} \| (\d\.\d\d \(.*) \|$", page, re.MULTILINE
        )
        cell = line.split(" | ")[PROPERTIES.index(row.property)]
        assert cell == f"{row.rmse:.2f} ({row.inside}/{row.n})"
