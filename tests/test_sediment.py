import math

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from topofate.datasets import read_raw
from topofate.sediment import Benchmark, salting_out_factor, sediment_limit_ug_g_oc, toxic_units
from topofate.sediment_benchmarks import pah_benchmarks, pah_toxic_units

PAHS = pah_benchmarks()
samples = st.dictionaries(
    st.sampled_from([pah.name for pah in PAHS]), st.floats(0, 1e4), min_size=1
)
carbon_fractions = st.floats(0.001, 1)


def test_limit_matches_table_5_for_benzo_a_pyrene():
    # Kadeg et al. (1986) print 325,000 µg/g for log Kow 6.07 and 150 µg/L.
    assert sediment_limit_ug_g_oc(1.23 * 6.07 - 1.13, 150) == pytest.approx(325_000, abs=500)


def test_a_mole_of_salt_raises_log_koc_by_the_constant():
    assert salting_out_factor([0, 58.44], 0.3) == pytest.approx([1, 10**0.3])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sediment_limit_ug_g_oc(4, 0), "water_limit_ug_l is 0"),
        (lambda: sediment_limit_ug_g_oc([4, math.nan], 1), "log_koc_l_kg is nan in row 2"),
        (lambda: salting_out_factor(-1, 0.2), "salinity_g_kg is -1"),
        (lambda: Benchmark("a", 0), "the benchmark of a is 0"),
        (lambda: toxic_units({"a": 1}, 1, [Benchmark("a", 1), Benchmark("A", 2)]), "share a name"),
    ],
)
def test_unphysical_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_worked_sample_with_one_pah_above_saturation():
    sample = {"phenanthrene": 2, "fluoranthene": 3, "pyrene": 2.5, "benzo[a]pyrene": 1.2}
    result = pah_toxic_units(sample | {"perylene": 12}, 0.02)
    assert result.total == pytest.approx(100 / 596 + 150 / 707 + 125 / 697 + 60 / 965 + 431 / 967)
    assert result.table["capped"].to_dict() == {"perylene": True} | dict.fromkeys(sample, False)
    assert result.table.index[0] == "perylene"
    assert len(result.not_measured) == 29
    assert "1.07 (a lower bound); above 1" in str(result)


def test_a_pah_without_a_benchmark_is_reported_and_adds_nothing():
    everything = {pah.name: 0.01 for pah in PAHS}
    result = pah_toxic_units(everything, 0.02)
    assert result.left_out == ("C1-fluorenes", "C2-fluorenes", "C3-fluorenes")
    assert result.is_lower_bound and not result.not_measured
    assert "cannot clear" in str(result) and "C2-fluorenes" in str(result)

    complete = pah_toxic_units(everything | dict.fromkeys(result.left_out, 0), 0.02)
    assert complete.total == result.total
    assert not complete.is_lower_bound and "benchmark is met" in str(complete)


def test_a_sample_with_nothing_to_add_up():
    result = pah_toxic_units({"C1-fluorenes": 5}, 0.02)
    assert result.total == 0 and result.table.empty
    assert "lower bound" in str(result)


@pytest.mark.parametrize(
    ("spelling", "name"),
    [
        ("Benzo(a)anthracene", "benz[a]anthracene"),
        (" BENZO(G,H,I)PERYLENE ", "benzo[ghi]perylene"),
        ("Indeno (1,2,3-c,d) pyrene", "indeno[1,2,3-cd]pyrene"),
    ],
)
def test_laboratory_spellings(spelling, name):
    assert list(pah_toxic_units(pd.Series({spelling: 1.0}), 0.02).table.index) == [name]


@pytest.mark.parametrize(
    ("sample", "carbon", "message"),
    [
        ({"pyrine": 1}, 0.02, "'pyrine' is not among.*nearest are pyrene"),
        ({"benzo[j]fluoranthene": 1}, 0.02, "is not among"),
        ({"DDT": 1}, 0.02, "they are naphthalene; "),
        ({"pyrene": -1}, 0.02, "concentration of pyrene is -1, but must be zero or more"),
        ({"pyrene": 2e6}, 0.02, "the pure chemical"),
        ({"pyrene": math.nan}, 0.02, "concentration of pyrene is nan"),
        ({"pyrene": "<0.1"}, 0.02, "concentration of pyrene must be numeric"),
        ({"pyrene": [1, 2]}, 0.02, "must be one number"),
        ({"pyrene": 1, "Pyrene": 2}, 0.02, "pyrene twice"),
        ({}, 0.02, "empty"),
        ({"pyrene": 1}, 2, "organic_carbon_fraction is 2.*0.02"),
        ({"pyrene": 1}, 0, "organic_carbon_fraction is 0"),
        ({"pyrene": 1}, -0.1, "organic_carbon_fraction is -0.1"),
    ],
)
def test_bad_samples(sample, carbon, message):
    with pytest.raises(ValueError, match=message):
        pah_toxic_units(sample, carbon)


@given(samples, carbon_fractions)
def test_units_add_up_and_depend_only_on_the_load_of_the_carbon(sample, carbon):
    total = toxic_units(sample, carbon, PAHS).total
    parts = [toxic_units({name: value}, carbon, PAHS).total for name, value in sample.items()]
    assert total == pytest.approx(sum(parts))
    diluted = {name: value / 2 for name, value in sample.items()}
    assert toxic_units(diluted, carbon / 2, PAHS).total == pytest.approx(total)
    assert toxic_units(diluted, carbon, PAHS).total <= total


def test_shipped_benchmarks_follow_molar_mass_as_narcosis_theory_expects():
    # Equal moles on carbon are about equally toxic, so a slipped digit would stand out.
    numbers = ["benchmark_ug_g_oc", "molar_mass_g_mol", "log_kow"]
    table = read_raw("sediment_benchmarks/pah_benchmarks", numbers=numbers).dropna()
    micromoles = table["benchmark_ug_g_oc"] / table["molar_mass_g_mol"]
    assert (len(PAHS), len(table)) == (34, 31)
    assert micromoles.between(2.9, 4.4).all()
    assert micromoles.corr(table["log_kow"]) > 0.98
