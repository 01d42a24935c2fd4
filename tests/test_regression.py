import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from topofate.regression import fit_linear

seeds = st.integers(0, 2**32 - 1)


@given(seeds)
def test_a_line_and_its_interval_match_the_closed_form(seed):
    x, y = np.random.default_rng(seed).normal(size=(2, 9))
    fit, reference = fit_linear(x, y), stats.linregress(x, y)
    assert (fit.slope, fit.intercept, fit.r) == pytest.approx(reference[:3])
    spread = np.sqrt(1 + 1 / 9 + (2 - x.mean()) ** 2 / (9 * x.var()))
    half_width = stats.t.ppf(0.975, 7) * reference.stderr * np.sqrt(9 * x.var()) * spread
    low, high = fit.prediction_interval([2])
    assert (high - fit.predict([2]), fit.predict([2]) - low) == pytest.approx([half_width] * 2)


@given(seeds)
def test_leave_one_out_errors_equal_refitting_without_each_point(seed):
    *columns, y = np.random.default_rng(seed).normal(size=(4, 10))
    design = np.column_stack([np.ones(10), *columns])
    refitted = [
        y[i] - design[i] @ np.linalg.lstsq(np.delete(design, i, 0), np.delete(y, i))[0]
        for i in range(10)
    ]
    assert fit_linear(design[:, 1:], y).loo_residuals == pytest.approx(refitted)


@pytest.mark.parametrize(
    ("x", "y", "message"),
    [
        ([1, 2, 3], [1, np.nan, 3], "y is nan in row 2"),
        ([1, 2], [1, 2], "2 points"),
        ([1, 1, 1], [1, 2, 3], "constant"),
        ([1, 2, 3], [1, 2, 3, 4], "3 rows"),
    ],
)
def test_data_that_cannot_be_fitted_are_refused(x, y, message):
    with pytest.raises(ValueError, match=message):
        fit_linear(x, y)
