"""Saçan (1990): the transcription and the findings, against the committed data."""

import numpy as np
import pandas as pd
import pytest
from rdkit import Chem
from rdkit.Chem import Descriptors
from scipy import stats

from topofate.characteristic_roots import exact_cri
from topofate.datasets import read_compounds, read_processed, read_raw
from topofate.pcbs import pcb_smiles

S, P, KOW = "log_subcooled_solubility_mol_l", "log_vapour_pressure_mm_hg", "log_kow"


def printed(table, column):
    rows = read_raw(f"sacan1990/printed_{table}", numbers=[column], key="compound")
    return rows.set_index("compound")[column]


def processed(name, reading="printed"):
    rows = read_processed(f"sacan1990_{name}", dtype={"compound": str, "equation": str})
    rows = rows[rows["reading"] == reading]
    return rows.set_index("equation" if "equation" in rows else "compound")


def test_each_structure_has_its_locants_and_its_printed_molar_mass():
    compounds = read_compounds("sacan1990").set_index("compound")["smiles"]
    assert compounds.nunique() == 58
    for (name, smiles), mass in zip(
        compounds.items(), printed("table-5.2", "molar_mass_g_mol")[compounds.index], strict=True
    ):
        assert smiles == pcb_smiles(name.replace("biphenyl", ""))
        assert Descriptors.MolWt(Chem.MolFromSmiles(smiles)) == pytest.approx(mass, abs=0.1)


def test_only_the_rounded_polynomial_gives_the_printed_indices():
    indices, table = processed("indices", "mended"), printed("table-5.2", "cri")
    assert indices["cri"].to_numpy() == pytest.approx(indices["smiles"].map(exact_cri).to_numpy())
    assert ((indices["cri_1990"] - table).abs() <= 0.001).sum() == 36
    assert ((indices["cri"] - table).abs() <= 0.001).sum() <= 1
    assert (indices["cri_1990"] - indices["cri"]).mean() == pytest.approx(-0.048, abs=0.001)


def test_the_subcooled_solubilities_follow_ln_and_celsius():
    rows = processed("inputs").dropna(subset=[S, "melting_point_c"]).query("melting_point_c > 29")
    shift, celsius = rows[S] - rows["log_solubility_mol_l"], rows["melting_point_c"]
    wrong = np.log10(np.log(6.79 * (celsius / 25 - 1)))
    right = np.log10(np.exp(6.79 * ((celsius + 273.15) / 298.15 - 1)))
    assert ((shift - wrong).abs() <= 0.01).sum() == 28
    assert ((shift - right).abs() <= 0.01).sum() == 3
    mended = processed("inputs", "mended").loc[rows.index]
    assert np.allclose(mended[S] - mended["log_solubility_mol_l"], right)


@pytest.mark.parametrize("reading", ["printed", "mended"])
def test_the_equations_are_least_squares_lines_of_the_training_data(reading):
    equations = processed("equations", reading)
    assert len(equations) == 7
    for name, rows in processed("training", reading).groupby("equation"):
        line = stats.linregress(rows["x"], rows["y"])
        stored = equations.loc[name, ["n", "slope", "intercept", "r"]].tolist()
        assert stored == pytest.approx([len(rows), line.slope, line.intercept, line.rvalue])


@pytest.mark.parametrize(
    ("equation", "table", "column", "agreeing"),
    [("5.3", "5.4", S, 58), ("5.4", "5.5", P, 57), ("5.5", "5.6", KOW, 55)],
)
def test_the_refitted_lines_give_the_printed_predictions(equation, table, column, agreeing):
    line = processed("equations").loc[equation]
    ours = line["intercept"] + line["slope"] * processed("indices")["cri"]
    misses = ours - printed(f"table-{table}", f"predicted_{column}")
    assert (misses.abs() <= 0.001).sum() == agreeing


@pytest.mark.parametrize(("equation", "row"), [("5.4", "log P"), ("5.5", "log Kow")])
def test_counting_chlorines_predicts_about_as_well(equation, row):
    rows = processed("training").loc[equation].reset_index()

    def leave_one_out(x):
        lines = (np.polyfit(x.drop(i), rows["y"].drop(i), 1) for i in rows.index)
        misses = [np.polyval(line, value) for line, value in zip(lines, x, strict=True)] - rows["y"]
        return np.sqrt(np.mean(misses**2))

    errors = [leave_one_out(rows["x"]), leave_one_out(rows["chlorines"])]
    stored = read_processed("tables/topofate/pcb-index-against-count", index_col="property")
    assert stored.loc[row, ["printed index", "chlorines"]].tolist() == pytest.approx(
        errors, abs=1e-4
    )
    assert errors[0] == pytest.approx(errors[1], abs=0.025)


@pytest.mark.parametrize("reading", ["printed", "mended"])
def test_the_shares_follow_the_basic_program(reading):
    inputs = processed("predictions", reading).query("route == 'b'")
    henry = 10 ** inputs[P] / 0.0075 / (1000 * 10 ** inputs[S])
    sorption = 1.5 * 10 ** (0.594 * inputs[KOW] + 0.78) / henry
    held = pd.DataFrame(
        {
            "air_percent": 6e9 / (8.314 * 298),
            "soil_percent": 45_000 * 0.02 * sorption,
            "water_percent": 7e6 / henry,
            "biota_percent": 7 * 10 ** (inputs[KOW] - 1.32) / henry,
            "suspended_solids_percent": 35 * 0.04 * sorption,
            "sediment_percent": 21_000 * 0.04 * sorption,
        }
    )
    stored = processed("fate", reading).query("route == 'b'").loc[held.index, list(held)]
    assert len(stored) == 58
    assert np.allclose(stored, 100 * held.div(held.sum(axis=1), axis=0), rtol=1e-6, atol=0)


def test_the_shares_in_air_are_those_of_table_6():
    fate = processed("fate")
    for route, count, odd in [("a", 21, []), ("b", 58, ["2,2',4,5,5'"])]:
        ours = fate.loc[fate["route"] == route, "air_percent"]
        table = printed("table-6_air", f"mass_percent_{route}").dropna()
        assert len(ours) == len(table) == count
        assert list(ours.index[(ours / table[ours.index] - 1).abs() > 0.01]) == odd


def test_neelys_shares_of_4_chlorobiphenyl():
    # The specimen calculation of section 5.3 has H = 35.96 Pa m³/mol and S = 0.0218 mol/m³.
    inverse, log_s = 1 / (35.96 * 0.0075), np.log10(0.0218)
    air, soil = 100.6 - 0.247 * inverse + 7.9 * log_s, -1.93 + 0.194 * inverse - 7.65 * log_s
    shares = np.array([air, 1.32 + 0.054 * inverse, soil])
    stored = read_processed("tables/topofate/pcb-neely-shares", index_col="compound").loc["4"]
    assert stored.to_numpy() == pytest.approx(100 * shares / shares.sum(), abs=0.02)
