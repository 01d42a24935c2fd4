"""Gaussian-process regression on descriptors, in numpy alone so that it loads quickly.

A Gaussian process says how alike the values of two molecules are expected to be (the kernel),
and predicts by weighing the measured values accordingly. Source: Rasmussen and Williams,
*Gaussian Processes for Machine Learning* (2006), chapter 2.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from topofate.checks import Floats
from topofate.descriptors import Descriptors

# The CRI of a long chain of silicon or sulfur grows exponentially.
_LARGEST_DESCRIPTOR = 1000.0
# Rows of a large matrix that are worked on at once, so that they stay in the processor's cache.
_STRIP, _BLOCK = 32, 192


@dataclass(frozen=True)
class Table:
    """The descriptors of several molecules: one row for each name, one column for each molecule."""

    names: NDArray[np.str_]
    values: Floats

    @classmethod
    def of(cls, molecules: Sequence[Descriptors]) -> "Table":
        names = sorted(set().union(*molecules))
        row_of = {name: row for row, name in enumerate(names)}
        values = np.zeros((len(names), len(molecules)))
        rows = [row_of[name] for found in molecules for name in found]
        columns = np.repeat(np.arange(len(molecules)), [len(found) for found in molecules])
        values[rows, columns] = [value for found in molecules for value in found.values()]
        return cls(np.array(names), np.minimum(values, _LARGEST_DESCRIPTOR))

    def row(self, name: str) -> Floats:
        """One descriptor of every molecule."""
        return np.asarray(self.values[self.names == name].sum(axis=0))

    @cached_property
    def is_coarse(self) -> NDArray[np.bool_]:
        """Which rows are indices or atom counts, as opposed to groups and pairs."""
        return np.char.startswith(self.names, "index") | np.char.startswith(self.names, "atom")

    @cached_property
    def positions(self) -> Floats:
        """Coordinates for distances. By the roots, a sixth chlorine matters less than a first."""
        is_index = np.char.startswith(self.names, "index")[:, None]
        roots = np.sqrt(self.values) * np.where(self.is_coarse, 1.0, 0.5)[:, None]
        return np.where(is_index, self.values / 2, roots)

    @cached_property
    def squared_norms(self) -> Floats:
        return np.asarray((self.positions**2).sum(axis=0))

    def own_kernels(self) -> list[Floats]:
        """Each molecule's kernels with itself."""
        squares = self.values**2
        atoms, fragments = squares[self.is_coarse].sum(axis=0), squares[~self.is_coarse].sum(axis=0)
        return [atoms, fragments, np.ones_like(atoms)]


def distances(one: Table, other: Table) -> Floats:
    """The distance between each molecule of one table and each of the other."""
    _, mine, theirs = np.intersect1d(one.names, other.names, return_indices=True)
    squared = _products(one.positions, mine, other.positions, theirs)
    squared *= -2
    squared += one.squared_norms[:, None]
    squared += other.squared_norms
    return np.sqrt(np.maximum(squared, 0, out=squared), out=squared)


def kernels(one: Table, other: Table, length: float) -> list[Floats]:
    """Three kernels between each molecule of one table and each of the other.

    The first two are dot products, of indices and atoms and of groups and pairs, and so amount to
    ridge regression. The third is Matérn's (1 + r) exp(−r) with r = distance / `length`, which
    lets near neighbours correct what does not add up.
    """
    _, mine, theirs = np.intersect1d(one.names, other.names, return_indices=True)
    coarse = one.is_coarse[mine]
    dots = [_products(one.values, mine[s], other.values, theirs[s]) for s in (coarse, ~coarse)]
    r = distances(one, other) / length
    return [*dots, (1 + r) * np.exp(-r)]


def _products(
    one: Floats, mine: NDArray[np.intp], other: Floats, theirs: NDArray[np.intp]
) -> Floats:
    left = one[mine]
    return left.T @ (left if one is other else other[theirs])  # numpy halves the work for AᵀA


