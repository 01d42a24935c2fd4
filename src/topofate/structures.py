"""Decide which molecule a row of a user's list means, and whether the models can take it."""

import re
from dataclasses import dataclass

from rdkit import Chem, rdBase
from rdkit.Chem import rdqueries

from topofate import names
from topofate.molecules import canonical_smiles, parse_smiles
from topofate.problems import quoted

MAX_HEAVY_ATOMS = 200

_ATOM = r"\[[^\[\]]*\]|Cl|Br|[BCNOPSFIbcnops*]"
_SMILES_LIKE = re.compile(rf"(?:{_ATOM})(?:{_ATOM}|[-=#$:/\\().%\d])*")
# PCP and PCB-153 spell chains of phosphorus, carbon and boron, which nobody means.
_ABBREVIATION = re.compile(r"(?=[A-Z]*[BP])[A-Z]+(?:-?\d+)?|(?i:pcb)[-#/\d]*")
_HYDROGEN = re.compile(r"\[\d*H(?![a-z])")
_LONGEST_SMILES = 40 * MAX_HEAVY_ATOMS
# Any element but H, B, C, N, O, F, Si, P, S, Cl, Se, Br and I.
_FOREIGN_ELEMENT = Chem.MolFromSmarts("[!#1!#5!#6!#7!#8!#9!#14!#15!#16!#17!#34!#35!#53]")
_RADICAL = rdqueries.NumRadicalElectronsGreaterQueryAtom(0)
_OXIDE = Chem.MolFromSmarts("[#15,#16,#34;+,+2]-[O-]")
_CATION = Chem.MolFromSmarts("[+,+2;!$([N+](=O)[O-])]")  # a nitro group has only one spelling
# Groups that can be charged at the pH of natural waters, about 4 to 9. We predict no pKa, so the
# list errs on the side of a warning.
_IONISABLE = {
    group: Chem.MolFromSmarts(pattern)
    for group, pattern in {
        "an acid": "[OH,SH][C,S,P,N]=[O,S,N]",
        "a phenol": "[OH]c",
        "a thiol": "[SH][#6]",
        "an acidic NH": "[$([N;!H0]S(=O)=O),$([NH](C=O)C=O),$([nH]1nnnc1),$([nH]1nncn1)]",
        "an amine": "[NX3+0;!$(N[!C]);!$(NC=,#*)]",
        "an aromatic amine": "[NX3+0;$(Nc);!$(N[!#6]);!$(NC=*);!$(N(c)c)]",
        "an amidine or hydrazine": "[$([NX2]=C[NX3]),$([NH2][NX3])]",
        "a basic ring nitrogen": "[nX2]",
        "a charged atom": "[+;!$(*~[-])]",
    }.items()
}


@dataclass(frozen=True)
class Identity:
    """What a row's name, CAS number and SMILES say together.

    A row has a molecule, or a `fault`, or else it is `unidentified`, which matters only if the
    row lacks properties of its own.
    """

    molecule: Chem.Mol | None = None
    smiles: str = ""
    fault: str = ""
    unidentified: str = ""
    doubts: tuple[str, ...] = ()


def kind_of(entry: str) -> str:
    """Whether an entry of a plain list is a ``cas`` number, a ``smiles`` or a ``name``.

    >>> [kind_of(entry) for entry in ("71-43-2", "Oc1ccccc1", "phenol", "PCP")]
    ['cas', 'smiles', 'name', 'name']
    """
    if names.CAS_NUMBER.fullmatch(entry):
        return "cas"
    return (
        "smiles" if _SMILES_LIKE.fullmatch(entry) and not _ABBREVIATION.fullmatch(entry) else "name"
    )


