"""Pictures of where chemicals end up."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from topofate.checks import Floats
from topofate.environments import Environment
from topofate.fugacity import GAS_CONSTANT, level1
from topofate.plots import GREY

#: A compartment has one colour throughout the compendium.
COMPARTMENT_COLOURS = {
    "air": "#56B4E9",
    "water": "#0072B2",
    "soil": "#E69F00",
    "sediment": "#D55E00",
    "suspended_solids": "#CC79A7",
    "biota": "#009E73",
}


def stacked_shares(ax: Axes, percent: pd.DataFrame, *, legend: bool = True) -> Axes:
    """Draw a bar for each row, split among the compartments that name the columns."""
    rows, left = np.arange(len(percent)), np.zeros(len(percent))
    for name, shares in percent.items():
        colour, label = COMPARTMENT_COLOURS.get(str(name), GREY), str(name).replace("_", " ")
        ax.barh(rows, shares, left=left, color=colour, label=label, height=0.75)
        left = left + shares.to_numpy()
    ax.set_yticks(rows, [str(label) for label in percent.index])
    ax.set(xlim=(0, 100), ylim=(len(percent) - 0.5, -0.5), xlabel="share of the mass (%)")
    if legend:
        spacing = {"handlelength": 1, "handletextpad": 0.4, "columnspacing": 1, "borderaxespad": 0}
        ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=percent.shape[1], **spacing)
    return ax


def log_kaw(henry_pa_m3_mol: ArrayLike, environment: Environment) -> Floats:
    """The log of the air-water partition coefficient, Kaw = H/RT."""
    henry = np.asarray(henry_pa_m3_mol, dtype=float)
    return np.asarray(np.log10(henry / (GAS_CONSTANT * environment.temperature_k)))


def partition_map(
    ax: Axes,
    environment: Environment,
    log_kow_range: tuple[float, float] = (-1, 9),
    log_kaw_range: tuple[float, float] = (-9, 3),
) -> Axes:
    """Shade the plane of log Kow (x) and log Kaw (y) by the compartment that holds most at Level I.

    Dotted lines show where that compartment passes 90 %. Plot the chemicals on top.
    """
    x, y = np.meshgrid(np.linspace(*log_kow_range, 150), np.linspace(*log_kaw_range, 150))
    henry = 10**y * GAS_CONSTANT * environment.temperature_k
    shares = level1(environment, molar_mass_g_mol=1, henry_pa_m3_mol=henry, log_kow=x).mass_percent
    for index, name in enumerate(environment.names):
        lead = shares[..., index] - np.delete(shares, index, axis=-1).max(axis=-1)
        if not (region := lead > 0).any():
            continue
        colour = COMPARTMENT_COLOURS.get(name, GREY)
        alpha = 0.12 if name == "air" else 0.28  # so that the two blues differ
        ax.contourf(x, y, lead, levels=[0, 101], colors=[colour], alpha=alpha, zorder=0)
        if shares[..., index].max() > 90:
            ax.contour(x, y, shares[..., index], [90], colors=GREY, linewidths=0.7, linestyles=":")
        # The name goes in the corner of the map that lies deepest in the region.
        corners = [(row, column) for row in (-1, 0) for column in (0, -1) if region[row, column]]
        if corners:
            row, column = max(corners, key=lambda corner: round(lead[corner], 6))
            ax.text(
                0.98 if column else 0.02,
                0.97 if row else 0.03,
                f"mostly {name.replace('_', ' ')}",
                transform=ax.transAxes,
                ha="right" if column else "left",
                va="top" if row else "bottom",
                style="italic",
            )
    ax.set(xlim=log_kow_range, ylim=log_kaw_range)
    ax.set(xlabel="log Kow (octanol/water)", ylabel="log Kaw (air/water)")
    return ax
