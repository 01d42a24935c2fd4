"""The characteristic root index (CRI), in a form that is exact and defined for any ring system."""

from collections.abc import Sequence

import numpy as np
from rdkit import Chem

from topofate.checks import Floats
from topofate.connectivity import DeltaConvention, valence_deltas
from topofate.molecules import as_molecule

#: The deltas of Saçan (1990), Table 5.1, for Cl, Br and I, and Kier and Hall's for all else.
#: The table's −20 for fluorine is left out, because it has no real inverse square root.
SACAN = DeltaConvention("Saçan (1990)", {"Cl": 0.69, "Br": 0.254, "I": 0.085})

_CELLS_AT_ONCE = 10_000  # so that a stack of matrices stays in the processor's cache


def path_weights(molecule: Chem.Mol | str, convention: DeltaConvention = SACAN) -> Floats:
    """The symmetric matrix of path weights wᵢⱼ = (δᵢ … δⱼ)^(−1/2), with zeros on its diagonal.

    The product runs over the atoms of the shortest path from i to j, both ends included (Saçan
    1990, section 5.1). Where several paths are equally short the thesis goes clockwise, which
    has no meaning in fused rings; here their weights are averaged. Hydrogens have no row. Atoms
    that no path joins have the weight 0, and so has an atom whose delta is 0.

    Raises
    ------
    ValueError
        For an invalid SMILES, or an element whose delta is missing or negative.

    Examples
    --------
    >>> path_weights("CCO").round(4).tolist()
    [[0.0, 0.7071, 0.3162], [0.7071, 0.0, 0.3162], [0.3162, 0.3162, 0.0]]
    """
    return _mean_over_shortest_paths(*_weighted_graph(molecule, convention))


def exact_cri(molecule: Chem.Mol | str, convention: DeltaConvention = SACAN) -> float:
    """The characteristic root index CRI = Σ λ over the positive eigenvalues of W, a pure number.

    W holds wᵢⱼ = (δᵢ … δⱼ)^(−1/2), the product of the valence deltas along the shortest path from
    atom i to atom j, averaged where paths tie (after Saçan 1990, section 5.1). The index does not
    depend on the order of the atoms. The thesis solved a characteristic polynomial rounded to four
    decimals, which lowers the index of a PCB by about 0.05, so its equations must be refitted
    before they are used with this one. For a molecule in several pieces it is their sum.

    Raises
    ------
    ValueError
        For an invalid SMILES, or an element whose delta is missing or negative.

    Examples
    --------
    Propane, the thesis's worked example, gives √2. For biphenyl the thesis prints 2.4084.

    >>> round(exact_cri("CCC"), 4), round(exact_cri("c1ccccc1-c1ccccc1"), 4)
    (1.4142, 2.4878)
    """
    return float(exact_cris([molecule], convention)[0])


def exact_cris(molecules: Sequence[Chem.Mol | str], convention: DeltaConvention = SACAN) -> Floats:
    """The :func:`exact_cri` of each molecule. Those of one size are stacked, which is faster."""
    graphs = [_weighted_graph(molecule, convention) for molecule in molecules]
    sizes = np.array([len(bonds) for bonds, _ in graphs])
    indices = np.empty(len(graphs))
    for size in np.unique(sizes):
        alike = np.flatnonzero(sizes == size)
        step = 1 + _CELLS_AT_ONCE // (1 + size**2)
        for rows in np.split(alike, range(step, len(alike), step)):
            bonds, weights = map(np.array, zip(*(graphs[row] for row in rows), strict=True))
            roots = np.linalg.eigvalsh(_mean_over_shortest_paths(bonds, weights))
            indices[rows] = np.maximum(roots, 0).sum(axis=-1)
    return indices


def _weighted_graph(molecule: Chem.Mol | str, convention: DeltaConvention) -> tuple[Floats, Floats]:
    """The adjacency matrix, and a row of the atoms' weights δ^(−1/2)."""
    molecule = as_molecule(molecule)
    deltas = valence_deltas(molecule, convention)
    bonds = Chem.GetAdjacencyMatrix(molecule).astype(float)
    if len(deltas) < len(bonds):
        heavy = [atom.GetAtomicNum() != 1 for atom in molecule.GetAtoms()]
        bonds = bonds[heavy][:, heavy]
    if (deltas < 0).any():
        symbols = [atom.GetSymbol() for atom in molecule.GetAtoms() if atom.GetAtomicNum() != 1]
        raise ValueError(
            f"the delta of {symbols[deltas.argmin()]} is {deltas.min():g} in the "
            f"{convention.name} convention, and has no real inverse square root"
        )
    return bonds, np.where(deltas > 0, deltas, np.inf)[None, :] ** -0.5


def _mean_over_shortest_paths(bonds: Floats, atom_weights: Floats) -> Floats:
    """Grow all shortest paths by one bond at a time, keeping only their number and summed weight.

    A sheet of fused rings has exponentially many tied paths, so they are never listed.
    """
    atoms = np.broadcast_to(np.eye(bonds.shape[-1]), bonds.shape)
    steps = np.array([bonds, bonds * atom_weights])
    newest = np.array([atoms, atoms * atom_weights])
    totals = np.array([atoms, np.zeros_like(atoms)])
    while np.count_nonzero(newest[0]):
        newest = newest @ steps
        newest *= totals[0] == 0  # a pair that is joined already has a shorter path
        totals += newest
    counts, weights = totals
    mean: Floats = weights / np.maximum(counts, 1)
    return mean
