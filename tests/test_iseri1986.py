"""İşeri's inputs and estimates, as chapters 11 and 23 leave them in the committed data."""

import numpy as np
import pandas as pd
import pytest

from topofate.datasets import read_compounds, read_errata, read_processed, read_raw
from topofate.environments import UNIT_WORLD
from topofate.fugacity import level1
from topofate.molecules import molar_mass_g_mol, parse_smiles
from topofate.vapour_pressure import fugacity_ratio

S, P = "solubility_g_m3", "vapour_pressure_mmhg"


def inputs(reading):
    return (
        read_processed("iseri1986_inputs").query("main and reading == @reading").set_index("name")
    )


def test_the_73_structures_differ_and_have_the_masses_that_were_run():
    smiles = read_compounds("iseri1986").set_index("name").smiles
    assert smiles.nunique() == len(smiles) == 73
    blocks = read_raw("iseri1986/appendix-i_inputs", text=["name"], numbers=["molar_mass_g_mol"])
    masses = blocks.name.map(smiles).map(molar_mass_g_mol)
    np.testing.assert_allclose(masses, blocks.molar_mass_g_mol, rtol=2e-4)


def test_each_prefix_matches_the_ring_positions():
    from rdkit import Chem

    compounds = read_compounds("iseri1986")
    prefixes = (compounds.name + "; " + compounds.other_names).str.extract(r"\b([omp])-")[0]
    assert prefixes.count() == 46
    for smiles, prefix in zip(compounds.smiles, prefixes, strict=True):
        if pd.notna(prefix):
            molecule = parse_smiles(smiles)
            ring = [atom for atom in molecule.GetAtoms() if atom.GetIsAromatic()]
            first, second = (atom.GetIdx() for atom in ring if atom.GetDegree() == 3)
            bonds = Chem.GetDistanceMatrix(molecule)[first, second]
            assert bonds == {"o": 1, "m": 2, "p": 3}[prefix], smiles


def test_the_inputs_as_run_give_the_printed_shares():
    runs = inputs("printed")
    shares = level1(
        UNIT_WORLD,
        molar_mass_g_mol=runs.molar_mass_g_mol,
        henry_pa_m3_mol=runs.henry_pa_m3_mol,
        log_kow=runs.log_kow,
    ).table(index=runs.index)[["air", "water"]]
    printed = read_raw(
        "iseri1986/printed_appendix-i",
        text=["block", "name", "compartment"],
        numbers=["mass_fraction"],
    )
    own_blocks = " ".join(runs.blocks).split()
    printed = printed[printed.block.isin(own_blocks)]
    printed = printed.pivot(index=["name", "block"], columns="compartment", values="mass_fraction")
    gaps = (100 * printed[["air", "water"]]).div(shares, level="name").sub(1).abs().max(axis=1)
    best = gaps.groupby("name").min()  # a run that is printed twice may be damaged once
    assert len(best) == 73
    assert (best <= 1e-5).sum() >= 66
    assert best.max() <= 0.002


def test_each_slip_in_a_run_is_the_value_in_its_header():
    blocks = read_raw("iseri1986/appendix-i_inputs", text=["name"], numbers=[S, P, "log_kow"])
    first = blocks.drop_duplicates("name").set_index("name")
    slips = read_errata("iseri1986").query("applies_to == 'appendix-i' and quantity in @first")
    assert len(slips) == 5
    for slip in slips.itertuples():
        values = [
            table.loc[slip.compound, slip.quantity]
            for table in (first, inputs("printed"), inputs("mended"))
        ]
        assert values == pytest.approx([slip.printed, slip.as_run, slip.mended])


def test_butylbenzene_is_mended_from_its_cited_kow():
    mended = inputs("mended").loc["butylbenzene"]
    assert mended.log_kow == pytest.approx(np.log10(12882), abs=0.005)
    micromolar = 1000 * mended[S] / mended.molar_mass_g_mol
    assert 5.00 - 0.670 * np.log10(micromolar) == pytest.approx(mended.log_kow, abs=0.001)
    assert mended.solubility_origin.startswith("estimated")


def test_21_solids_were_run_with_a_liquids_pressure():
    printed, mended = inputs("printed"), inputs("mended")
    mixed = printed.vapour_pressure_state == "subcooled liquid"
    assert mixed.sum() == 21
    assert set(mended.vapour_pressure_state) == {"as is"}
    shares = mended[P] / printed[P]
    assert (shares[~mixed] == 1).all()
    # The full fugacity ratio applies if both points are on the melt, and a part of it if one is.
    full = fugacity_ratio(printed.melting_point_c[mixed] + 273.16, 298.16)
    assert shares[mixed].between(full * (1 - 1e-8), 1, inclusive="left").all()
    assert 1 / shares["1,2,4,5-tetrachlorobenzene"] == pytest.approx(13.7, abs=0.05)


def test_most_inputs_are_estimates():
    origins = inputs("printed").filter(like="_origin")
    assert (origins == "measured").sum().to_dict() == {
        "log_kow_origin": 21,
        "solubility_origin": 68,
        "vapour_pressure_origin": 10,
    }


def test_the_tidy_properties_keep_every_alternative_in_common_units():
    table = read_processed("iseri1986_properties")
    assert table.origin.str.fullmatch("measured|unknown|estimated: .+").all()
    assert set(table.state) == {"as is", "subcooled liquid"}
    assert np.isfinite(table.value).all()
    values = table.query("reading == 'printed'").groupby(["name", "property"]).value.agg(sorted)
    assert values["hexachlorobenzene", "log_kow"] == [5.23, 6.18]
    pressures_mmhg = 0.0075 * 10 ** np.array(values["hexachlorobenzene", "log_vapour_pressure_pa"])
    np.testing.assert_allclose(pressures_mmhg, [2.1e-5, 11e-5, 2.91e-3], rtol=1e-6)
    assert values["butylbenzene", "log_solubility_mol_l"] == pytest.approx(
        [np.log10(5 / 134.22)], abs=1e-4
    )


def test_the_estimates_match_the_print():
    rows = read_processed("comparison").query("exhibit == 'iseri1986-table-a.2.1'")
    assert (len(rows), (rows.verdict == "agrees").sum()) == (326, 304)
    assert (rows.cause == "unexplained").sum() == 6


def test_pi_is_the_printed_one():
    ours = read_processed("iseri1986_descriptors").query("reading == 'printed'")
    printed = read_raw("iseri1986/printed_table-6.1.2", numbers=["number", "pi"])
    both = ours.merge(printed.astype({"number": int}), on="number")
    assert len(both) == 34
    np.testing.assert_allclose(both.pi_x, both.pi_y, atol=0.005)


def test_paired_lines_have_slopes_that_multiply_to_r_squared():
    lines = read_raw("iseri1986/correlations", text=["authors"], numbers=["slope", "r"])
    pairs = lines[lines.authors == "Kenaga and Goring"]
    slopes = pairs.slope.to_numpy().reshape(10, 2)
    np.testing.assert_allclose(np.sqrt(slopes.prod(axis=1)), pairs.r[::2].abs(), atol=0.012)
