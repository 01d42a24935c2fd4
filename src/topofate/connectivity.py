"""Valence connectivity indices χ of a molecule's graph, with the atoms' deltas as data."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Integral
from types import MappingProxyType

import numpy as np
from rdkit import Chem

from topofate.checks import Floats
from topofate.molecules import as_molecule

_ELEMENTS = Chem.GetPeriodicTable()
_SYMBOLS = frozenset(_ELEMENTS.GetElementSymbol(number) for number in range(2, 119))


@dataclass(frozen=True)
class DeltaConvention:
    """A rule that gives each atom its valence delta δ.

    Attributes
    ----------
    name
        What error messages call the convention.
    fixed
        The deltas that the convention sets outright, by element symbol. A negative one gives its
        atom the negative weight −|δ|^(−1/2), as early tables did for fluorine.
    counted
        The other elements that it covers, or None for all. Their delta is Kier and Hall's count
        of electrons: Zᵛ − h up to neon and (Zᵛ − h) / (Z − Zᵛ − 1) beyond, for an atom with Z
        electrons, Zᵛ of them in the valence shell, and h hydrogens. Charges are ignored.

    Examples
    --------
    >>> chlorocarbons = DeltaConvention("mine", fixed={"Cl": 0.69}, counted=("C",))
    >>> valence_deltas("CCCl", chlorocarbons).tolist()
    [1.0, 2.0, 0.69]
    """

    name: str
    fixed: Mapping[str, float] = field(default_factory=dict, hash=False)
    counted: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        for symbol in (*self.fixed, *(self.counted or ())):
            if symbol not in _SYMBOLS:
                raise ValueError(f"{symbol!r} is not the symbol of an element other than hydrogen")
        for symbol, delta in self.fixed.items():
            if not math.isfinite(delta) or delta == 0:
                raise ValueError(f"the delta of {symbol} is {delta}, but must be finite and not 0")
        object.__setattr__(self, "fixed", MappingProxyType(dict(self.fixed)))


#: Today's standard, as RDKit defines it.
KIER_HALL = DeltaConvention("Kier–Hall")
#: The halogen deltas of Menemenli (1987), Table II.7, which were fitted to molar refractions.
MENEMENLI = DeltaConvention(
    "Menemenli (1987)", {"F": -20.0, "Cl": 0.690, "Br": 0.254, "I": 0.085}, ("C", "N", "O")
)


def valence_deltas(molecule: Chem.Mol | str, convention: DeltaConvention = KIER_HALL) -> Floats:
    """The valence delta of each atom other than hydrogen, in the molecule's order of atoms.

    Raises
    ------
    ValueError
        If the convention has no delta for an element. The message names the element.

    Examples
    --------
    >>> valence_deltas("Clc1ccccc1", MENEMENLI).tolist()
    [0.69, 4.0, 3.0, 3.0, 3.0, 3.0, 3.0]
    """
    molecule = as_molecule(molecule)
    atoms = map(molecule.GetAtomWithIdx, range(molecule.GetNumAtoms()))
    kinds = [(atom.GetAtomicNum(), atom.GetTotalNumHs(True)) for atom in atoms]
    # Screening calls this for every molecule, so each kind of atom is worked out once.
    deltas = {kind: _delta(*kind, convention) for kind in dict.fromkeys(kinds) if kind[0] != 1}
    return np.array([deltas[kind] for kind in kinds if kind[0] != 1])


def valence_chi(
    molecule: Chem.Mol | str, order: int, convention: DeltaConvention = KIER_HALL
) -> float:
    """The valence connectivity index ᵐχᵛ = Σ (δ₀ δ₁ … δₘ)^(−1/2), a pure number.

    The sum runs over all paths of m = `order` bonds in the hydrogen-suppressed graph; a path
    visits no atom twice. An atom whose delta is 0, such as methane's carbon, adds nothing.
    Orders 0 to 2 in the default convention equal RDKit's ``Chi0v`` to ``Chi2v``; at higher
    orders RDKit also counts some walks that close a ring. Source: Kier and Hall, as set out
    in Menemenli (1987), section IV.1.1.

    Raises
    ------
    ValueError
        For an invalid SMILES, an order that is not a whole number of 0 or more, or an element
        without a delta.

    Examples
    --------
    The thesis's worked example is m-dibromobenzene:

    >>> [round(valence_chi("Brc1cccc(Br)c1", order, MENEMENLI), 3) for order in (0, 1, 2)]
    [7.278, 3.806, 3.295]
    """
    if not isinstance(order, Integral) or order < 0:
        raise ValueError(f"order is {order!r}, but must be a whole number of 0 or more")
    molecule = as_molecule(molecule)
    atoms = [atom for atom in molecule.GetAtoms() if atom.GetAtomicNum() != 1]
    deltas = valence_deltas(molecule, convention).tolist()
    weights = {atom.GetIdx(): _weight(delta) for atom, delta in zip(atoms, deltas, strict=True)}
    neighbours = {
        atom.GetIdx(): [i for other in atom.GetNeighbors() if (i := other.GetIdx()) in weights]
        for atom in atoms
    }
    paths: list[tuple[tuple[int, ...], float]] = [((i,), w) for i, w in weights.items()]
    for _ in range(min(order, len(atoms))):
        paths = [
            ((*path, step), product * weights[step])
            for path, product in paths
            for step in neighbours[path[-1]]
            if step not in path
        ]
    # Each path was walked from both of its ends.
    return math.fsum(product for _, product in paths) / (2 if order else 1)


def _delta(electrons: int, hydrogens: int, convention: DeltaConvention) -> float:
    symbol = _ELEMENTS.GetElementSymbol(electrons)
    if symbol in convention.fixed:
        return float(convention.fixed[symbol])
    if symbol not in (_SYMBOLS if convention.counted is None else convention.counted):
        raise ValueError(f"the {convention.name} convention has no delta for the element {symbol}")
    valence: int = _ELEMENTS.GetNOuterElecs(electrons)
    if hydrogens > valence:
        raise ValueError(f"{symbol} with {hydrogens} hydrogens has no delta: too few electrons")
    return (valence - hydrogens) / (electrons - valence - 1 if electrons > 10 else 1)


def _weight(delta: float) -> float:
    return math.copysign(abs(delta) ** -0.5, delta) if delta else 0.0
