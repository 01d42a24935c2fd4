"""Kadeg et al. (1986): the recovery of Appendix I, and the findings, against the committed data."""

import numpy as np
import pytest
from scipy import stats

from topofate.datasets import read_processed, read_raw

LOGS = ["log_kow", "log_koc"]


@pytest.fixture(scope="module")
def appendix():
    numbers = [*LOGS, "kd_l_kg", "organic_carbon_percent"]
    words = ["compound", "reference", "flagged", "lost"]
    return read_raw("epa1986/appendix-i", text=words, numbers=numbers, key="row")


@pytest.fixture(scope="module")
def table_2():
    keys = ["compound", "quantity", "row"]
    table = read_raw("epa1986/printed_table-2", numbers=["mean", "sd"], key=keys)
    return table.set_index(keys).sort_index()


@pytest.fixture(scope="module")
def table_5():
    return read_processed("tables/epa1986/table-5", index_col="compound")


def counted(appendix, compound, quantity):
    rows = appendix[(appendix["flagged"] == "") | (appendix["compound"] == "DDT")]
    return rows.loc[rows["compound"] == compound, quantity].dropna()


def training(reading, fit):
    rows = read_processed("epa1986_training", index_col="compound")
    return rows[(rows["reading"] == reading) & (rows["fit"] == fit)]


def test_check_sums_confirm_all_koc_and_128_kow_values(appendix):
    values = read_processed("epa1986_properties").query("reading == 'printed'")
    assert values.groupby(["property", "confirmed"]).size().to_dict() == {
        ("log_koc_l_kg", True): 112,
        ("log_kow", False): 33,
        ("log_kow", True): 128,
    }
    assert set(values.loc[~values["confirmed"], "name"]) == {"benzo(a)pyrene", "naphthalene"}
    lost = appendix[appendix["lost"] == "log_kow"]
    assert len(lost) == 11 and lost["log_kow"].isna().all()


@pytest.mark.parametrize(
    ("compound", "quantity"),
    [
        ("pyrene", "log_koc"),
        ("Aroclor 1254", "log_koc"),
        ("DDT", "log_koc"),
        ("DDD", "log_kow"),
        ("chrysene", "log_kow"),
        ("benzo(ghi)perylene", "log_kow"),
    ],
)
def test_repaired_sets_close_their_printed_mean_and_no_neighbour_does(
    appendix, table_2, compound, quantity
):
    logs = counted(appendix, compound, quantity).to_numpy()
    printed = table_2.loc[(compound, quantity, "middle"), "mean"]
    assert np.mean(10**logs) == pytest.approx(printed, abs=1)
    one_digit_off = logs + 0.01 * np.vstack([np.eye(len(logs)), -np.eye(len(logs))])
    assert (abs(np.mean(10**one_digit_off, axis=1) - printed) > 5).all()


def test_kd_over_carbon_gives_the_koc_of_the_same_row(appendix):
    rows = appendix.dropna(subset=["kd_l_kg", "organic_carbon_percent"])
    log_koc = np.log10(100 * rows["kd_l_kg"] / rows["organic_carbon_percent"])
    assert len(rows) > 20
    assert log_koc.to_numpy() == pytest.approx(rows["log_koc"].to_numpy(), abs=0.01)


def test_nothing_doubtful_is_passed_on_as_measured():
    values = read_processed("epa1986_properties")
    measured = values[values["origin"] == "measured"]
    assert measured["confirmed"].all() and not measured["flagged"].any()
    assert not {"acrolein", "chlordane", "heptachlor", "toxaphene"} & set(measured["name"])


@pytest.mark.parametrize(
    "fit", ["all compounds", "all PAHs", "light PAHs", "heavy PAHs", "pesticides"]
)
def test_fits_match_the_print_outs_to_five_decimals(fit):
    columns = ["slope", "intercept", "r", "slope_error"]
    printed = read_raw("epa1986/printed_appendix-ii", numbers=columns, key="fit").set_index("fit")
    rows = training("printed", fit)
    ours = stats.linregress(rows["log_kow"], rows["log_koc"])
    expected = printed.loc[fit, columns].tolist()
    assert [ours.slope, ours.intercept, ours.rvalue, ours.stderr] == pytest.approx(
        expected, abs=1e-5
    )


def test_the_fits_took_ddt_at_5_08_where_the_data_give_5_48(appendix):
    mean = counted(appendix, "DDT", "log_koc").mean()
    assert mean == pytest.approx(5.48, abs=0.005)
    assert training("printed", "pesticides").loc["DDT", "log_koc"] == 5.08
    assert training("mended", "pesticides").loc["DDT", "log_koc"] == pytest.approx(mean)


@pytest.mark.parametrize("reading", ["printed", "mended"])
def test_the_pesticide_fit_is_not_significant_without_acrolein(reading):
    rows = training(reading, "pesticides")[LOGS]
    assert stats.linregress(*rows.T.to_numpy()).pvalue < 0.01
    assert stats.linregress(*rows.drop("acrolein").T.to_numpy()).pvalue > 0.05


def test_pcbs_lie_on_the_pesticide_line_14_times_below_their_data(appendix, table_5):
    assert set(table_5.loc[table_5["family"] == "PCBs", "line"]) == {"pesticides"}
    measured = counted(appendix, "Aroclor 1254", "log_koc").mean()
    assert round(10 ** (measured - table_5.loc["Aroclor 1254", "log_koc"])) == 14


def test_one_limit_is_33_grams_on_a_gram_of_carbon(table_5):
    assert table_5["acute_ug_g_oc"].idxmax() == "indeno(1,2,3-cd)pyrene"
    assert round(table_5["acute_ug_g_oc"].max() / 1e6) == 33


def test_the_prediction_interval_follows_the_textbook_formula(table_5):
    x, y = training("printed", "pesticides")[LOGS].T.to_numpy()
    residuals = y - np.polyval(np.polyfit(x, y, 1), x)
    at = table_5.loc["DDT", "log_kow"]
    variance = (residuals**2).sum() / 8 * (1.1 + (at - x.mean()) ** 2 / (10 * x.var()))
    ddt = table_5.loc["DDT"]
    half_width = np.log10(ddt["acute_high_ug_g_oc"] / ddt["acute_ug_g_oc"])
    assert half_width == pytest.approx(stats.t.ppf(0.975, 8) * np.sqrt(variance))


def test_the_comparison_covers_the_report():
    rows = read_processed("comparison")
    rows = rows[rows["exhibit"].str.startswith("epa1986")]
    assert rows["recomputed"].notna().sum() >= 150
    limits = rows[rows["item"].str.endswith(("acute_ug_g_oc", "chronic_ug_g_oc"))]
    assert len(limits) == 40
    assert limits.loc[limits["verdict"] == "differs", "item"].tolist() == ["pyrene / acute_ug_g_oc"]
