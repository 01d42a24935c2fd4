"""Chapter 51's tests of the old equations, redone by other routes from the saved data."""

import numpy as np
import pandas as pd
import pytest
from rdkit import Chem
from rdkit.Chem import Descriptors
from scipy import stats
from sklearn.linear_model import LinearRegression
from sklearn.metrics import r2_score
from sklearn.model_selection import LeaveOneOut, cross_val_predict

from topofate.connectivity import MENEMENLI, valence_chi
from topofate.datasets import read_processed
from topofate.measurements import pool_measurements
from topofate.relations import HENRY, KOW, PRESSURE, SOLUBILITY

KEY = ["work", "set", "property", "descriptor"]
CHI = ["chi0", "chi1", "chi2"]
HER_NAMES = {KOW: "ln_kow", SOLUBILITY: "ln_solubility_g_m3", PRESSURE: "ln_vapour_pressure_mmhg"}
ROUNDING = 2e-4  # the tables keep four decimals


def saved(name, index):
    return read_processed(f"tables/topofate/{name}", index_col=index).sort_index()


def mended(name, **equal):
    table = read_processed(name, dtype={"equation": str})
    for column, value in (equal | {"reading": "mended"}).items():
        table = table[table[column] == value]
    return table


@pytest.fixture(scope="module")
def scores():
    return saved("old-models-scores", KEY)


@pytest.fixture(scope="module")
def tested():
    return saved("old-models-outside-predictions", [*KEY, "smiles"])


@pytest.fixture(scope="module")
def pcbs():
    return saved("pcb-predictions-from-cri", "number")


@pytest.fixture(scope="module")
def pool():
    return pool_measurements().set_index(["property", "smiles"]).sort_index()


@pytest.mark.parametrize(("group", "label"), [("I", "halobenzenes"), ("IV", "PCBs")])
def test_q_squared_is_that_of_refitting_without_each_compound(scores, group, label):
    which = {"set": group, "property": HER_NAMES[SOLUBILITY]}
    rows = mended("menemenli1987_training", **which)
    x = rows[CHI].to_numpy() ** mended("menemenli1987_equations", **which)["p0"].item()
    left_out = cross_val_predict(LinearRegression(), x, rows["value"], cv=LeaveOneOut())
    found = scores.at[("Menemenli", label, SOLUBILITY, "χ"), "q_squared"]
    assert found == pytest.approx(r2_score(rows["value"], left_out), abs=ROUNDING)


def test_scrambled_fits_average_the_closed_form(scores):
    # Over all permutations, the mean R² of k descriptors and n points is exactly k/(n - 1).
    fits = scores.dropna(subset="n")
    k = np.where(fits.index.get_level_values("descriptor") == "χ", 3, 1)
    assert len(fits) == 21 + 18 + 5 + 1
    np.testing.assert_allclose(fits["chance_r_squared"], k / (fits["n"] - 1), rtol=0.1)


@pytest.mark.parametrize("quantity", [KOW, SOLUBILITY, PRESSURE, HENRY])
def test_no_test_compound_was_fitted(tested, quantity):
    behind = [SOLUBILITY, PRESSURE] if quantity == HENRY else [quantity]
    hers = mended("menemenli1987_training")
    hers = hers[hers["property"].isin([HER_NAMES[name] for name in behind])]
    new = tested.loc["Menemenli", :, quantity].index.get_level_values("smiles")
    assert len(new) > 50
    assert set(new).isdisjoint(hers["smiles"])


@pytest.mark.parametrize(
    ("quantity", "equations"), [(KOW, ["5.5"]), (SOLUBILITY, ["5.3"]), (HENRY, ["5.3", "5.4"])]
)
def test_no_test_congener_was_fitted(tested, quantity, equations):
    fitted = pd.concat(mended("sacan1990_training", equation=number) for number in equations)
    new = tested.loc["Saçan", "PCBs", quantity, "CRI"].index
    assert min(len(fitted), len(new)) > 5
    assert set(new).isdisjoint(fitted["smiles"])


def test_a_prediction_in_the_thesis_units_converts_to_ours(tested):
    mesitylene, found = "Cc1cc(C)cc(C)c1", {}
    chi = np.array([valence_chi(mesitylene, order, MENEMENLI) for order in range(3)])
    for quantity in (SOLUBILITY, PRESSURE):
        row = mended("menemenli1987_equations", set="II", property=HER_NAMES[quantity]).iloc[0]
        found[quantity] = np.exp(row["a0"] + row[["a1", "a2", "a3"]] @ chi ** row["p0"])
    mol_m3, pascals = found[SOLUBILITY] / 120.195, found[PRESSURE] * 133.33
    ours = tested.loc["Menemenli", "alkylbenzenes", :, "χ", mesitylene]["equation"]
    assert 10 ** ours[SOLUBILITY] == pytest.approx(mol_m3 / 1000, rel=1e-3)
    assert 10 ** ours[HENRY] == pytest.approx(pascals / mol_m3, rel=1e-3)


def test_solid_pcbs_are_scored_as_liquids_for_sacan_only(tested, pool):
    liquid = tested.loc["Saçan", "PCBs", SOLUBILITY, "CRI"]
    as_is = tested.loc["Menemenli", "PCBs", SOLUBILITY, "χ"]
    np.testing.assert_allclose(
        as_is["measured"], pool.loc[SOLUBILITY, "outside_value"][as_is.index]
    )
    both = liquid.index.intersection(as_is.index)
    walden = 0.00989 * (pool.loc["melting_point_c", "value"][both] - 25).clip(lower=0)
    assert walden.max() > 2
    for column in ("measured", "published"):
        np.testing.assert_allclose((liquid[column] - as_is[column])[both], walden, atol=0.002)


