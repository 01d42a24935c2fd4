"""İşeri's Level I results and regressions, as chapters 41 and 42 leave them in the data."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from topofate import paths
from topofate.datasets import read_processed, read_raw

S, P = "solubility_g_m3", "vapour_pressure_mmhg"
INPUTS = ["molar_mass_g_mol", S, P, "log_kow"]
COEFFICIENTS = ["intercept", "slope", "r"]
FINAL_VOLUMES = [6e9, 4.5e4, 7e6, 7, 35, 2.1e4]
COMPARTMENTS = ["air", "soil", "water", "biota", "suspended_solids", "sediment"]


def percent(run, volumes=FINAL_VOLUMES):
    """The thesis's program in a few lines, which share no code with the fugacity engine."""
    henry = run[P] / 0.0075 * run["molar_mass_g_mol"] / run[S]
    kow = 10 ** run["log_kow"]
    solid = 0.6 * kow * 1.5 / henry
    fish = kow**0.85 / 10**0.7 / henry
    z = [1 / (8.314 * 298), 0.02 * solid, 1 / henry, fish, 0.04 * solid, 0.04 * solid]
    held = pd.Series(np.multiply(z, volumes), COMPARTMENTS)
    return 100 * held / held.sum()


def runs(reading):
    table = read_processed("iseri1986_inputs", index_col="name")
    return table.loc[table.main & (table.reading == reading), INPUTS]


def equations(reading):
    return read_processed("iseri1986_equations", index_col="equation").query("reading == @reading")


@pytest.fixture(scope="module")
def compared():
    rows = read_processed("comparison")
    return rows[rows.exhibit.str.startswith("iseri1986-")]


@pytest.fixture(scope="module")
def printed_lines():
    table = read_raw("iseri1986/printed_table-6.1.3", numbers=["equation", "n", *COEFFICIENTS])
    return table.astype({"equation": int}).set_index("equation")


def test_all_70_exhibits_are_rebuilt():
    exhibits = read_processed("exhibits").query("id.str.startswith('iseri1986-')")
    assert exhibits.id.nunique() == len(exhibits) == 70
    assert "lost" not in set(exhibits.status)
    assert [p for p in exhibits.path if not (paths.project_root() / p).is_file()] == []
    assert exhibits.id.str.contains("figure-5.3.", regex=False).sum() == 22
    assert exhibits.id.str.contains("figure-6.1.", regex=False).sum() == 18


def test_over_2400_values_are_compared_once_each(compared):
    assert len(compared) >= 2400
    assert not compared.duplicated(["exhibit", "item"]).any()


def test_a_cause_that_only_comes_near_the_print_is_not_claimed(compared):
    rows = compared[compared.exhibit == "iseri1986-appendix-i"].set_index("item")
    assert (rows.cause == "unexplained").sum() == 18
    # R = 8.31 gives 3.5569 for the printed 3.55698: much nearer than our 3.5554, but not equal.
    assert rows.cause["p-chloroaniline / air / amount_mol"] == "unexplained"
    assert rows.cause["p-xylene / water / amount_mol"] == "method: worked by hand with R = 8.31"


def test_the_manual_has_the_current_counts(compared):
    page = (paths.project_root() / "docs/sources/iseri1986.md").read_text(encoding="utf-8")
    agree = compared.verdict.eq("agrees").sum()
    unexplained = compared.cause.eq("unexplained").sum()
    assert f"| All | {len(compared)} | {agree} | {unexplained} |" in page


def test_each_repaired_number_is_in_its_raw_file():
    log = read_raw("corrections", text=["source", "file", "column", "used"])
    log = log[(log.source == "iseri1986") & pd.to_numeric(log.used, errors="coerce").notna()]
    assert len(log) > 30
    for repair in log.itertuples():
        name = f"iseri1986/{repair.file.removesuffix('.csv')}"
        assert repair.used in set(read_raw(name, text=[repair.column])[repair.column]), repair


@pytest.mark.parametrize(
    ("program", "volumes"), [(1, [1e10, 9e3, 7e6, 3.5, 35, 2.1e4]), (2, FINAL_VOLUMES)]
)
def test_mackays_solute_in_both_worlds(program, volumes):
    solute = read_raw("iseri1986/appendix-i-program-1_solute", numbers=INPUTS).iloc[0]
    printed = read_raw(f"iseri1986/printed_appendix-i-program-{program}", numbers=["amount_mol"])
    saved = read_processed("tables/topofate/mackay-test-solute").iloc[:, program]
    np.testing.assert_allclose(saved, printed.amount_mol, rtol=1e-5)
    np.testing.assert_allclose(saved, percent(solute, volumes), rtol=1e-8)


