import math
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rdkit import Chem

from topofate.characteristic_roots import SACAN, exact_cri, exact_cris, path_weights
from topofate.connectivity import MENEMENLI, DeltaConvention, valence_deltas
from topofate.pcbs import congeners

RING_SYSTEMS = [
    "Cc1cccc2ccccc12",
    "Oc1ccc2ccc3cccc4ccc1c2c34",
    "Clc1cc2Oc3cc(Cl)c(Cl)cc3Oc2cc1Cl",
    "Clc1ccc(cc1)C(c1ccc(Cl)cc1)C(Cl)(Cl)Cl",
    "BrC12C3C4C1C5C2C3C45F",
    "ClC1=C(Cl)C2(Cl)C3COS(=O)OCC3C1(Cl)C2(Cl)Cl",
]


def carbon_skeleton(graph):
    molecule = Chem.RWMol()
    atoms = {node: molecule.AddAtom(Chem.Atom(6)) for node in graph}
    for first, second in graph.edges:
        molecule.AddBond(atoms[first], atoms[second], Chem.BondType.SINGLE)
    Chem.SanitizeMol(molecule)
    return molecule.GetMol()


@st.composite
def random_skeletons(draw):
    """Any graph that carbon can make: fused, bridged, caged or in pieces."""
    graph = nx.empty_graph(draw(st.integers(2, 10)))
    for pair in draw(st.lists(st.sampled_from(list(combinations(graph, 2))), max_size=25)):
        if max(graph.degree[node] for node in pair) < 4:
            graph.add_edge(*pair)
    return carbon_skeleton(graph)


named = st.sampled_from(RING_SYSTEMS) | st.sampled_from([pcb.smiles for pcb in congeners()])
molecules = named.map(Chem.MolFromSmiles) | random_skeletons()


@given(molecules, st.data())
def test_the_index_ignores_the_order_of_the_atoms(molecule, data):
    order = data.draw(st.permutations(range(molecule.GetNumAtoms())))
    shuffled = Chem.RenumberAtoms(molecule, order)
    assert exact_cri(shuffled) == pytest.approx(exact_cri(molecule), abs=1e-12)
    assert path_weights(shuffled) == pytest.approx(path_weights(molecule)[np.ix_(order, order)])


@given(molecules)
def test_weights_are_the_mean_over_a_list_of_all_shortest_paths(molecule):
    graph = nx.from_numpy_array(Chem.GetAdjacencyMatrix(molecule))
    deltas = valence_deltas(molecule, SACAN)
    expected = np.zeros((len(graph), len(graph)))
    for i, j in combinations(graph, 2):
        if nx.has_path(graph, i, j):
            tied = [deltas[path].prod() ** -0.5 for path in nx.all_shortest_paths(graph, i, j)]
            expected[i, j] = expected[j, i] = np.mean(tied)
    assert path_weights(molecule) == pytest.approx(expected)
    assert exact_cri(molecule) == pytest.approx(np.linalg.norm(expected, "nuc") / 2)


def test_closed_forms():
    assert exact_cri("CCC") == pytest.approx(math.sqrt(2))
    assert exact_cri("CCl") == pytest.approx(0.69**-0.5)
    assert exact_cri("CF") == pytest.approx(7**-0.5)
    assert exact_cri("C") == exact_cri("O") == 0
    # Benzene's matrix is circulant, so its eigenvalues are the Fourier transform of one row.
    roots = np.fft.fft([0, 3**-1, 3**-1.5, 3**-2, 3**-1.5, 3**-1]).real
    assert exact_cri("c1ccccc1") == pytest.approx(roots[roots > 0].sum())


def test_a_sheet_with_too_many_tied_paths_to_list():
    # 196 atoms, with ten million shortest paths between opposite corners.
    sheet = carbon_skeleton(nx.grid_2d_graph(14, 14))
    alike = DeltaConvention("all alike", {"C": 4})
    expected = 2.0 ** -(Chem.GetDistanceMatrix(sheet) + 1) - np.eye(196) / 2
    assert path_weights(sheet, alike) == pytest.approx(expected, rel=1e-9, abs=0)


def test_hydrogens_are_left_out_and_pieces_add_up():
    assert exact_cri(Chem.AddHs(Chem.MolFromSmiles("OCCCl"))) == pytest.approx(exact_cri("OCCCl"))
    assert exact_cri("CCC.CCl") == pytest.approx(exact_cri("CCC") + exact_cri("CCl"))


def test_no_two_pcbs_have_the_same_index():
    assert np.diff(sorted(exact_cri(pcb.smiles) for pcb in congeners())).min() > 1e-9


@pytest.mark.parametrize(
    ("smiles", "convention", "message"),
    [
        ("c1ccccc", SACAN, "invalid SMILES 'c1ccccc'"),
        ("*c1ccccc1", SACAN, r"no delta for the element \*"),
        ("CSC", MENEMENLI, "no delta for the element S"),
        ("Fc1ccccc1", MENEMENLI, "delta of F is -20"),
    ],
)
def test_bad_input_is_named(smiles, convention, message):
    with pytest.raises(ValueError, match=message):
        exact_cri(smiles, convention)


def test_a_stack_of_molecules_gives_each_its_own_index():
    molecules = ["Clc1ccccc1-c1ccccc1", "CCC", "C" * 13, "CCO", "C"] * 40
    roots = [np.linalg.eigvals(path_weights(molecule)).real for molecule in molecules]
    assert exact_cris(molecules) == pytest.approx([r[r > 0].sum() for r in roots])
