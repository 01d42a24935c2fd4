"""The diagrams show the graph and the matrix that they are given."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from topofate.graph_plots import draw_graph, draw_matrix


@pytest.fixture
def ax():
    return Figure().add_subplot()


@pytest.mark.parametrize("graph", ["CC(C)C", [(0, 1), (1, 2), (1, 3)]], ids=["smiles", "edges"])
def test_edges_and_path_join_the_labelled_vertices(ax, graph):
    draw_graph(ax, graph, labels="abcd", path=[0, 1, 3])
    label_at = {tuple(text.get_position()): text.get_text() for text in ax.texts}
    joined = ["".join(label_at[tuple(xy)] for xy in line.get_xydata()) for line in ax.lines]
    assert joined == ["ab", "bc", "bd", "abcd", "abd"]


def test_a_missing_label_is_refused(ax):
    with pytest.raises(ValueError, match="shorter"):
        draw_graph(ax, "CCC", labels="ab")


def test_a_matrix_is_written_row_by_row_with_its_bonds_shaded(ax):
    draw_matrix(ax, [["C", "2"], ["0", "O"]])
    written = {text.get_position(): text.get_text() for text in ax.texts}
    assert [written[column, row] for row, column in np.ndindex(2, 2)] == ["C", "2", "0", "O"]
    assert ax.collections[0].get_array().tolist() == [[False, True], [False, False]]
