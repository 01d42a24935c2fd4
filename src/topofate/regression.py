"""Ordinary least squares, with the statistics that the chapters quote."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from statsmodels.regression.linear_model import OLS

from topofate.checks import Floats, finite


@dataclass(frozen=True)
class Fit:
    """A fitted equation y = intercept + Σ slope·x, made by :func:`fit_linear`.

    Attributes
    ----------
    n
        The number of points.
    standard_error
        The residual standard deviation, with n − p degrees of freedom for p coefficients.
    leverage
        Each point's diagonal element h of the hat matrix.
    loo_residuals
        Each point's error when it is left out of the fit: residual / (1 − h).
    q_squared
        One minus the squared leave-one-out errors over the total sum of squares.
    ols
        The statsmodels result, for anything else.
    """

    intercept: float
    slopes: Floats
    n: int
    r_squared: float
    standard_error: float
    q_squared: float
    residuals: Floats = field(repr=False)
    leverage: Floats = field(repr=False)
    loo_residuals: Floats = field(repr=False)
    ols: Any = field(repr=False)

    @property
    def slope(self) -> float:
        """The slope of a straight line."""
        if len(self.slopes) != 1:
            raise ValueError(f"this fit has {len(self.slopes)} slopes; use `slopes`")
        return float(self.slopes[0])

    @property
    def r(self) -> float:
        """The correlation coefficient: signed for a straight line, otherwise the multiple R."""
        size = float(np.sqrt(max(self.r_squared, 0)))
        return -size if len(self.slopes) == 1 and self.slope < 0 else size

    @property
    def loo_rmse(self) -> float:
        """The root mean square of the leave-one-out errors."""
        return float(np.sqrt(np.mean(self.loo_residuals**2)))

    def predict(self, x: ArrayLike) -> Floats:
        """The equation's value for each row of x."""
        return self.intercept + self._design(x)[:, 1:] @ self.slopes

    def prediction_interval(self, x: ArrayLike, level: float = 0.95) -> tuple[Floats, Floats]:
        """The low and high ends of the interval for one new measurement at each row of x."""
        ends = self.ols.get_prediction(self._design(x)).conf_int(obs=True, alpha=1 - level)
        return ends[:, 0], ends[:, 1]

    def _design(self, x: ArrayLike) -> Floats:
        columns = np.asarray(x, dtype=np.float64)
        if columns.ndim == 2 and columns.shape[1] != len(self.slopes):
            raise ValueError(f"x has {columns.shape[1]} columns, the fit {len(self.slopes)}")
        return _with_constant(columns.reshape(-1, len(self.slopes)))


def fit_linear(x: ArrayLike, y: ArrayLike) -> Fit:
    """Fit y = intercept + Σ slope·x by ordinary least squares.

    Parameters
    ----------
    x
        One value a point, or one column for each predictor.
    y
        One value a point. A missing value is an error, so that no point is dropped unseen.

    Examples
    --------
    >>> fit = fit_linear([0, 1, 2, 3], [1.0, 3.1, 4.9, 7.0])
    >>> round(fit.slope, 2), round(fit.intercept, 2), fit.n
    (1.98, 1.03, 4)
    """
    design, response = _with_constant(finite("x", x)), finite("y", y)
    n, coefficients = design.shape
    if response.shape != (n,):
        raise ValueError(f"x has {n} rows, but y has the shape {response.shape}")
    if n <= coefficients:
        raise ValueError(f"{n} points cannot test a fit with {coefficients} coefficients")
    if np.linalg.matrix_rank(design / np.abs(design).max(axis=0).clip(1e-300)) < coefficients:
        raise ValueError("a column of x is constant or follows from the others")
    ols = OLS(response, design, hasconst=True).fit(method="qr")
    leverage = (np.linalg.qr(design).Q ** 2).sum(axis=1)
    total = ((response - response.mean()) ** 2).sum()
    # A point that alone fixes a coefficient cannot be predicted from the others.
    slack = np.where(leverage < 1 - 1e-12, 1 - leverage, np.nan)
    loo_residuals = ols.resid / slack
    return Fit(
        intercept=float(ols.params[0]),
        slopes=ols.params[1:],
        n=n,
        r_squared=float(1 - ols.ssr / total) if total else np.nan,
        standard_error=float(np.sqrt(ols.scale)),
        q_squared=float(1 - (loo_residuals**2).sum() / total) if total else np.nan,
        residuals=ols.resid,
        leverage=leverage,
        loo_residuals=loo_residuals,
        ols=ols,
    )


def _with_constant(x: Floats) -> Floats:
    return np.column_stack([np.ones(len(x)), x])
