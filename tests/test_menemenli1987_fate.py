"""Menemenli (1987): fate by four routes, held against the print and against conservation laws."""

import numpy as np
import pandas as pd
import pytest

from topofate.datasets import read_processed, read_raw
from topofate.environments import UNIT_WORLD
from topofate.fugacity import level1

SHARES = [f"{name}_percent" for name in UNIT_WORLD.names]
COLUMNS = {"route_a": "a", "route_b": "b", "route_c": "c", "level_i": "data"}


@pytest.fixture(scope="module")
def fate():
    return read_processed("menemenli1987_fate", index_col=["reading", "route", "name"]).sort_index()


@pytest.fixture(scope="module")
def table_v():
    keys = ["quantity", "compartment", "compound"]
    table = read_raw("menemenli1987/printed_table-v", key=keys, numbers=list(COLUMNS))
    return table.set_index(keys).rename(columns=COLUMNS).sort_index()


def henry_factor(fate, reading, route):
    henry = fate.loc[reading, "henry_pa_m3_mol"]
    return np.exp(np.log(henry[route] / henry["data"]).abs()).dropna()


def test_benzene_matches_table_iv_35_to_eight_digits():
    inputs = ["molar_mass_g_mol", "solubility_g_m3", "vapour_pressure_mm_hg", "log_kow"]
    given = read_raw("menemenli1987/table-iv.35", numbers=inputs)
    mass, solubility, pressure, log_kow = given.loc[0]
    henry = pressure / 0.0075 * mass / solubility
    ours = level1(UNIT_WORLD, molar_mass_g_mol=mass, henry_pa_m3_mol=henry, log_kow=log_kow)
    outputs = ["mass_fraction", "equilibrium_fraction", "amount_mol", "concentration_ppm"]
    printed = read_raw("menemenli1987/printed_table-iv.35", numbers=outputs)
    recomputed = np.column_stack(
        [
            ours.mass_percent / 100,
            ours.equilibrium_percent / 100,
            ours.amount_mol,
            ours.concentration_ppm,
        ]
    )
    expected = np.ones((6, 4))
    expected[1, 0], expected[0, 1] = 100, 0.1  # two exponents are misprinted
    np.testing.assert_allclose(printed / recomputed, expected, rtol=1e-8)


def test_every_run_conserves_mass(fate):
    assert fate.groupby(["reading", "route"]).size().tolist() == [57, 57, 57, 50] * 2
    np.testing.assert_allclose(fate[SHARES].sum(axis=1), 100, rtol=1e-8)


def test_the_share_in_air_follows_the_closed_form(fate):
    kow = np.exp(fate["ln_kow"])
    carbon_t = 1.5 * (0.02 * 4.5e4 + 0.04 * (35 + 2.1e4))
    as_water_m3 = 7e6 + 0.6 * kow * carbon_t + 7 * kow**0.85 / 10**0.7
    half = as_water_m3 * 8.314 * 298 / 6e9
    henry = fate["henry_pa_m3_mol"]
    np.testing.assert_allclose(fate["air_percent"], 100 * henry / (henry + half), rtol=1e-6)


def test_the_printed_reading_gives_the_shares_in_air_of_table_v(fate, table_v):
    printed = table_v.loc["mass_percent", "air"].unstack().dropna()
    gap = (printed - fate.loc["printed", "air_percent"].reindex(printed.index)).abs()
    assert gap.count() == 221
    assert set(gap.index[gap > 0.01]) == {
        ("a", "benzene"),
        ("b", "1,2,4-trichlorobenzene"),
        ("data", "1,2,4-tribromobenzene"),
        ("data", "1,3,5-tribromobenzene"),
    }


@pytest.mark.parametrize("name", ["1,2,4-tribromobenzene", "1,3,5-tribromobenzene"])
def test_the_tribromobenzenes_mix_two_runs(fate, table_v, name):
    printed = table_v.loc["mass_percent", "data"].xs(name, level="compound")
    assert printed.sum() > 125
    mended, as_run = (fate.loc[reading, "data", name] for reading in ("mended", "printed"))
    assert printed["air"] == pytest.approx(mended["air_percent"], rel=0.01)
    assert printed["air"] > 2.5 * as_run["air_percent"]
    assert printed["soil"] == pytest.approx(as_run["soil_percent"], abs=0.01)


def test_o_difluorobenzene_was_run_with_the_data_of_o_dichlorobenzene():
    z = read_raw(
        "menemenli1987/printed_appendix-iii",
        key=["route", "compound"],
        numbers=["z_water_mol_m3_pa"],
    )
    z = z.set_index(["route", "compound"])["z_water_mol_m3_pa"]["level_i"]
    # Z of water is S/(P·M), so equal S and P leave only the ratio of the molar masses.
    assert z["o-difluorobenzene"] / z["o-dichlorobenzene"] == pytest.approx(
        147.01 / 114.89, rel=1e-7
    )


def test_a_good_share_in_air_hides_a_tenfold_error_in_henrys_constant(fate):
    air = fate.loc["printed", "air_percent"].xs("i-propylbenzene", level="name")
    assert air["data"] - air["c"] == pytest.approx(5.1, abs=0.1)
    assert henry_factor(fate, "printed", "c")["i-propylbenzene"] == pytest.approx(17.3, abs=0.1)


@pytest.mark.parametrize(
    ("reading", "counts"), [("printed", [29, 27, 15]), ("mended", [28, 28, 24])]
)
def test_henrys_constant_is_within_twofold_for_about_half_of_the_compounds(fate, reading, counts):
    assert [(henry_factor(fate, reading, route) < 2).sum() for route in "abc"] == counts


def test_nearly_every_printed_number_agrees_or_has_a_cause():
    rows = read_processed("comparison")
    exhibits = ["table-iv.34", "table-iv.35", "table-iv.36", "table-v", "appendix-iii"]
    rows = rows[rows["exhibit"].isin("menemenli1987-" + pd.Series(exhibits))]
    assert len(rows) == 12 + 24 + 36 + 3499 + 600
    assert (rows["verdict"] == "agrees").mean() > 0.97
    unexplained = set(rows["item"][rows["cause"] == "unexplained"])
    assert len(unexplained) == 25
    # Neither a cause that only comes near the print nor a wrong last digit is an explanation.
    assert "mass_percent / air / 1,2,4-tribromobenzene / data" in unexplained
    assert "mass_percent / soil / o-xylene / data" in unexplained
