"""Diagrams of graphs and of their matrices, for the chapters on topological indices."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from rdkit import Chem
from rdkit.Chem import rdDepictor

from topofate import plots
from topofate.checks import Floats
from topofate.molecules import parse_smiles

Edge = tuple[int, int]


def panels(
    rows: int, columns: int, width_in: float, height_in: float, **options: Any
) -> tuple[Figure, Any]:
    """A figure of blank panels with narrow margins. Options go to :func:`topofate.plots.grid`."""
    narrow: dict[str, Any] = {"left_in": 0.1, "bottom_in": 0.1, "right_in": 0.1}
    options = narrow | {"gap_in": (0.25, 0.4)} | options
    figure, axes = plots.grid(rows, columns, width_in, height_in, **options)
    for ax in axes:
        ax.set_axis_off()
    return figure, axes


def draw_graph(
    ax: Axes,
    graph: str | Iterable[Edge],
    title: str = "",
    *,
    labels: Iterable[object] | None = None,
    edge_labels: Mapping[Edge, str] | None = None,
    path: Sequence[int] = (),
) -> Axes:
    """Draw a graph, given as a SMILES or as its edges between vertices numbered from 0.

    There is one label for each vertex. The vertices and edges along `path` stand out.
    """
    places, edges = _layout(graph)
    for edge in edges:
        ax.plot(*places[list(edge)].T, color=plots.GREY, linewidth=1.3)
    dot: dict[str, Any] = {"marker": "o", "markersize": 7 if labels is None else 16}
    ax.plot(*places.T, linestyle="", color="black", markerfacecolor="white", **dot)
    marked = places[list(path)].T
    ax.plot(*marked, color=plots.COLOURS[1], linewidth=4, markerfacecolor="#fbe3d0", **dot)
    if labels is not None:
        for (x, y), label in zip(places, labels, strict=True):
            ax.text(x, y, str(label), ha="center", va="center_baseline", fontsize=9)
    for edge, text in (edge_labels or {}).items():
        x, y = places[list(edge)].mean(axis=0)
        box = {"color": "white", "pad": 1}
        ax.text(x, y, text, ha="center", va="center", fontsize=9, color=plots.COLOURS[0], bbox=box)
    (left, low), (right, high) = places.min(axis=0) - 0.6, places.max(axis=0) + 0.6
    ax.set(title=title, xlim=(left, right), ylim=(low, high))
    ax.set_aspect("equal", anchor="N")
    ax.set_axis_off()
    return ax


def draw_matrix(
    ax: Axes, matrix: ArrayLike, title: str = "", *, shaded: ArrayLike | None = None
) -> Axes:
    """Write out a square matrix of numbers or symbols, with rows and columns numbered from 1.

    Unless `shaded` says which cells to shade, they are the positive numbers.
    """
    cells = np.asarray(matrix).astype(str)
    is_symbol = np.char.isalpha(cells)
    if shaded is None:
        shaded = np.where(is_symbol, "0", cells).astype(float) > 0
    borders = np.arange(len(cells) + 1) - 0.5
    ax.pcolormesh(borders, borders, shaded, cmap="Blues", vmin=-0.2, vmax=3.5, edgecolors="white")
    centred: dict[str, Any] = {"ha": "center", "va": "center_baseline"}
    for (row, column), cell in np.ndenumerate(cells):
        weight = "bold" if is_symbol[row, column] else "normal"  # so that O differs from 0
        ax.text(column, row, str(cell), weight=weight, fontsize=9, **centred)
    for i in range(len(cells)):
        for x, y in [(i, -0.8), (-0.8, i)]:
            ax.text(x, y, str(i + 1), color=plots.COLOURS[0], fontsize=8, **centred)
    ax.set(title=title, xlim=(-1.1, borders[-1]), ylim=(borders[-1], -1.1))
    ax.set_axis_off()
    return ax


def _layout(graph: str | Iterable[Edge]) -> tuple[Floats, list[Edge]]:
    """Places for the vertices, found by letting RDKit draw a molecule of the same shape."""
    if isinstance(graph, str):
        molecule = Chem.RWMol(parse_smiles(graph))
    else:
        pairs = [(int(first), int(second)) for first, second in graph]
        molecule = Chem.RWMol(Chem.MolFromSmiles(".".join("*" * (max(map(max, pairs)) + 1))))
        for first, second in pairs:
            molecule.AddBond(first, second, Chem.BondType.SINGLE)
    rdDepictor.Compute2DCoords(molecule)
    edges = [(bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()) for bond in molecule.GetBonds()]
    return molecule.GetConformer().GetPositions()[:, :2], edges
