from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from topofate.environments import EQC, UNIT_WORLD
from topofate.fugacity import level1
from topofate.steady_state import MEDIA, level2, level3

# 1-Chloro-4-nitrobenzene, as run in EPI Suite (docs/fate-models.md gives the source).
PARTITIONING = {
    "molar_mass_g_mol": 157.555,
    "henry_pa_m3_mol": 0.49548,
    "log_kow": 2.39,
    "log_koc_l_kg": np.log10(363.23),
}
HALF_LIVES_H = dict(zip(MEDIA, [1497.23, 900, 1800, 8100], strict=True))
CHEMICAL = PARTITIONING | {
    "vapour_pressure_pa": 2.9198,
    "melting_point_c": 83.5,
    "half_lives_h": HALF_LIVES_H,
}


def decades(low, high):
    return st.floats(low, high).map(lambda power: 10**power)


worlds = st.sampled_from([EQC, UNIT_WORLD])
partitioning = st.fixed_dictionaries(
    {
        "molar_mass_g_mol": st.floats(16, 1000),
        "henry_pa_m3_mol": decades(-8, 6),
        "log_kow": st.floats(-3, 11),
    }
)
half_lives = st.fixed_dictionaries({medium: decades(-1, 8) for medium in MEDIA})


def test_level_three_matches_epi_suite():
    result = level3(EQC, **CHEMICAL)
    assert result.mass_percent == pytest.approx([2.8413, 19.151, 77.619, 0.38829], rel=1e-3)
    assert result.reaction_kg_h == pytest.approx([42.173, 472.89, 958.32, 1.0653], rel=1e-3)
    assert result.advection_kg_h == pytest.approx([911.15, 614.15, 0, 0.24904], rel=1e-3)
    assert result.persistence_h == pytest.approx(1068.95, rel=1e-3)


@given(worlds, partitioning, half_lives, decades(-9, 5), st.tuples(*[decades(-3, 4)] * 3))
def test_input_equals_output_in_every_medium(world, chemical, half_lives_h, pressure, emissions):
    result = level3(
        world,
        **chemical,
        vapour_pressure_pa=pressure,
        half_lives_h=half_lives_h,
        emission_kg_h=emissions,
    )
    losses = result.reaction_kg_h + result.advection_kg_h
    assert losses.sum() == pytest.approx(sum(emissions), rel=1e-10)
    flows = result.transfer_kg_h
    for medium, emitted, lost in zip(MEDIA, (*emissions, 0), losses, strict=True):
        gained = emitted + sum(flow for (_, to), flow in flows.items() if to == medium)
        left = lost + sum(flow for (origin, _), flow in flows.items() if origin == medium)
        assert gained / left == pytest.approx(1, rel=1e-10)


@given(worlds, partitioning, half_lives)
def test_level_two_has_the_shares_of_level_one_and_balances(world, chemical, half_lives_h):
    result = level2(world, **chemical, half_lives_h=half_lives_h, emission_kg_h=7)
    assert result.mass_percent == pytest.approx(level1(world, **chemical).mass_percent)
    assert (result.reaction_kg_h + result.advection_kg_h).sum() == pytest.approx(7)
    assert result.persistence_h == pytest.approx(result.amount_kg.sum() / 7)


def test_fugacities_become_equal_as_diffusion_becomes_fast():
    two_way = ["air_side", "water_side", "soil_air_diffusion", "soil_boundary_layer"]
    names = [f"{name}_m_h" for name in (*two_way, "sediment_diffusion")]
    spreads = []
    for factor in (1, 1e3, 1e6, 1e9):
        faster = {name: factor * getattr(EQC.transport, name) for name in names}
        world = replace(EQC, transport=replace(EQC.transport, **faster))
        fugacities = level3(world, **CHEMICAL).fugacity_pa
        spreads.append(fugacities.max() / fugacities.min() - 1)
    assert spreads == sorted(spreads, reverse=True)
    assert spreads[0] > 1
    assert spreads[-1] == pytest.approx(spreads[-2] / 1000, rel=0.01)  # it falls as 1/speed


def test_without_outflow_the_persistence_is_the_mean_lifetime():
    times = ("air_residence_time_h", "water_residence_time_h", "sediment_burial_time_h")
    closed = replace(EQC, transport=replace(EQC.transport, **dict.fromkeys(times, np.inf)))
    result = level3(closed, **CHEMICAL | {"half_lives_h": dict.fromkeys(MEDIA, 100)})
    assert result.persistence_h == pytest.approx(100 / np.log(2))


def test_arrays_broadcast_and_a_missing_melting_point_is_a_liquid():
    involatile = CHEMICAL | {"vapour_pressure_pa": 1e-6}
    shares = level3(EQC, **involatile | {"melting_point_c": [np.nan, -20, 200]}).mass_percent
    assert shares[0] == pytest.approx(shares[1])
    subcooled_pa = 1e-6 * np.exp(6.79 * (473.15 / 298.15 - 1))
    liquid = CHEMICAL | {"vapour_pressure_pa": subcooled_pa, "melting_point_c": np.nan}
    assert shares[2] == pytest.approx(level3(EQC, **liquid).mass_percent)
    assert shares[2, 0] > shares[0, 0]  # less of it rides down on aerosol


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"half_lives_h": HALF_LIVES_H | {"soil": np.nan}}, "half-life in soil is nan"),
        ({"half_lives_h": {"air": 1}}, "one entry each"),
        ({"emission_kg_h": (1, -1, 1)}, "emission_kg_h to water is -1"),
        ({"emission_kg_h": (0, 0, 0)}, "sum of emission_kg_h is 0"),
        ({"emission_kg_h": 1000}, "air, water, soil"),
        ({"melting_point_c": -300}, "absolute zero"),
    ],
)
def test_impossible_inputs_are_named(change, message):
    with pytest.raises(ValueError, match=message):
        level3(EQC, **CHEMICAL | change)