def test_the_saved_listing_is_what_the_thesis_program_gives():
    listing = read_processed("tables/iseri1986/appendix-i")
    assert len(listing) == 75 * 6
    expected = [percent(row)[row.compartment] for _, row in listing.iterrows()]
    np.testing.assert_allclose(listing.amount_mol, expected, rtol=1e-7)


def test_o_xylene_was_not_run_with_the_solubility_in_its_header():
    printed = read_raw(
        "iseri1986/printed_appendix-i", text=["name", "compartment"], numbers=["amount_mol"]
    )
    water = printed.query("name == 'o-xylene' and compartment == 'water'").amount_mol.item()
    assert percent(runs("printed").loc["o-xylene"]).water == pytest.approx(water, rel=0.002)
    assert percent(runs("mended").loc["o-xylene"]).water < 0.8 * water


def test_the_butylbenzene_exception_goes_when_it_is_mended():
    assert percent(runs("printed").loc["butylbenzene"]).air == pytest.approx(57.19, abs=0.01)
    assert percent(runs("mended").loc["butylbenzene"]).air == pytest.approx(99.8, abs=0.05)


def test_hexachlorobenzene_has_14_to_99_5_percent_in_air():
    run = runs("printed").loc["hexachlorobenzene"].to_dict()
    listed = read_processed("iseri1986_properties").query(
        "reading == 'printed' and name == 'hexachlorobenzene'"
    )
    highest = listed.groupby("property").value.max()
    assert percent(run | {"log_kow": highest.log_kow}).air == pytest.approx(14.0, abs=0.05)
    pressure_mmhg = 0.0075 * 10**highest.log_vapour_pressure_pa
    assert percent(run | {P: pressure_mmhg}).air == pytest.approx(99.5, abs=0.05)


def test_three_chlorobenzenes_leave_the_air_list_once_their_states_match():
    before, after = (runs(r).apply(percent, axis=1).air >= 90 for r in ("printed", "mended"))
    assert set(before.index[before & ~after]) == {
        "1,2,3,5-tetrachlorobenzene",
        "1,2,4,5-tetrachlorobenzene",
        "pentachlorobenzene",
    }


def test_neelys_tree_sends_involatile_compounds_to_the_fish_box():
    verdicts = read_processed("tables/topofate/neely-tree-verdicts", index_col="compound")
    run = runs("printed").loc[verdicts.index]
    moles = run[S] / run.molar_mass_g_mol
    expected = 0.0027 * moles / run[P] - 0.282 * np.log10(moles) + 1.08
    np.testing.assert_allclose(verdicts.log_half_life_h, expected, rtol=1e-7)
    box = verdicts.box.str[0]
    assert box.value_counts().to_dict() == {"G": 20, "H": 8, "K": 17, "L": 11, "M": 17}
    assert box[["benzene", "chlorobenzene", "hydroquinone"]].tolist() == ["H", "G", "K"]


@pytest.mark.parametrize("reading", ["printed", "mended"])
def test_the_141_lines_are_least_squares_on_their_saved_points(reading):
    points = read_processed("iseri1986_training").query("reading == @reading").groupby("equation")
    fits = [stats.linregress(part.x, part.y) for _, part in points]
    assert len(fits) == 141
    expected = [(fit.intercept, fit.slope, fit.rvalue) for fit in fits]
    np.testing.assert_allclose(equations(reading)[COEFFICIENTS], expected, rtol=1e-5, atol=1e-8)
    assert equations(reading).n.tolist() == points.size().tolist()


def test_only_three_lines_miss_the_printed_r(printed_lines):
    gap = (equations("printed").r - printed_lines.r).abs()
    assert gap.index[gap > 0.02].tolist() == [12, 26, 106]


def test_five_lines_lack_a_point_and_two_of_them_still_count_it(printed_lines):
    used, full = equations("printed"), equations("mended")
    assert used.index[used.n < full.n].tolist() == [44, 46, 116, 117, 118]
    assert used.index[used.n < printed_lines.n].tolist() == [44, 46]
    for number in (44, 46, 117):
        np.testing.assert_allclose(
            used.loc[number, COEFFICIENTS].astype(float),
            printed_lines.loc[number, COEFFICIENTS],
            atol=0.001,
        )
    assert used.slope[117] < 0 < full.slope[117]


def test_the_mended_lines_fit_level_one_itself():
    points = read_processed("iseri1986_training").query("reading == 'mended'")
    shares = np.log10(runs("mended").apply(percent, axis=1)).stack()
    compartments = equations("mended").compartment[points.equation]
    expected = shares[list(zip(points.name, compartments, strict=True))]
    np.testing.assert_allclose(points.y, expected, atol=1e-7)
