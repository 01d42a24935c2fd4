"""Valence connectivity indices, against RDKit, closed forms and other spellings of a molecule."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rdkit import Chem
from rdkit.Chem import rdMolDescriptors

from topofate.connectivity import (
    KIER_HALL,
    MENEMENLI,
    DeltaConvention,
    valence_chi,
    valence_deltas,
)
from topofate.datasets import read_compounds, read_raw

AROMATICS = read_compounds("menemenli1987")["smiles"].tolist()
OTHERS = [
    "C",
    "O",
    "C1CC1",
    "C1CO1",
    "N#Cc1ccccc1",
    "O=[N+]([O-])c1ccc(O)cc1",
    "c1cc[nH]c1",
    "CS(=O)(=O)c1cccs1",
    "CCOP(=S)(OCC)Oc1ccccn1",
    "C[Si](C)(C)Cl",
    "C[Hg]Br",
    "CC(=O)[O-].[Na+]",
]
BRANCHES = ["", "(C)", "(F)", "(Cl)", "(Br)", "(I)", "(O)", "(N)", "(C#N)", "(SC)", "(c2ccccc2)"]


def chi(molecule, convention=KIER_HALL):
    return [valence_chi(molecule, order, convention) for order in range(3)]


def by_rdkit(smiles):
    molecule = Chem.MolFromSmiles(smiles)
    return [getattr(rdMolDescriptors, f"CalcChi{order}v")(molecule) for order in range(3)]


def test_the_standard_convention_is_rdkits():
    for smiles in AROMATICS + OTHERS:
        assert chi(smiles) == pytest.approx(by_rdkit(smiles), abs=1e-12), smiles


@given(st.lists(st.sampled_from(BRANCHES), min_size=1, max_size=7), st.booleans())
def test_random_chains_and_rings_match_rdkit(branches, closed):
    chain = "".join(f"C{branch}" for branch in branches)
    smiles = f"C1{chain}C1" if closed else f"C{chain}C"
    assert chi(smiles) == pytest.approx(by_rdkit(smiles), abs=1e-12)


@pytest.mark.parametrize(("smiles", "delta"), [("c1ccccc1", 3), ("C1CCCCC1", 2)])
def test_a_ring_of_six_has_six_paths_of_each_order_up_to_five(smiles, delta):
    expected = [6 * delta ** (-(order + 1) / 2) for order in range(6)]
    assert [valence_chi(smiles, order) for order in range(8)] == pytest.approx([*expected, 0, 0])


@pytest.mark.parametrize("convention", [KIER_HALL, MENEMENLI], ids=lambda c: c.name)
@pytest.mark.parametrize(
    "spelling",
    [
        "CC1=CC=C(Cl)C=C1",
        "[H]C([H])([H])c1c([H])cc(Cl)cc1",
        "[2H]C([2H])([3H])c1ccc([37Cl])c[13cH]1",
        "c1cc(ccc1Cl)C",
    ],
    ids=["Kekulé", "hydrogens", "isotopes", "order"],
)
def test_the_spelling_does_not_matter(spelling, convention):
    expected = pytest.approx(chi("Cc1ccc(Cl)cc1", convention), abs=1e-12)
    assert chi(spelling, convention) == expected
    assert chi(Chem.AddHs(Chem.MolFromSmiles(spelling)), convention) == expected


@given(st.sampled_from(AROMATICS), st.data())
def test_the_numbering_of_the_atoms_does_not_matter(smiles, data):
    molecule = Chem.AddHs(Chem.MolFromSmiles(smiles))
    Chem.Kekulize(molecule, clearAromaticFlags=True)
    order = data.draw(st.permutations(range(molecule.GetNumAtoms())))
    shuffled = Chem.RenumberAtoms(molecule, order)
    assert chi(shuffled, MENEMENLI) == pytest.approx(chi(smiles, MENEMENLI), abs=1e-12)


def test_the_thesis_convention_is_its_table_ii_7():
    table = read_raw("menemenli1987/table-ii.7", numbers=["delta"], key="group")
    printed = table.set_index("group")["delta"]
    first_atom = {"NH₂": "NC", "C≡N": "N#C", "OH": "OC", "C=O": "O=C", "pyridine N": "n1ccccc1"}
    first_atom |= {halogen: f"{halogen}C" for halogen in ("F", "Cl", "Br", "I")}
    for group, smiles in first_atom.items():
        assert valence_deltas(smiles, MENEMENLI)[0] == printed[group], group


def test_a_negative_delta_subtracts_its_terms():
    weight = 20**-0.5
    assert chi("CF", MENEMENLI) == pytest.approx([1 - weight, -weight, 0])
    assert valence_chi("FCF", 2, MENEMENLI) == pytest.approx(weight**2 / math.sqrt(2))


def test_an_element_outside_the_convention_is_named():
    with pytest.raises(ValueError, match=r"Menemenli .* no delta for the element S"):
        valence_chi("c1ccsc1", 1, MENEMENLI)


@pytest.mark.parametrize("order", [-1, 1.5, "1", None])
def test_a_bad_order_is_refused(order):
    with pytest.raises(ValueError, match="whole number"):
        valence_chi("CC", order)


@pytest.mark.parametrize(
    ("smiles", "cause"), [("c1ccccc", "invalid SMILES"), ("*C", r"element \*"), ("[BH4-]", "few")]
)
def test_a_molecule_without_deltas_is_refused(smiles, cause):
    with pytest.raises(ValueError, match=cause):
        valence_chi(smiles, 1)


@pytest.mark.parametrize("fixed", [{"CL": 0.69}, {"H": 1}, {"Cl": 0}, {"Cl": math.nan}])
def test_a_bad_convention_is_refused(fixed):
    with pytest.raises(ValueError, match=next(iter(fixed))):
        DeltaConvention("mine", fixed)


def test_a_convention_keeps_its_own_copy_of_the_deltas():
    deltas = {"Cl": 0.5}
    convention = DeltaConvention("mine", deltas)
    deltas["Cl"] = 9
    assert valence_deltas("ClC", convention)[0] == 0.5