def identify(name: str, cas: str, smiles: str) -> Identity:
    """Find a row's molecule. A SMILES has the last word; a name and a CAS number must agree."""
    texts = {"name": name, "CAS number": cas}
    look_up = {"name": names.look_up_name, "CAS number": names.look_up_cas}
    answers = {k: look_up[k](text, ours_only=bool(smiles)) for k, text in texts.items() if text}
    doubts = [answer.remark for answer in answers.values() if answer.remark]
    found = {label: answer.smiles for label, answer in answers.items() if answer.smiles}
    if not smiles and not found:
        given = " and ".join(f"the {label} {quoted(texts[label])}" for label in answers)
        unknown = f"no single structure is known for {given}" if given else "it has no structure"
        if kind_of(name) == "smiles":
            unknown += "; if it is a SMILES, put it in a column headed smiles"
        return Identity(unidentified="; ".join(doubts) or unknown, doubts=tuple(doubts))
    try:
        molecule = screenable(smiles or next(iter(found.values())))
    except ValueError as error:
        return Identity(fault=str(error))
    canonical = canonical_smiles(molecule)
    for label, other in found.items():
        if other != canonical and _as_screened(other) != canonical:
            if not smiles:
                return Identity(fault=f"the name means {canonical}, but the CAS number {other}")
            doubts.append(f"the {label} means {other}, but the SMILES was used")
    if group := ionisable_group(molecule):
        doubts.append(f"it is ionisable ({group}), and the results are for the neutral form only")
    return Identity(molecule, canonical, doubts=tuple(doubts))


def screenable(smiles: str) -> Chem.Mol:
    """Parse one neutral organic molecule, in the same form however its charges were written.

    Raises
    ------
    ValueError
        For anything else, or more than 200 heavy atoms. The message gives the cause.

    Examples
    --------
    >>> canonical_smiles(screenable("[NH3+]CC([O-])=O"))
    'NCC(=O)O'
    """
    if len(smiles) > MAX_HEAVY_ATOMS:  # counted in the text, since a huge one is slow to parse
        heavy = len(re.findall(_ATOM, smiles[:_LONGEST_SMILES])) - len(_HYDROGEN.findall(smiles))
        if heavy > MAX_HEAVY_ATOMS or len(smiles) > _LONGEST_SMILES:
            raise ValueError(f"it has more than {MAX_HEAVY_ATOMS} heavy atoms, the limit")
    molecule = parse_smiles(smiles)
    foreign = molecule.GetSubstructMatches(_FOREIGN_ELEMENT)
    others = sorted({molecule.GetAtomWithIdx(index).GetSymbol() for (index,) in foreign})
    if "." in smiles and len(Chem.GetMolFrags(molecule)) > 1:
        raise ValueError("it is a salt or a mixture; give one neutral molecule")
    if "*" in others:
        raise ValueError("it has an unspecified atom (*)")
    if others:
        raise ValueError(f"it has {others[0]}, and the models cover no metal or other such element")
    if "[" in smiles and len(molecule.GetAtomsMatchingQuery(_RADICAL)):
        raise ValueError(
            "it is a radical; an atom in brackets has only the hydrogens written there"
        )
    if Chem.GetFormalCharge(molecule):
        raise ValueError("it is an ion; give the neutral molecule")
    if not re.search("C(?!l)|c", smiles):
        raise ValueError("it has no carbon, and the models cover organic compounds only")
    return _uncharged(molecule) if molecule.HasSubstructMatch(_CATION) else molecule


def ionisable_group(molecule: Chem.Mol) -> str:
    """The first group that may make a molecule an acid or a base in water, or ``""``.

    >>> [ionisable_group(parse_smiles(s)) for s in ("OC(=O)c1ccccc1", "CC(=O)Nc1ccccc1")]
    ['an acid', '']
    """
    return next(
        (name for name, group in _IONISABLE.items() if molecule.HasSubstructMatch(group)), ""
    )


def _uncharged(molecule: Chem.Mol) -> Chem.Mol:
    """Write S⁺–O⁻ as S=O, and a zwitterion as the neutral molecule."""
    from rdkit.Chem.MolStandardize import rdMolStandardize

    for centre, oxygen in molecule.GetSubstructMatches(_OXIDE):
        atom = molecule.GetAtomWithIdx(centre)
        if atom.GetFormalCharge() > 0:
            atom.SetFormalCharge(atom.GetFormalCharge() - 1)
            molecule.GetAtomWithIdx(oxygen).SetFormalCharge(0)
            molecule.GetBondBetweenAtoms(centre, oxygen).SetBondType(Chem.BondType.DOUBLE)
    with rdBase.BlockLogs():
        return parse_smiles(Chem.MolToSmiles(rdMolStandardize.Uncharger().uncharge(molecule)))


def _as_screened(smiles: str) -> str:
    try:
        return canonical_smiles(screenable(smiles))
    except ValueError:
        return smiles
