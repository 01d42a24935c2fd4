import numpy as np
import pandas as pd
import pytest

from topofate.comparison import compare


def one(printed, recomputed, **options):
    return compare(pd.Series({"x": printed}), pd.Series({"x": recomputed}), **options).iloc[0]


@pytest.mark.parametrize(
    ("printed", "tolerance"), [("2.40", 0.01), ("2.4", 0.1), ("240", 1), ("2.40E-05", 1e-7)]
)
def test_the_tolerance_is_one_unit_of_the_last_printed_digit(printed, tolerance):
    assert one(printed, float(printed) + tolerance).verdict == "agrees"
    assert one(printed, float(printed) + 1.1 * tolerance).verdict == "differs"


def test_counts_must_be_equal_and_no_tolerance_exceeds_one_percent():
    assert one("16", 15, exact=True).verdict == "differs"
    assert one("100.00", 100.9, relative=0.01).verdict == "agrees"
    with pytest.raises(ValueError, match="0.01"):
        one("1", 1, relative=0.02)


@pytest.mark.parametrize(
    ("printed", "recomputed", "cause"),
    [
        ("1.31", -1.312, "misprint: sign"),
        ("6.69E-7", 6.692e-8, "misprint: power of ten, +1"),
        ("93.47", 99.471, "misprint: one digit, 3 for 9"),
        ("1.37", 1.31, "unexplained"),  # any near miss differs in its last digit
        ("1.47", 1.37, "unexplained"),  # one miss in ten would look like this
        ("0.008", 0.079, "unexplained"),
    ],
)
def test_a_misprint_is_claimed_only_where_chance_is_unlikely(printed, recomputed, cause):
    assert one(printed, recomputed).cause == cause


def test_slid_rows_and_swapped_columns_are_found():
    printed = pd.DataFrame({"a": ["36.89", "", "5.123"], "b": ["1.000", "2.000", "7.456"]})
    recomputed = pd.DataFrame({"b": [1, 2, 5.123], "a": [12.34, 36.89, 7.456]})
    causes = compare(printed, recomputed).set_index("item")["cause"]
    assert causes["0 / a"] == "misprint: slid row, the value belongs 1 below"
    assert causes["2 / a"] == causes["2 / b"] == "misprint: swapped columns"
    assert "1 / a" not in causes


def test_a_suspected_cause_is_claimed_only_if_it_gives_the_print():
    suspects = {"author: wrong": pd.Series({"x": 7.0}), "author: right": pd.Series({"x": 5.2})}
    assert one("5.2", 3.0, explain=suspects).cause == "author: right"
    assert one("6.1", 3.0, explain=suspects).cause == "unexplained"


def test_nothing_is_skipped_or_explained_away_unseen():
    with pytest.raises(ValueError, match="no recomputed value"):
        one("1.0", np.nan)
    with pytest.raises(ValueError, match="agree or do not exist"):
        one("1.0", 1.0, causes={"x": "author: stale"})
    with pytest.raises(ValueError, match="known kind"):
        one("1.0", 2.0, causes={"x": "probably rounding"})
    with pytest.raises(ValueError, match="as a string"):
        one(1.0, 1.0)
    assert one("1.0", np.nan, causes={"x": "unrecoverable: no data"}).verdict == "differs"
