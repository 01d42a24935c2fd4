"""The classes of benzenoid aromatics: they choose the data, and bound the model's domain."""

from rdkit import Chem

from topofate.molecules import as_molecule

#: The classes that the theses studied.
CORE_CLASSES = ("halobenzene", "alkylbenzene", "PAH", "PCB")
CLASSES = (*CORE_CLASSES, "other benzene", "other aromatic", "larger polar")

_BENZENE = Chem.MolFromSmarts("c1ccccc1")
_FOREIGN_ELEMENT = Chem.MolFromSmarts("[!#6&!#7&!#8&!#9&!#17&!#35&!#53]")
_HETEROCYCLE = Chem.MolFromSmarts("[R&!#6]")
# Nitro groups are written with charges that cancel.
_ION = Chem.MolFromSmarts("[!+0&!$([N+](=O)[O-])&!$([O-][N+]=O)]")
_ODD_VALENCE = Chem.MolFromSmarts("[#6&!v4,#7&+0&!v3,#8&+0&!v2,#9&!v1,#17&!v1,#35&!v1,#53&!v1]")
_N_OR_O = Chem.MolFromSmarts("[#7,#8]")
_NOT_CARBON = Chem.MolFromSmarts("[!#6]")
_CHAIN_CARBON = Chem.MolFromSmarts("C")
_UNSATURATED_CHAIN = Chem.MolFromSmarts("[C&!X4]")
_NOT_OF_A_PCB = Chem.MolFromSmarts("[!c&!#17,R2]")

_MOST_ATOMS = 30
_MOST_ATOMS_WITH_N_OR_O = 18
_MOST_ATOMS_OF_A_BENZENE = 14


def why_outside(molecule: Chem.Mol | str) -> str:
    """Why a molecule is of a kind that the model does not cover, or ``""`` if it is covered.

    The model covers every class but the larger polar compounds. It also asks that it has seen
    each of the molecule's atom types, which only a fitted model can tell.

    >>> why_outside("CCCCCC")
    'it has no benzene ring'
    >>> why_outside("Oc1cccc2ccccc12")
    'it has N or O, and more than one ring or more than 14 heavy atoms'
    """
    molecule = as_molecule(molecule)
    if reason := _why_not_benzenoid(molecule):
        return reason
    if molecule.HasSubstructMatch(_N_OR_O) and not _is_small_benzene(molecule):
        most = _MOST_ATOMS_OF_A_BENZENE
        return f"it has N or O, and more than one ring or more than {most} heavy atoms"
    return ""


def compound_class(molecule: Chem.Mol | str) -> str:
    """One of :data:`CLASSES`, or ``""`` for a molecule that is no benzenoid aromatic.

    A benzenoid aromatic is here one neutral molecule of C, H, N, O and halogens that has a
    benzene ring, and no ring with an atom other than carbon.

    ================  ==========================================================================
    halobenzene       a benzene ring with halogens only
    alkylbenzene      benzene, or its ring with saturated chains only
    PAH               a hydrocarbon with fused rings
    PCB               biphenyl with none to ten chlorine atoms
    other benzene     any other compound with one ring and at most 14 heavy atoms
    other aromatic    the rest without N or O, up to 30 heavy atoms: chloronaphthalenes, DDT
    larger polar      the rest with N or O, up to 18 heavy atoms: naphthols, ibuprofen
    ================  ==========================================================================

    >>> [compound_class(smiles) for smiles in ("Ic1ccccc1", "Oc1ccccc1", "c1ccncc1")]
    ['halobenzene', 'other benzene', '']
    """
    molecule = as_molecule(molecule)
    if _why_not_benzenoid(molecule):
        return ""
    has, rings = molecule.HasSubstructMatch, molecule.GetRingInfo()
    if has(_N_OR_O):
        if _is_small_benzene(molecule):
            return "other benzene"
        return "larger polar" if molecule.GetNumAtoms() <= _MOST_ATOMS_WITH_N_OR_O else ""
    hydrocarbon = not has(_NOT_CARBON)
    if rings.NumRings() == 1:
        if hydrocarbon and not has(_UNSATURATED_CHAIN):
            return "alkylbenzene"
        if not has(_CHAIN_CARBON):
            return "halobenzene"
    elif hydrocarbon and any(rings.IsRingFused(ring) for ring in range(rings.NumRings())):
        return "PAH"
    elif rings.NumRings() == 2 and not has(_NOT_OF_A_PCB):
        return "PCB"
    return "other benzene" if _is_small_benzene(molecule) else "other aromatic"


def _is_small_benzene(molecule: Chem.Mol) -> bool:
    one_ring = molecule.GetRingInfo().NumRings() == 1
    return bool(one_ring and molecule.GetNumAtoms() <= _MOST_ATOMS_OF_A_BENZENE)


def _why_not_benzenoid(molecule: Chem.Mol) -> str:
    has = molecule.HasSubstructMatch
    if not has(_BENZENE):
        return "it has no benzene ring"
    if matches := molecule.GetSubstructMatches(_FOREIGN_ELEMENT):
        foreign = {molecule.GetAtomWithIdx(i).GetSymbol() for (i,) in matches}
        return f"it contains {', '.join(sorted(foreign))}"
    if has(_HETEROCYCLE):
        return "it has a ring with an atom other than carbon"
    if len(Chem.GetMolFrags(molecule)) > 1:
        return "it is a salt or a mixture"
    if has(_ION) or has(_ODD_VALENCE):
        return "it has a charged atom or an unusual valence"
    if molecule.GetNumAtoms() > _MOST_ATOMS:
        return f"it has more than {_MOST_ATOMS} heavy atoms"
    return ""
