"""Diagrams that more than one of the works has: flow charts and the unit world."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from topofate import plots
from topofate.environments import UNIT_WORLD
from topofate.fate_plots import COMPARTMENT_COLOURS

_NO_MARGINS = {"left_in": 0, "bottom_in": 0, "right_in": 0, "top_in": 0}
_CENTRED: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": 9}
# Left, bottom, width and height in the sketch. Later ones are drawn over earlier ones.
_OUTLINES = {
    "air": (0, 5, 10, 3.6),
    "soil": (0, 3.4, 3, 1.6),
    "water": (3, 1, 7, 4),
    "sediment": (3, 0, 7, 1),
    "biota": (3.3, 1.3, 2.8, 1.6),
    "suspended_solids": (6.4, 1.3, 3.3, 1.6),
}


def flow_chart(
    boxes: Mapping[Hashable, tuple[float, float, str, str]],
    arrows: Iterable[tuple[Hashable, Hashable, str]],
    width_in: float,
    height_in: float,
) -> Figure:
    """Draw boxes, given as ``{key: (x, y, words, colour)}``, and arrows ``(from, to, label)``.

    Positions are in inches from the top left corner.
    """
    figure, ax = plots.panel(width_in, height_in, **_NO_MARGINS)
    ax.set(xlim=(0, width_in), ylim=(height_in, 0))
    ax.set_axis_off()
    patches = {}
    for key, (x, y, words, colour) in boxes.items():
        box = {"boxstyle": "round,pad=0.45", "facecolor": (colour, 0.2), "edgecolor": colour}
        patches[key] = ax.text(x, y, words, bbox=box, **_CENTRED).get_bbox_patch()
    for start, end, label in arrows:
        tail, head = np.array(boxes[start][:2]), np.array(boxes[end][:2])
        ends = {"patchA": patches[start], "patchB": patches[end]}
        arrow = {"arrowstyle": "-|>", "color": "black", **ends}
        ax.annotate("", tuple(head), tuple(tail), arrowprops=arrow)
        # A label goes above a level arrow, and beside a steep one.
        across, down = (head - tail) / np.hypot(*(head - tail))
        aside = (0.2 * abs(down) * (-1 if across < 0 < down else 1), -0.12 * abs(across))
        x, y = (tail + head) / 2 + aside
        ax.text(x, y, label, style="italic", **_CENTRED)
    return figure


def unit_world(descriptions: Mapping[str, str]) -> Figure:
    """Draw a section through the unit world, with each compartment's volume and description."""
    figure, ax = plots.panel(7.4, 3.8, **_NO_MARGINS)
    for name, (x, y, width, height) in _OUTLINES.items():
        tint = (COMPARTMENT_COLOURS[name], 0.15 if name == "air" else 0.35)
        for colour in ("white", tint):
            ax.add_patch(Rectangle((x, y), width, height, facecolor=colour, edgecolor="black"))
        heading = f"{name.replace('_', ' ')}, {UNIT_WORLD[name].volume_m3:,.0f} m³"
        middle = y + height * (0.75 if name == "water" else 0.5)
        ax.text(x + width / 2, middle, f"{heading}\n{descriptions[name]}", **_CENTRED)
    ax.annotate("", (0, 8.9), (10, 8.9), arrowprops={"arrowstyle": "<->"})
    ax.text(5, 9.05, "1 km × 1 km, at 25 °C", ha="center")
    ax.set(xlim=(-0.15, 10.15), ylim=(-0.2, 9.7))
    ax.set_axis_off()
    return figure
