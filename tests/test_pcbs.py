from collections import Counter
from itertools import combinations

import pytest
from rdkit import Chem

from topofate.molecules import canonical_smiles
from topofate.pcbs import congeners, pcb_smiles

LOCANTS = [f"{position}{prime}" for position in "23456" for prime in ("", "'")]


def test_every_way_to_chlorinate_biphenyl_is_one_of_the_209():
    ways = (",".join(some) for size in range(1, 11) for some in combinations(LOCANTS, size))
    assert {pcb_smiles(way) for way in ways} == {pcb.smiles for pcb in congeners()}
    assert [pcb.number for pcb in congeners()] == list(range(1, 210))
    isomers = Counter(pcb.chlorines for pcb in congeners())
    assert list(isomers.values()) == [3, 12, 24, 42, 46, 42, 24, 12, 3, 1]


@pytest.mark.parametrize(
    ("number", "locants"),
    [
        (28, "2,4,4'"),
        (52, "2,2',5,5'"),
        (118, "2,3',4,4',5"),
        (153, "2,2',4,4',5,5'"),
        (180, "2,2',3,4,4',5,5'"),
    ],
)
def test_the_indicator_congeners_have_their_usual_numbers(number, locants):
    assert congeners()[number - 1].locants == locants


def test_counts_and_locants_agree_with_the_structure():
    ortho = Chem.MolFromSmarts("Clcc-c")
    for pcb in congeners():
        molecule = Chem.MolFromSmiles(pcb.smiles)
        assert pcb.smiles == pcb_smiles(pcb.locants)
        assert pcb.chlorines == molecule.GetNumAtoms() - 12
        assert pcb.ortho_chlorines == len(molecule.GetSubstructMatches(ortho))


def test_spellings_of_locants():
    expected = canonical_smiles("Clc1ccc(Cl)c(c1)c1cc(Cl)ccc1Cl")
    assert {pcb_smiles(s) for s in ("2,2',5,5'", "22'-55'", "5′, 2, 5, 2’", "3,6,3',6'")} == {
        expected
    }
    assert pcb_smiles("") == canonical_smiles("c1ccccc1c1ccccc1")


@pytest.mark.parametrize(
    ("locants", "cause"),
    [("1,2", "2 to 6"), ("2''", "2 to 6"), ("PCB 52", "2 to 6"), (52, "2 to 6"), ("2,2", "twice")],
)
def test_bad_locants_are_named(locants, cause):
    with pytest.raises(ValueError, match=cause) as error:
        pcb_smiles(locants)
    assert repr(locants) in str(error.value)
