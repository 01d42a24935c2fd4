"""Describe a molecular graph by numbers: a few indices, and counts of named fragments."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations

from rdkit import Chem
from rdkit.Chem import rdMolDescriptors

from topofate.characteristic_roots import exact_cris
from topofate.molecules import as_molecule

Descriptors = dict[str, float]

_HALOGENS = ("F", "Cl", "Br", "I")
_BASIC_AMINES = ("atom NH2 on C", "atom NH on C", "atom N on C")
_BONDS = {1.0: "-", 1.5: ":", 2.0: "=", 3.0: "#"}
_POSITIONS = {1: "ortho", 2: "meta", 3: "para", 4: "meta", 5: "ortho"}
# What a substituent does to its neighbours on the ring. All others accept hydrogen bonds.
_ROLES = {
    **dict.fromkeys(("OH", "NH2", "NH", "N-acyl"), "donor"),
    **dict.fromkeys(("C", "CX", "=CH", "=C", "#C"), "carbon"),
    **dict.fromkeys(_HALOGENS, "halogen"),
    "ring": "ring",
}

# The bond to each neighbour of an atom, and that neighbour's label.
_Neighbours = tuple[tuple[str, str], ...]


def describe(molecule: Chem.Mol | str) -> Descriptors:
    """The descriptors of a molecule, each named ``"<kind> <what>"``. Absent fragments are left out.

    =====  ================================================================================
    index  χ⁰ᵛ to χ²ᵛ, the CRI, the numbers of heavy atoms, rings, halogens, N and O atoms,
           OH or NH groups and a zwitterion's charges, and the symmetry: log₂ of the atoms
           per set of equivalent atoms
    atom   an atom with its hydrogens (aromatic ones in lower case), and what carries it
    group  an atom with all its neighbours; X is any halogen
    pair   two substituents of one benzene ring, with their relative position
    =====  ================================================================================

    Examples
    --------
    >>> found = describe("Oc1ccccc1Cl")
    >>> found["atom cH"], found["atom OH on c"], found["pair ortho OH X"]
    (4, 1, 1)
    """
    return describe_all([molecule])[0]


def describe_all(molecules: Sequence[Chem.Mol | str]) -> list[Descriptors]:
    """The descriptors of each molecule; for many, this is faster than :func:`describe`."""
    parsed = [as_molecule(molecule) for molecule in molecules]
    return list(map(_describe, parsed, exact_cris(parsed).tolist()))


def _describe(molecule: Chem.Mol, cri: float) -> Descriptors:
    atoms = [molecule.GetAtomWithIdx(i) for i in range(molecule.GetNumAtoms())]
    symbols = [a.GetSymbol().lower() if a.GetIsAromatic() else a.GetSymbol() for a in atoms]
    bonds = _bonds(molecule)
    types = [
        _atom_type(symbol, atom.GetTotalNumHs(), tuple([(b, symbols[j]) for b, j in around]))
        for symbol, atom, around in zip(symbols, atoms, bonds, strict=True)
    ]
    fragments: list[str] = []
    substituents = []
    for atom_type, around in zip(types, bonds, strict=True):
        names, substituent = _fragments(atom_type, tuple([(b, types[j]) for b, j in around]))
        fragments += names
        substituents.append(substituent)

    rings = molecule.GetRingInfo().AtomRings()
    for ring in rings:
        if [symbols[i] for i in ring] == ["c"] * 6:
            held = [
                (place, j) for place, i in enumerate(ring) for _, j in bonds[i] if j not in ring
            ]
            for (first, i), (second, j) in combinations(held, 2):
                fragments += _pairs(substituents[i], substituents[j], second - first)

    counts = Counter(fragments)
    # An amino acid is drawn neutral, but in water its acid hands a proton to its amine.
    is_zwitterion = "atom C=O(OH)" in counts and any(name in counts for name in _BASIC_AMINES)
    distinct_atoms = len(set(Chem.CanonicalRankAtoms(molecule, breakTies=False)))
    return {
        "index chi0v": rdMolDescriptors.CalcChi0v(molecule),
        "index chi1v": rdMolDescriptors.CalcChi1v(molecule),
        "index chi2v": rdMolDescriptors.CalcChi2v(molecule),
        "index cri": cri,
        "index heavy atoms": len(atoms),
        "index rings": len(rings),
        "index halogens": sum(map(symbols.count, _HALOGENS)),
        "index N and O": sum(map(symbols.count, "NOno")),
        "index OH and NH": sum(map(types.count, ("OH", "NH2", "NH", "nH"))),
        "index charges": 2 * is_zwitterion,
        "index symmetry": math.log2(len(atoms) / distinct_atoms),
        **counts,
    }


def is_polar(descriptors: Descriptors) -> bool:
    """Whether the molecule has nitrogen or oxygen, and so can form hydrogen bonds."""
    return descriptors["index N and O"] > 0


def _bonds(molecule: Chem.Mol) -> list[list[tuple[str, int]]]:
    """For each atom, its bonds and the atoms that they lead to. A matrix is read fastest."""
    orders = Chem.GetAdjacencyMatrix(molecule, useBO=True, force=True, prefix="descriptors")
    starts, ends = orders.nonzero()
    bonds: list[list[tuple[str, int]]] = [[] for _ in orders]
    listed = zip(starts.tolist(), ends.tolist(), orders[starts, ends].tolist(), strict=True)
    for start, end, order in listed:
        bonds[start].append((_BONDS.get(order, "~"), end))
    return bonds


@lru_cache(maxsize=4096)
def _atom_type(symbol: str, hydrogens: int, neighbours: _Neighbours) -> str:
    """An atom with its hydrogens and multiple bonds: ``CH2``, ``cH``, ``=CH``, ``C=O``."""
    bonds = [bond for bond, _ in neighbours]
    label = symbol + {0: "", 1: "H"}.get(hydrogens, f"H{hydrogens}")
    if bonds.count(":") == 3:
        return f"{symbol}-fused"
    if symbol == "C" and ("=", "O") in neighbours:
        return f"{label}=O"
    if symbol == "N" and ("=", "O") in neighbours and ("-", "O") in neighbours:
        return "NO2"
    if label == "O" and len(bonds) == 1:
        return "=O"  # both oxygens of a nitro group, whichever has the charge
    return ("#" if "#" in bonds else "=" if "=" in bonds else "") + label


def _coarse(atom_type: str) -> str:
    """An atom type as its neighbours see it."""
    if atom_type in _HALOGENS:
        return "X"
    if atom_type in ("OH", "=O", "NO2"):
        return atom_type
    if atom_type.endswith("=O"):
        return "C=O"
    return atom_type.removesuffix("-fused").rstrip("H1234") or atom_type


@lru_cache(maxsize=16384)
def _fragments(atom_type: str, neighbours: _Neighbours) -> tuple[tuple[str, ...], str]:
    """The atom's own fragments, and what it is called as a ring's substituent."""
    element = _coarse(atom_type).lstrip("=#")
    others = sorted(_coarse(other) for _, other in neighbours)
    names, substituent = [f"atom {atom_type}"], atom_type
    if element == "c":
        names += ["atom c on c" for bond, other in neighbours if bond + _coarse(other) == "-c"]
        others = sorted(b + (t if _coarse(t) == "c" else _coarse(t)) for b, t in neighbours)
        substituent = "ring"
    elif atom_type == "C=O":  # ketone, acid, ester, amide, urea and so on
        substituent = f"C=O({','.join(o for o in others if o in ('N', 'O', 'OH', 'X'))})"
        names.append(f"atom {substituent}")
    elif _coarse(atom_type) == "C":
        substituent = "CX" if others.count("X") > 1 else "C"
    elif element not in ("C", "C=O") and atom_type != "=O":
        carrier = next((c for c in ("C=O", "NO2", "N", "O", "c") if c in others), "C")
        names.append(f"atom {atom_type} on {carrier}")
        if carrier == "C=O" and _coarse(atom_type) in ("N", "O"):
            substituent = f"{element}-acyl"
    return (*names, f"group {atom_type}({','.join(others)})"), substituent


@lru_cache(maxsize=16384)
def _pairs(one: str, other: str, steps: int) -> tuple[str, ...]:
    """A pair by its members and by their roles, so that a rare pair can learn from like ones."""
    members = " ".join(sorted("X" if s in _HALOGENS[1:] else s for s in (one, other)))
    roles = " + ".join(sorted(_ROLES.get(s, "acceptor") for s in (one, other)))
    position = _POSITIONS[steps]
    return f"pair {position} {members}", f"pair {position} {roles}", f"pair anywhere {roles}"
