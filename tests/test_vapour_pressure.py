import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from topofate.vapour_pressure import (
    fugacity_ratio,
    pressure_from_boiling_point_atm,
    pressure_from_two_points,
)

KELVIN = st.floats(250, 600)


def test_the_specimen_calculations_of_iseri_section_5_1_2():
    bromobenzene = pressure_from_two_points((300.96, 5), (313.16, 10), 298.16)
    assert bromobenzene == pytest.approx(4.23069, rel=1e-4)
    o_difluorobenzene = pressure_from_boiling_point_atm(365.16, 298.16, melting_point_k=239.16)
    assert 760 * o_difluorobenzene == pytest.approx(62.596, rel=1e-5)


def test_a_solid_matches_iseri_table_a_2_1():
    tribromobenzene = pressure_from_boiling_point_atm(544.16, 298.16, melting_point_k=395.16)
    assert 760 * tribromobenzene == pytest.approx(1.79e-3, abs=5e-6)


@given(heat_j_mol=st.floats(2e4, 1e5), first=KELVIN, gap=st.floats(1, 100), wanted=KELVIN)
def test_two_points_recover_a_clausius_clapeyron_curve(heat_j_mol, first, gap, wanted):
    def curve(kelvin):
        return 1e9 * np.exp(-heat_j_mol / (8.314 * kelvin))

    points = [(kelvin, curve(kelvin)) for kelvin in (first, first + gap)]
    assert pressure_from_two_points(*points, wanted) / curve(wanted) == pytest.approx(1)


@given(boiling_k=KELVIN)
def test_a_liquid_boils_at_one_atmosphere(boiling_k):
    assert pressure_from_boiling_point_atm(boiling_k, boiling_k) == pytest.approx(1)


@given(melting_k=KELVIN, kelvin=KELVIN)
def test_only_a_solid_lies_below_its_liquid(melting_k, kelvin):
    ratio = fugacity_ratio(melting_k, kelvin)
    # İşeri gives the base-10 form below her eq. 2.41.
    expected = 10 ** (2.95 * (1 - melting_k / kelvin)) if melting_k > kelvin else 1
    assert ratio == pytest.approx(expected, rel=5e-3)


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="melting_point_k is -17 in row 2"):
        fugacity_ratio([300, -17], 298)
    with pytest.raises(ValueError, match="boiling_point_k is nan"):
        pressure_from_boiling_point_atm(np.nan, 298)
    with pytest.raises(ValueError, match="gap between the two temperatures is 0"):
        pressure_from_two_points((300, 1), (300, 5), 298)
    with pytest.raises(ValueError, match="pressure is 0"):
        pressure_from_two_points((300, 0), (320, 5), 298)
