import pytest

from topofate.molecules import canonical_smiles, molar_mass_g_mol, parse_smiles


@pytest.mark.parametrize(
    "spelling",
    ["C1=CC=CC=C1Cl", "[H]c1ccccc1Cl", "[2H]c1ccccc1[37Cl]", "[cH:1]1ccccc1Cl", " c1(Cl)ccccc1\n"],
)
def test_all_spellings_give_one_graph(spelling):
    assert canonical_smiles(spelling) == "Clc1ccccc1"
    assert molar_mass_g_mol(spelling) == pytest.approx(112.56, abs=0.005)


def test_stereochemistry_is_dropped():
    assert canonical_smiles("C[C@H](Cl)/C=C/C") == canonical_smiles("CC(Cl)C=CC")
    assert parse_smiles("[H]/N=C/C").GetNumAtoms() == 3


@pytest.mark.parametrize(
    ("smiles", "cause"),
    [
        ("c1ccccc", "not closed"),
        ("C(C)(C)(C)(C)C", "valence"),
        ("c1cccc1", "kekulize"),
        ("c1ccccc1 Cl", "space"),
        ("CC–Cl", "non-ASCII"),
        ("", "empty"),
        (float("nan"), "not text"),
    ],
)
def test_an_invalid_smiles_is_named_with_its_cause(smiles, cause):
    with pytest.raises(ValueError, match=cause) as error:
        parse_smiles(smiles)
    assert repr(smiles) in str(error.value)