@dataclass(frozen=True)
class Process:
    """Measurements of sums of independent hidden functions, each a Gaussian process.

    Attributes
    ----------
    compounds
        For each measurement, the column of its molecule in the training table.
    loadings
        For each measurement, the factor (1, −1 or 0) of each hidden function in its sum.
    noise
        The variance of each measurement's own error.
    variances
        The weight of each kernel (rows) in each hidden function (columns).
    training_kernels
        The kernels among all molecules of the training table.
    """

    compounds: NDArray[np.intp]
    loadings: Floats
    values: Floats
    noise: Floats
    variances: Floats
    training_kernels: Sequence[Floats]

    @cached_property
    def _whitener(self) -> Floats:
        """The lower triangular W for which WᵀW is the inverse of the measurements' covariance."""
        among = select(self.training_kernels, self.compounds)
        matrix = covariance(among, self.loadings, self.variances, self.noise)
        return _invert_lower(np.asarray(np.linalg.cholesky(matrix), dtype=np.float64))

    @cached_property
    def _weights(self) -> Floats:
        return self._whitener.T @ (self._whitener @ self.values)

    def mean(self, cross: Sequence[Floats], loading: Floats) -> Floats:
        """The expected sum for new molecules, given their kernels with the training table."""
        total = np.zeros(len(cross[0]))
        for kernel, variances in zip(cross, self.variances, strict=True):
            weights = self._weights * (self.loadings @ (variances * loading))
            total += kernel @ np.bincount(self.compounds, weights, kernel.shape[1])
        return total

    def covariances(
        self, cross: Sequence[Floats], own: Sequence[Floats], loadings: Floats
    ) -> Floats:
        """For each new molecule, the covariance matrix of the sums that the loadings' rows name.

        It is the prior covariance less what the measurements explain, k** − k*ᵀ K⁻¹ k*.
        """
        links = np.zeros((len(loadings), len(own[0]), len(self.values)))
        prior = np.zeros((len(own[0]), len(loadings), len(loadings)))
        for kernel, diagonal, variances in zip(cross, own, self.variances, strict=True):
            shared, gathered = loadings * variances, kernel.take(self.compounds, axis=1)
            for link, factors in zip(links, shared @ self.loadings.T, strict=True):
                link += gathered * factors
            prior += diagonal[:, None, None] * (shared @ loadings.T)
        # Block by block, so as to skip the whitener's zeros.
        for end in range(_BLOCK, len(self.values) + _BLOCK, _BLOCK):
            white = links[..., :end] @ self._whitener[end - _BLOCK : end, :end].T
            prior -= np.einsum("amn,bmn->mab", white, white)
        return prior


def covariance(
    among: Sequence[Floats], loadings: Floats, variances: Floats, noise: Floats
) -> Floats:
    """The covariance K of measurements, from the kernels among their molecules."""
    matrix = np.diag(noise)
    for kernel, weights in zip(among, variances, strict=True):
        for start in range(0, len(noise), _STRIP):
            rows = slice(start, start + _STRIP)
            matrix[rows] += kernel[rows] * np.dot(loadings[rows] * weights, loadings.T)
    return matrix


def select(among: Sequence[Floats], rows: NDArray[np.intp]) -> list[Floats]:
    """The kernels among some of the molecules, which may repeat."""
    return [kernel[rows].take(rows, axis=1) for kernel in among]


def _invert_lower(lower: Floats) -> Floats:
    """By halves. numpy's general inverse would do four times the work."""
    half = len(lower) // 2
    if half < 32:
        return np.asarray(np.linalg.inv(lower), dtype=np.float64)
    inverse = np.zeros_like(lower)
    inverse[:half, :half] = top = _invert_lower(lower[:half, :half])
    inverse[half:, half:] = bottom = _invert_lower(lower[half:, half:])
    inverse[half:, :half] = -bottom @ (lower[half:, :half] @ top)
    return inverse
