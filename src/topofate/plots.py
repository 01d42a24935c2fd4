"""One figure style, and the plots that several chapters draw. Each draws on a given Axes."""

import io
from collections.abc import Iterable, Mapping
from itertools import cycle
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from numpy.typing import ArrayLike

from topofate.molecules import as_molecule

#: Okabe and Ito's colour-blind safe palette: blue, vermilion, green, orange, purple, sky, black.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#000000")
#: Series differ in shape too, so that they survive printing in grey.
MARKERS = ("o", "s", "^", "D", "v", "P", "X")
GREY = "#666666"

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def use_style() -> None:
    """Set the compendium's style, whatever the user's own matplotlib settings are."""
    mpl.rcdefaults()
    settings: dict[Any, Any] = {
        "axes.prop_cycle": mpl.rcsetup.cycler(color=COLOURS),
        "axes.spines.right": False,
        "axes.spines.top": False,
        "axes.titlesize": 10,
        "axes.titley": 1.0,  # placing a title automatically lays the axes out twice
        "figure.figsize": (6.4, 4.2),
        "font.size": 10,
        "legend.fontsize": 9,
        "legend.frameon": False,
        "lines.markersize": 5,
        "savefig.dpi": 150,
        "svg.hashsalt": "topofate",
        "xtick.labelsize": 9,
        "ytick.labelsize": 9,
    }
    mpl.rcParams.update(settings)


def panel(
    width_in: float = 6.4,
    height_in: float = 4.2,
    *,
    left_in: float = 0.85,
    bottom_in: float = 0.6,
    right_in: float = 0.2,
    top_in: float = 0.35,
) -> tuple[Figure, Axes]:
    """A figure with one Axes. Margins are fixed, as automatic layout doubles the drawing time."""
    figure = plt.figure(figsize=(width_in, height_in))
    across, up = width_in - left_in - right_in, height_in - bottom_in - top_in
    box = (left_in / width_in, bottom_in / height_in, across / width_in, up / height_in)
    return figure, figure.add_axes(box)


def grid(
    rows: int,
    columns: int,
    width_in: float = 9.0,
    height_in: float | None = None,
    *,
    left_in: float = 0.8,
    bottom_in: float = 0.6,
    right_in: float = 0.15,
    top_in: float = 0.35,
    gap_in: tuple[float, float] = (0.75, 0.8),
    **options: Any,
) -> tuple[Figure, Any]:
    """A figure of small multiples, with a flat array of Axes. Options go to `plt.subplots`."""
    across = (width_in - left_in - right_in - (columns - 1) * gap_in[0]) / columns
    spare_in = bottom_in + top_in + (rows - 1) * gap_in[1]
    height_in = height_in or spare_in + rows * across * 0.8
    figure, axes = plt.subplots(
        rows, columns, figsize=(width_in, height_in), squeeze=False, **options
    )
    figure.subplots_adjust(
        left=left_in / width_in,
        right=1 - right_in / width_in,
        bottom=bottom_in / height_in,
        top=1 - top_in / height_in,
        wspace=gap_in[0] / across,
        hspace=gap_in[1] * rows / (height_in - spare_in),
    )
    return figure, axes.ravel()


def log_ticks(*axes: Axis, most: int = 6) -> None:
    """Label logarithmic axes (``ax.xaxis``, ``ax.yaxis``) plainly. Call it once limits are set."""
    for axis in axes:
        low, high = sorted(axis.get_view_interval())
        steps = (1.0,) if high / low > 50 else (1.0, 2.0, 5.0)
        axis.set_major_locator(ticker.LogLocator(subs=steps, numticks=most))
        axis.set_major_formatter(ticker.FuncFormatter(_power_label))
        axis.set_minor_locator(ticker.NullLocator())


def _power_label(value: float, _: object) -> str:
    if 0.00099 < value < 9999:
        return f"{value:g}"
    digit, power = f"{value:.0e}".split("e")
    return f"{'' if digit == '1' else digit + '×'}10{str(int(power)).translate(_SUPERSCRIPTS)}"


