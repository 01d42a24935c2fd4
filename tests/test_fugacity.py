import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from topofate.environments import EQC, UNIT_WORLD
from topofate.fugacity import henry_pa_m3_mol, level1

BENZENE = {
    "molar_mass_g_mol": 78.114,
    "henry_pa_m3_mol": henry_pa_m3_mol(95.04 / 0.0075, 1789.87 / 78.114),
    "log_kow": 2.13,
}


def test_benzene_matches_menemenli_table_iv_35():
    result = level1(UNIT_WORLD, **BENZENE)
    shares = result.table("mass_percent").iloc[0] / 100
    assert shares["air"] == pytest.approx(0.994644299, rel=1e-8)
    assert shares["water"] == pytest.approx(5.19862294e-3, rel=1e-8)
    assert result.table("z_mol_m3_pa")["air"].item() == pytest.approx(4.03620964e-4, rel=1e-8)


@given(
    world=st.sampled_from([UNIT_WORLD, EQC]),
    log_henry=st.floats(-8, 6),
    log_kow=st.floats(-3, 11),
    total_mol=st.floats(1e-3, 1e9),
    soil_m3=st.floats(1, 1e12),
)
def test_mass_is_conserved_at_one_fugacity(world, log_henry, log_kow, total_mol, soil_m3):
    world = world.with_compartment("soil", volume_m3=soil_m3)
    chemical = {"molar_mass_g_mol": 200, "henry_pa_m3_mol": 10**log_henry, "log_kow": log_kow}
    result = level1(world, **chemical, total_mol=total_mol)
    ppm = result.table("concentration_ppm").iloc[0]
    grams = sum(ppm[c.name] / 1000 * c.density_kg_m3 * c.volume_m3 for c in world.compartments)
    assert grams == pytest.approx(200 * total_mol)
    # One fugacity: the gas law, Henry's law and the sorption isotherm give the same pressure.
    mol_m3 = result.table("concentration_g_m3").iloc[0] / 200
    from_air = mol_m3["air"] * 8.314 * world.temperature_k
    kd = 0.02 * 10 ** world.koc_from_kow(log_kow) * world["soil"].density_kg_m3 / 1000
    assert mol_m3["water"] * 10**log_henry / from_air == pytest.approx(1)
    assert mol_m3["soil"] / kd * 10**log_henry / from_air == pytest.approx(1)


def test_an_array_gives_what_each_chemical_gives_alone():
    henry, log_kow = [0.1, 50, 900], [1, 6, 3]
    together = level1(EQC, molar_mass_g_mol=150, henry_pa_m3_mol=henry, log_kow=log_kow)
    tidy = together.to_frame(["a", "b", "c"]).set_index("chemical")
    alone = level1(EQC, molar_mass_g_mol=150, henry_pa_m3_mol=50, log_kow=6)
    assert tidy.loc["b", "concentration_ppm"].to_numpy() == pytest.approx(alone.concentration_ppm)


def test_everyday_units_add_up_to_the_load():
    found = level1(EQC, **BENZENE, total_mol=1e6).everyday_concentrations().iloc[0]
    nanograms = (
        found["air_ng_m3"] * 1e14
        + found["water_ng_l"] * 2e14
        + found["soil_ng_g"] * 9e9 * 2.4e6
        + found["sediment_ng_g"] * 1e8 * 2.4e6
        + found["suspended_solids_ng_g"] * 1e6 * 1.5e6
        + found["biota_ng_g"] * 2e5 * 1e6
    )
    assert nanograms == pytest.approx(1e6 * 78.114 * 1e9, rel=1e-12)


def test_impossible_values_are_named():
    with pytest.raises(ValueError, match="volume_m3 of water is -7, but must be above zero"):
        UNIT_WORLD.with_compartment("water", volume_m3=-7)
    with pytest.raises(ValueError, match="solubility_mol_m3 is -2 in row 2, but must be above"):
        henry_pa_m3_mol(10, [1, -2])
    with pytest.raises(ValueError, match="organic_carbon_fraction of soil is 2,"):
        UNIT_WORLD.with_compartment("soil", organic_carbon_fraction=2)
    with pytest.raises(ValueError, match="log_kow is nan in row 1"):
        level1(EQC, **BENZENE | {"log_kow": [np.nan]})
    with pytest.raises(ValueError, match="no compartment 'lake'"):
        EQC.with_compartment("lake", volume_m3=1)
