"""Choose a Gaussian process's variances from its training data, and from nothing else."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack

from topofate.checks import Floats
from topofate.gaussian_process import covariance

ROUNDS = 4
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
    fixed_noise: Floats | float = 0.0,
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
    """
    # Start with most of the scatter in the trend and the atoms, and a little in everything else.
    shares = np.array([4.0, 0.2, 0.05, 0.1]) / [np.diag(kernel).mean() for kernel in among]
    variances = np.outer(shares, np.full(loadings.shape[1], values.var()))
    levels = np.full(noise_shapes.shape[1], 0.03 * values.var())
    raised = np.ones(len(values))
    for remaining in range(ROUNDS, -1, -1):
        usual = noise_shapes @ levels + fixed_noise
        noise = usual * raised
        inverse = _invert(covariance(among, loadings, variances, noise))
        weights, diagonal = inverse @ values, np.diag(inverse)
        if not remaining:
            break
        loaded = loadings * weights[:, None]
        shown = np.array([(loaded * (kernel @ loaded)).sum(axis=0) for kernel in among])
        expected = np.array([(loadings * ((inverse * k) @ loadings)).sum(axis=0) for k in among])
        variances = variances * _ratio(shown, expected)
        levels = levels * _ratio(*(np.array([weights**2, diagonal]) * raised) @ noise_shapes)
        squared_z = (weights / diagonal) ** 2 / (1 / diagonal - noise + usual)
        raised = np.maximum(1, squared_z / _SURPRISE**2)
    return Tuned(variances, levels, noise, inverse, weights)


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