def parity(
    ax: Axes,
    x: ArrayLike,
    series: Mapping[str, ArrayLike],
    *,
    log: bool | None = None,
    markersize: float = 5,
) -> Axes:
    """Plot each named series against x, on equal scales with the 1:1 line.

    The axes are logarithmic if `log` says so or, by default, if the values span two decades.
    """
    across = np.asarray(x, dtype=float)
    values = [across]
    for (label, y), colour, marker in zip(series.items(), cycle(COLOURS), cycle(MARKERS)):
        values.append(np.asarray(y, dtype=float))
        style = {"color": colour, "markersize": markersize, "markerfacecolor": "none"}
        ax.plot(across, values[-1], marker, label=label, **style)  # type: ignore[arg-type]
    low, high = np.nanmin(values), np.nanmax(values)
    if log or (log is None and low > 0 and high / low >= 100):
        margin = max((high / low) ** 0.05, 1.1)
        limits = (low / margin, high * margin)
        ax.set(xscale="log", yscale="log", xlim=limits, ylim=limits)
        log_ticks(ax.xaxis, ax.yaxis, most=5)
    else:
        margin = 0.05 * ((high - low) or 1)
        limits = (low - margin, high + margin)
        ax.set(xlim=limits, ylim=limits)
    ax.plot(limits, limits, color=GREY, linewidth=0.8, zorder=1, label="1:1")
    return ax


def scatter_with_line(
    ax: Axes,
    x: ArrayLike,
    y: ArrayLike,
    slope: float,
    intercept: float,
    *,
    label: str | None = None,
    line_label: str | None = None,
    series: int = 0,
) -> Axes:
    """Plot points with a straight line over their range, in the colour of the numbered series."""
    across = np.asarray(x, dtype=float)
    ends = np.array([np.nanmin(across), np.nanmax(across)])
    colour = COLOURS[series]
    ax.plot(across, np.asarray(y), MARKERS[series], color=colour, alpha=0.8, label=label)
    ax.plot(ends, intercept + slope * ends, color=colour, linewidth=1.2, label=line_label)
    return ax


def label_points(
    ax: Axes, x: ArrayLike, y: ArrayLike, labels: Iterable[str], *, fontsize: float = 8
) -> Axes:
    """Label points where the text covers least. Call it last, once limits and legend are set."""
    ax.autoscale_view()
    points = np.column_stack([np.asarray(x, dtype=float), np.asarray(y, dtype=float)])
    pixel = ax.figure.dpi / 72
    marked = [np.asarray(line.get_xydata()) for line in ax.lines if line.get_marker() != "None"]
    marked += [np.asarray(collection.get_offsets()) for collection in ax.collections]
    dots = ax.transData.transform(np.concatenate([points, *marked]))
    taken = [artist.get_window_extent() for artist in (*ax.texts, ax.get_legend()) if artist]
    directions = [(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)]

    for point, label in zip(points, labels, strict=True):
        text = ax.text(0, 0, label, fontsize=fontsize)
        size = np.array(text.get_window_extent().size)
        text.remove()
        options = []
        for gap in (5, 14, 26, 40):
            for direction in np.array(directions):
                offset = direction * (gap * pixel + size / 2)
                box = Bbox.from_bounds(*(ax.transData.transform(point) + offset - size / 2), *size)
                outside = 4 - ax.bbox.count_contains(box.corners())
                clashes = 5 * (box.count_overlaps(taken) + outside)
                clashes += box.padded(3 * pixel).count_contains(dots)
                options.append((clashes + gap / 45, gap, offset / pixel, box))
        _, gap, offset, box = min(options, key=lambda option: option[0])
        taken.append(box.padded(pixel))
        leader = {"arrowstyle": "-", "color": GREY, "linewidth": 0.5, "shrinkA": 0, "shrinkB": 3}
        ax.annotate(
            label,
            tuple(point),
            xytext=tuple(offset),
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=fontsize,
            arrowprops=leader if gap > 5 else None,
        )
    return ax


def molecule(
    ax: Axes, structure: Any, title: str = "", *, notes: Mapping[int, str] | None = None
) -> Axes:
    """Draw a SMILES or a parsed molecule, with optional notes beside atoms (by atom index)."""
    from rdkit.Chem.Draw import rdMolDraw2D

    drawn = rdMolDraw2D.PrepareMolForDrawing(as_molecule(structure))
    for index, note in (notes or {}).items():
        drawn.GetAtomWithIdx(index).SetProp("atomNote", note)
    width, height = ax.bbox.size * mpl.rcParams["savefig.dpi"] / ax.figure.dpi
    drawer = rdMolDraw2D.MolDraw2DCairo(int(width), int(height))
    options: Any = drawer.drawOptions()
    options.useBWAtomPalette()
    options.annotationFontScale = 0.7
    options.minFontSize = 16
    options.fixedBondLength = 55  # an upper limit, so that small molecules are not blown up
    drawer.DrawMolecule(drawn)
    drawer.FinishDrawing()
    ax.imshow(plt.imread(io.BytesIO(drawer.GetDrawingText())))
    ax.set_axis_off()
    ax.set_title(title, fontsize=9)
    return ax
