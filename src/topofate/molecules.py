"""From SMILES to a hydrogen-suppressed graph, and one spelling for each graph."""

import re

from rdkit import Chem, rdBase
from rdkit.Chem import rdMolDescriptors

# An isotope, an atom map, a hydrogen written as an atom, or stereochemistry.
_DECORATION = re.compile(r"\[[\dH#]|:\d+\]|[@/\\]")


def parse_smiles(smiles: str) -> Chem.Mol:
    """Read a SMILES as a hydrogen-suppressed graph.

    Explicit hydrogens, isotopes, atom maps and stereochemistry are dropped, because no
    index or model here sees them.

    Raises
    ------
    ValueError
        If the text is not a valid SMILES. The message gives the text and the cause.

    Examples
    --------
    >>> parse_smiles("[2H]C1=CC=CC=C1Cl").GetNumAtoms()
    7
    """
    if not isinstance(smiles, str) or not (text := smiles.strip()):
        raise ValueError(f"invalid SMILES {smiles!r}: it is empty or not text")
    # RDKit would stop reading at either, and take what came before as the whole molecule.
    if len(text.split()) > 1 or not text.isascii():
        raise ValueError(f"invalid SMILES {smiles!r}: it has a space or a non-ASCII character")
    with rdBase.BlockLogs():
        molecule = Chem.MolFromSmiles(text)
        if molecule is None:
            raise ValueError(f"invalid SMILES {smiles!r}: {_fault(text)}")
        if _DECORATION.search(text):
            for atom in molecule.GetAtoms():
                atom.SetIsotope(0)
                atom.SetAtomMapNum(0)
            Chem.RemoveStereochemistry(molecule)
            molecule = Chem.RemoveHs(molecule)
    return molecule


def _fault(smiles: str) -> str:
    unchecked = Chem.MolFromSmiles(smiles, sanitize=False)
    problems = () if unchecked is None else Chem.DetectChemistryProblems(unchecked)
    if problems:
        return " ".join(problems[0].Message().split())
    return "a symbol is unknown, or a ring or bracket is not closed"


def as_molecule(molecule: Chem.Mol | str) -> Chem.Mol:
    """Parse a SMILES; pass on a molecule that is parsed already."""
    return molecule if isinstance(molecule, Chem.Mol) else parse_smiles(molecule)


def canonical_smiles(molecule: Chem.Mol | str) -> str:
    """The one spelling of a graph, on which tables are joined.

    >>> canonical_smiles("C1=CC=CC=C1Cl")
    'Clc1ccccc1'
    """
    return str(Chem.MolToSmiles(as_molecule(molecule)))


def molar_mass_g_mol(molecule: Chem.Mol | str) -> float:
    """The sum of the standard atomic weights, hydrogens included.

    >>> round(molar_mass_g_mol("c1ccccc1"), 2)
    78.11
    """
    return float(rdMolDescriptors._CalcMolWt(as_molecule(molecule)))