def test_the_baselines_for_pcbs_are_the_mean_and_a_line_on_chlorines(tested):
    rows = mended("sacan1990_training", equation="5.5")
    line = stats.linregress(rows["chlorines"], rows["y"])
    new = tested.loc["Saçan", "PCBs", KOW, "CRI"]
    expected = line.intercept + line.slope * new.index.str.count("Cl")
    np.testing.assert_allclose(new["counts"], expected, atol=ROUNDING)
    np.testing.assert_allclose(new["mean"], rows["y"].mean(), atol=ROUNDING)


def test_esol_of_butylbenzene_from_its_counted_terms(tested):
    smiles = "CCCCc1ccccc1"
    crippen = Descriptors.MolLogP(Chem.MolFromSmiles(smiles))
    expected = 0.16 - 0.63 * crippen - 0.0062 * 134.222 + 0.066 * 3 - 0.74 * 6 / 10
    ours = tested.loc["Menemenli", "alkylbenzenes", :, "χ", smiles]["published"]
    assert ours[[KOW, SOLUBILITY]].tolist() == pytest.approx([crippen, expected], abs=ROUNDING)


def test_leverage_and_intervals_follow_the_formulas_for_a_line(tested, pcbs):
    rows = mended("sacan1990_training", equation="5.5")
    x, n = rows["x"], len(rows)
    table = pcbs.set_index("smiles")
    h = 1 / n + (table["exact_cri"] - x.mean()) ** 2 / ((x - x.mean()) ** 2).sum()
    new = tested.loc["Saçan", "PCBs", KOW, "CRI"]
    np.testing.assert_allclose(new["leverage_over_limit"], h[new.index] * n / 6, atol=1e-3)

    line = mended("sacan1990_equations", equation="5.5").iloc[0]
    centre = line["intercept"] + line["slope"] * table["exact_cri"]
    half = stats.t.ppf(0.975, n - 2) * line["standard_error"] * np.sqrt(1 + h)
    np.testing.assert_allclose(table[f"{KOW}_low"], centre - half, atol=ROUNDING)
    np.testing.assert_allclose(table[f"{KOW}_high"], centre + half, atol=ROUNDING)


def test_each_score_is_that_of_the_saved_predictions(scores, tested):
    squares = ((tested["equation"] - tested["measured"]) ** 2).groupby(KEY)
    scored = scores[scores["n_outside"] > 0]
    assert scored["n_outside"].to_dict() == squares.size().to_dict()
    np.testing.assert_allclose(scored["rmse_equation"], squares.mean() ** 0.5, atol=ROUNDING)


def test_all_congeners_have_their_usual_numbers(pcbs):
    assert pcbs.index.tolist() == list(range(1, 210))
    assert pcbs.notna().all(axis=None)
    usual = {28: "2,4,4'", 118: "2,3',4,4',5", 180: "2,2',3,4,4',5,5'"}
    assert pcbs.loc[list(usual), "locants"].to_dict() == usual


def test_the_share_in_air_of_each_congener_follows_the_closed_form(pcbs):
    line = mended("sacan1990_equations", equation="5.13").iloc[0]
    koc = 10 ** (line["intercept"] + line["slope"] * pcbs[KOW])
    carbon_t = 1.5 * (0.02 * 4.5e4 + 0.04 * (35 + 2.1e4))
    as_water_m3 = 7e6 + koc * carbon_t + 7 * 10 ** (0.85 * pcbs[KOW] - 0.7)
    air_m3 = 6e9 * 10 ** pcbs[HENRY] / (8.314 * 298)
    expected = 100 * air_m3 / (air_m3 + as_water_m3)
    np.testing.assert_allclose(pcbs["air_percent"], expected, rtol=2e-3)
    assert pcbs["air_percent"].between(pcbs["air_percent_low"], pcbs["air_percent_high"]).all()


def test_what_the_text_says_of_the_scores(scores):
    fits = scores.dropna(subset="n")
    assert (fits["chance_p"] < 0.05).all()
    failed = {
        key[:2] if key[0] == "Menemenli" else key[2] for key in fits.index[fits["q_squared"] <= 0.5]
    }
    assert failed == {("Menemenli", "PCBs"), "log_air_percent"}
    assert (fits["rmse_equation"] > fits["loo_rmse"]).mean() > 0.5

    henry = scores.xs(HENRY, level="property")
    assert (henry["rmse_equation"] > henry["rmse_mean"]).mean() > 0.5
    water = scores.xs("log_water_percent", level="property")
    assert (water["rmse_equation"] > water["rmse_mean"]).all()
    assert set(scores.loc["Saçan", "against_counts"]) == {"level", "too few"}
    assert round(10 ** scores.at[("Saçan", "PCBs", KOW, "CRI"), "rmse_equation"]) == 2
    assert 70 < 10 ** scores.loc["EPA", "bias"].item() < 100


def test_what_the_text_says_of_fate_and_the_verdicts():
    right = saved("old-models-level-one", "route")["main_right"]
    assert right["Menemenli, single set"] > right["Menemenli, own group"]
    verdicts = read_processed("tables/topofate/old-models-verdicts")
    assert verdicts.groupby(["source", "principle"])["verdict"].agg(list).to_dict() == {
        ("iseri1986", 4): ["falls"],
        ("menemenli1987", 3): ["falls"],
        ("menemenli1987", 4): ["partly", "partly"],
        ("menemenli1987", 5): ["falls"],
        ("sacan1990", 4): ["stands", "partly"],
        ("sacan1990", 5): ["falls"],
    }
