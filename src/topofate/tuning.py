"""Choose a Gaussian process's variances from its training data, and from nothing else."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack

from topofate.checks import Floats
from topofate.gaussian_process import covariance, select

# Rounds on every second value cost an eighth as much, and do most of the work.
_ROUNDS_ON_HALF = 3
# A value that the others miss by more than this many standard deviations loses weight.
_SURPRISE = 2.0


@dataclass(frozen=True)
class Tuned:
    """The outcome of :func:`tune`.

    Attributes
    ----------
    variances
        The weight of each kernel (rows) in each hidden function (columns).
    levels
        The level of each kind of noise.
    noise
        The variance of each value's error, with that of a surprising value raised.
    inverse, weights
        K⁻¹ and K⁻¹y, for the values y and their covariance K.
    """

    variances: Floats
    levels: Floats
    noise: Floats
    inverse: Floats
    weights: Floats

    def left_out(self, compounds: NDArray[np.intp]) -> tuple[Floats, Floats]:
        """Each value's error, and the prediction's variance, with its whole compound left out.

        No refit is needed: for the compound's block B, the errors are (K⁻¹_BB)⁻¹ (K⁻¹y)_B.
        """
        errors, variances = np.empty((2, len(compounds)))
        order = np.argsort(compounds, kind="stable")
        _, starts, sizes = np.unique(compounds[order], return_index=True, return_counts=True)
        for size in np.unique(sizes):
            rows = order[starts[sizes == size, None] + np.arange(size)]
            blocks = np.linalg.inv(self.inverse[rows[:, :, None], rows[:, None, :]])
            errors[rows] = np.einsum("cij,cj->ci", blocks, self.weights[rows])
            variances[rows] = np.einsum("cii->ci", blocks)
        return errors, variances - self.noise


def tune(
    among: Sequence[Floats],
    loadings: Floats,
    values: Floats,
    noise_shapes: Floats,
    *,
    fixed_noise: Floats | float = 0.0,
    rounds_on_all: int = 1,
) -> Tuned:
    """Scale each variance by the scatter that it shows over the scatter that it predicts.

    With a = K⁻¹y, the part Kᵢ of the covariance is scaled by aᵀKᵢa / trace(K⁻¹Kᵢ), for a few
    rounds. This is MacKay's rule: where it stands still, the marginal likelihood is level. No
    value is dropped, but one that surprises the rest has its noise raised by (z/2)².

    Parameters
    ----------
    among
        The kernels among the values' molecules, the trend's first.
    noise_shapes
        One column for each kind of noise: how much of it each value has.
    fixed_noise
        Noise that is known beforehand.
    rounds_on_all
        How many rounds on all values follow the first ones on half of them.
    """
    # Start with most of the scatter in the trend and the atoms, and a little in everything else.
    shares = np.array([4.0, 0.2, 0.05, 0.1]) / [np.diag(kernel).mean() for kernel in among]
    variances = np.outer(shares, np.full(loadings.shape[1], values.var()))
    levels = np.full(noise_shapes.shape[1], 0.03 * values.var())
    fixed = np.broadcast_to(fixed_noise, values.shape)
    half = np.arange(0, len(values), 2)
    some = _Data(select(among, half), loadings[half], values[half], noise_shapes[half], fixed[half])
    everything = _Data(among, loadings, values, noise_shapes, fixed)
    for data, rounds in ((some, _ROUNDS_ON_HALF), (everything, rounds_on_all)):
        raised = np.ones(len(data.values))
        for _ in range(rounds):
            variances, levels, raised = data.improve(data.fit(variances, levels, raised))
    return everything.fit(variances, levels, raised)


@dataclass(frozen=True)
class _Data:
    among: Sequence[Floats]
    loadings: Floats
    values: Floats
    noise_shapes: Floats
    fixed_noise: Floats

    def usual_noise(self, levels: Floats) -> Floats:
        return self.noise_shapes @ levels + self.fixed_noise

    def fit(self, variances: Floats, levels: Floats, raised: Floats) -> Tuned:
        noise = self.usual_noise(levels) * raised
        inverse = _invert(covariance(self.among, self.loadings, variances, noise))
        return Tuned(variances, levels, noise, inverse, inverse @ self.values)

    def improve(self, fit: Tuned) -> tuple[Floats, Floats, Floats]:
        """Better variances and noise levels, and the factor by which to raise each noise."""
        loaded = self.loadings * fit.weights[:, None]
        shown = [(loaded * (k @ loaded)).sum(axis=0) for k in self.among]
        expected = [
            (self.loadings * ((fit.inverse * k) @ self.loadings)).sum(axis=0) for k in self.among
        ]
        usual, diagonal = self.usual_noise(fit.levels), np.diag(fit.inverse)
        shapes = self.noise_shapes * (fit.noise / usual)[:, None]
        squared_z = (fit.weights / diagonal) ** 2 / (1 / diagonal - fit.noise + usual)
        return (
            fit.variances * _ratio(np.array(shown), np.array(expected)),
            fit.levels * _ratio(fit.weights**2 @ shapes, diagonal @ shapes),
            np.maximum(1, squared_z / _SURPRISE**2),
        )


def _ratio(shown: Floats, expected: Floats) -> Floats:
    """Limited to a factor of ten a round. A part that no value has keeps its variance."""
    ratio = np.divide(shown, expected, out=np.ones_like(shown), where=expected > 0)
    return np.clip(ratio, 0.1, 10)


def _invert(matrix: Floats) -> Floats:
    factor, failed = lapack.dpotrf(matrix.T, overwrite_a=True)
    if failed:
        raise ValueError("the covariance of the values is not positive definite")
    upper, _ = lapack.dpotri(factor, overwrite_c=True)
    inverse: Floats = upper + upper.T
    np.fill_diagonal(inverse, np.diag(upper))
    return np.ascontiguousarray(inverse)
