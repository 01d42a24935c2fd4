"""Menemenli (1987): data, indices and regressions, against the print and independent refits."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import LeaveOneOut, cross_val_predict

from topofate.connectivity import MENEMENLI, valence_chi
from topofate.datasets import read_compounds, read_processed, read_raw

CHI, POWERS, A = ["chi0", "chi1", "chi2"], ["p0", "p1", "p2"], ["a0", "a1", "a2", "a3"]
KOW, S, P = "ln_kow", "ln_solubility_g_m3", "ln_vapour_pressure_mmhg"
KEY = ["reading", "set", "property"]


def printed(table, columns, key):
    rows = read_raw(f"menemenli1987/printed_{table}", numbers=columns, key=key)
    return rows.set_index(key)[columns]


def coefficients(rows, powers):
    fit = LinearRegression().fit(rows[CHI].to_numpy() ** powers, rows["value"])
    return np.array([fit.intercept_, *fit.coef_])


@pytest.fixture(scope="module")
def training():
    return read_processed("menemenli1987_training", index_col=[*KEY, "name"]).sort_index()


@pytest.fixture(scope="module")
def equations():
    return read_processed("menemenli1987_equations", index_col=KEY).sort_index()


@pytest.fixture(scope="module")
def compared():
    rows = read_processed("comparison")
    return rows[rows["exhibit"].str.startswith("menemenli1987")]


def test_all_145_exhibits_are_rebuilt():
    rows = read_processed("exhibits")
    rows = rows[rows["id"].str.startswith("menemenli1987")]
    assert rows["id"].nunique() == 145 and "lost" not in set(rows["status"])
    assert rows["path"][rows["id"].str.match(r".*figure-v\.\d\.\d\.\d")].nunique() == 64


def test_over_4800_values_are_recomputed_and_under_1_percent_unexplained(compared):
    assert compared["recomputed"].count() >= 4800
    assert (compared["verdict"] == "agrees").mean() > 0.9
    assert (compared["cause"] == "unexplained").mean() < 0.01


def test_appendix_i_follows_from_the_boiling_and_melting_points():
    columns = ["melting_point_k", "boiling_point_k"]
    points = read_raw("menemenli1987/table-i", numbers=columns, key="name").set_index("name")
    tm, tb = (points[column] / 298.16 for column in columns)
    liquid = -(4.4 + np.log(298.16 * tb)) * (1.803 * (tb - 1) - 0.803 * np.log(tb))
    expected = np.log10(760 * np.exp(liquid - 6.8 * (tm - 1).clip(lower=0)))
    column = "log_vapour_pressure_mmhg"
    saved = read_processed("menemenli1987_pah_pressures", index_col="name")[column]
    assert (saved - expected).abs().max() < 1e-8
    gaps = (printed("table-ii", [column], "name")[column] - expected).abs()
    # Naphthalene's printed logarithm is that of its pressure rounded to two digits.
    assert gaps.count() == 12 and list(gaps.index[gaps > 0.001]) == ["naphthalene"]


def test_the_estimated_pressures_are_never_called_measured():
    listed = read_processed("menemenli1987_literature")
    from_appendix = listed[listed["references"] == "*"]
    assert from_appendix["name"].nunique() >= 7
    assert from_appendix["origin"].str.startswith("estimated").all()
    passed_on = read_processed("menemenli1987_properties").query(
        "property == 'log_vapour_pressure_pa' and origin == 'measured'"
    )
    solids = set(from_appendix["name"]) - {"benzene", "naphthalene"}
    assert not solids & set(passed_on["name"])


def test_si_units_give_back_the_inputs_of_the_benzene_run():
    columns = ["molar_mass_g_mol", "solubility_g_m3", "vapour_pressure_mm_hg"]
    mass, solubility, pressure = read_raw("menemenli1987/table-iv.35", numbers=columns).loc[0]
    values = read_processed("menemenli1987_properties").query("name == 'benzene'")
    typical = 10 ** values.groupby("property")["value"].median()
    assert typical["log_solubility_mol_l"] == pytest.approx(solubility / mass / 1000, rel=0.05)
    assert typical["log_vapour_pressure_pa"] == pytest.approx(pressure * 133.322, rel=0.05)


def test_220_of_228_indices_match_and_the_other_eight_are_second_order():
    ours = read_processed("tables/menemenli1987/table-iv.2", index_col="name")
    gaps = (printed("table-iv.2", CHI, "name") - ours[CHI]).abs()
    assert gaps.count().sum() == 228
    assert (gaps > 0.0003).sum().to_dict() == {"chi0": 0, "chi1": 0, "chi2": 8}


def test_mended_indices_come_from_the_structures_alone():
    smiles = read_compounds("menemenli1987").set_index("name")["smiles"]
    saved = read_processed("menemenli1987_indices", index_col=["reading", "name"]).loc["mended"]
    expected = [[valence_chi(s, order, MENEMENLI) for order in range(3)] for s in smiles]
    np.testing.assert_allclose(saved.loc[smiles.index, CHI], expected, rtol=1e-9)


def test_19_of_the_21_lines_for_kow_match_to_the_last_digit():
    table = read_processed("tables/menemenli1987/table-iv.4").query("property == 'log_kow'")
    columns = ["intercept", "slope", "r_squared"]
    in_print = printed("table-iv.4", columns, ["property", "set", "index"]).loc["log_kow"]
    worst = (table.set_index(["set", "index"])[columns] - in_print).abs().max(axis=1)
    assert len(worst) == 21 and (worst <= 0.0001).sum() == 19 and worst.max() < 0.001


def test_121_of_123_equations_match_an_independent_refit(training):
    tables = read_raw("menemenli1987/regression-tables", text=["set", "property"], key="exhibit")
    powers = read_raw("menemenli1987/powers", text=POWERS, key=["exhibit", "equation"])
    powers = powers.set_index(["exhibit", "equation"]).map(lambda power: float(Fraction(power)))
    gaps = {}
    for exhibit, members, quantity in tables[["exhibit", "set", "property"]].to_numpy():
        saved = read_processed(f"tables/menemenli1987/{exhibit}", index_col="equation")
        for number, in_print in printed(exhibit, A, "equation").iterrows():
            rows = training.loc["printed", members, quantity]
            refit = coefficients(rows, powers.loc[exhibit, number].to_numpy())
            np.testing.assert_allclose(saved.loc[int(number), A], refit, rtol=1e-6)
            gaps[exhibit, number] = (in_print - refit).abs().max()
    assert len(gaps) == 123
    assert [key for key, gap in gaps.items() if gap > 0.02] == [
        ("table-iv.18", "1"),
        ("table-iv.20", "7"),
    ]


def test_table_iv_27_needs_a_solubility_among_its_pressures(training):
    intruder, as_run = "3,5,3',5'-CBP", training.loc["printed", "all", P]
    inputs = read_raw("menemenli1987/table-iv.3", numbers=[S, P], key="name").set_index("name")
    assert as_run.loc[intruder, "value"] == inputs.loc[intruder, S]
    assert np.isnan(inputs.loc[intruder, P])
    in_print = printed("table-iv.27", A, "equation").loc["2"]
    assert (in_print - coefficients(as_run, 1)).abs().max() < 0.0001
    assert (in_print - coefficients(as_run.drop(intruder), 1)).abs().max() > 0.3
    assert intruder not in training.loc["mended", "all", P].index


@pytest.mark.parametrize(("quantity", "error"), [(KOW, 5), (S, 22), (P, 32)])
def test_the_pcb_equations_fit_well_and_predict_badly(training, equations, quantity, error):
    key = ("printed", "IV", quantity)
    rows, equation = training.loc[key], equations.loc[key]
    x = rows[CHI].to_numpy() ** equation[POWERS].to_numpy(float)
    y = rows["value"]
    misses = y - cross_val_predict(LinearRegression(), x, y, cv=LeaveOneOut())
    assert equation["r"] > 0.97
    assert equation["loo_rmse"] == pytest.approx(np.sqrt((misses**2).mean()), rel=1e-4)
    assert round(equation["loo_rmse"]) == error
    assert misses.abs().idxmax() == "benzene"


def test_the_indices_of_the_pahs_are_collinear(training):
    correlations = training.loc["printed", "III", P][CHI].corr()
    inflation = pd.Series(np.diag(np.linalg.inv(correlations)), CHI)
    assert round(inflation["chi1"], -3) == 19_000


def test_mended_equations_are_refitted_to_mended_data(training, equations):
    for key, equation in equations.loc[["mended"]].iterrows():
        refit = coefficients(training.loc[key], equation[POWERS].to_numpy(float))
        np.testing.assert_allclose(equation[A].to_numpy(float), refit, rtol=1e-4, atol=1e-5)
    solubility = np.exp(training.xs(("I", S, "p-dichlorobenzene"), level=[1, 2, 3])["value"])
    assert solubility.round().to_dict() == {"mended": 79, "printed": 791}
