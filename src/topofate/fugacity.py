"""Fugacity capacities and Mackay's Level I, on arrays of chemicals."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from topofate import checks
from topofate.checks import Floats
from topofate.environments import Compartment, Environment

#: In Pa m³/(mol K), to the digits that the theses and EQC use.
GAS_CONSTANT = 8.314

_EVERYDAY_UNITS = {"air": "ng_m3", "water": "ng_l", "solids": "ng_g", "biota": "ng_g"}


def henry_pa_m3_mol(vapour_pressure_pa: ArrayLike, solubility_mol_m3: ArrayLike) -> Floats:
    """Henry's constant H = P/S, with both values for one state: the solid, or the liquid.

    >>> henry_pa_m3_mol(vapour_pressure_pa=12_672, solubility_mol_m3=22.91).round().item()
    553.0
    """
    pressure = checks.positive("vapour_pressure_pa", vapour_pressure_pa)
    return pressure / checks.positive("solubility_mol_m3", solubility_mol_m3)


def capacities(
    environment: Environment,
    henry_pa_m3_mol: ArrayLike,
    log_kow: ArrayLike,
    log_koc_l_kg: ArrayLike | None = None,
) -> Floats:
    """The fugacity capacities Z in mol/(m³ Pa), with the compartments along the last axis."""
    z_water = 1 / checks.positive("henry_pa_m3_mol", henry_pa_m3_mol)
    log_kow = checks.finite("log_kow", log_kow)
    if log_koc_l_kg is None:
        log_koc_l_kg = environment.koc_from_kow(log_kow)
    with np.errstate(over="ignore"):
        koc = checks.finite("Koc", 10 ** checks.finite("log_koc_l_kg", log_koc_l_kg))
        bcf = checks.finite("BCF", 10 ** environment.bcf_from_kow(log_kow))

    def capacity(compartment: Compartment) -> Floats:
        density_kg_l = compartment.density_kg_m3 / 1000
        match compartment.phase:
            case "air":
                return np.asarray(1 / (GAS_CONSTANT * environment.temperature_k))
            case "water":
                return z_water
            case "solids":
                return z_water * koc * (compartment.organic_carbon_fraction * density_kg_l)
            case "biota":
                return z_water * bcf * density_kg_l

    shape = np.broadcast_shapes(z_water.shape, koc.shape, bcf.shape)
    return np.stack([np.broadcast_to(capacity(c), shape) for c in environment.compartments], -1)


@dataclass(frozen=True)
class Distribution:
    """Where chemicals are. Each array has the chemicals first and the compartments last."""

    compartments: tuple[Compartment, ...]
    molar_mass_g_mol: Floats
    z_mol_m3_pa: Floats
    fugacity_pa: Floats

    _COLUMNS = (
        "z_mol_m3_pa",
        "fugacity_pa",
        "amount_mol",
        "mass_percent",
        "equilibrium_percent",
        "concentration_ppm",
    )

    @property
    def names(self) -> tuple[str, ...]:
        """The compartments' names, in the order of the last axis."""
        return tuple(compartment.name for compartment in self.compartments)

    @property
    def amount_mol(self) -> Floats:
        """f·V·Z."""
        volumes_m3 = np.array([compartment.volume_m3 for compartment in self.compartments])
        return np.asarray(self.fugacity_pa * self.z_mol_m3_pa * volumes_m3)

    @property
    def amount_kg(self) -> Floats:
        """The amount times the molar mass."""
        return self.amount_mol * self.molar_mass_g_mol[..., None] / 1000

    @property
    def mass_percent(self) -> Floats:
        """Each compartment's share of the chemical."""
        return _percent(self.amount_mol)

    @property
    def equilibrium_percent(self) -> Floats:
        """The theses' "equilibrium partitioning", Z/ΣZ. It ignores volumes: not a mass share."""
        return _percent(self.z_mol_m3_pa)

    @property
    def concentration_g_m3(self) -> Floats:
        """f·Z times the molar mass."""
        return self.fugacity_pa * self.z_mol_m3_pa * self.molar_mass_g_mol[..., None]

    @property
    def concentration_ppm(self) -> Floats:
        """Milligrams of chemical in a kilogram of the compartment (by mass in air too)."""
        densities_kg_m3 = np.array([c.density_kg_m3 for c in self.compartments])
        return np.asarray(1000 * self.concentration_g_m3 / densities_kg_m3)

    def table(self, quantity: str = "mass_percent", index: Any = None) -> pd.DataFrame:
        """One quantity, with a row for each chemical and a column for each compartment."""
        values = getattr(self, quantity).reshape(-1, len(self.names))
        return pd.DataFrame(values, index=index, columns=list(self.names))

    def everyday_concentrations(self, index: Any = None) -> pd.DataFrame:
        """Concentrations as they are reported: ng/m³ in air, ng/L in water, ng/g elsewhere."""
        by_volume = self.table("concentration_g_m3", index)
        columns = {}
        for compartment in self.compartments:
            unit = _EVERYDAY_UNITS[compartment.phase]
            per_g_m3 = {"ng_m3": 1e9, "ng_l": 1e6, "ng_g": 1e6 / compartment.density_kg_m3}[unit]
            columns[f"{compartment.name}_{unit}"] = by_volume[compartment.name] * per_g_m3
        return pd.DataFrame(columns)

    def to_frame(self, index: Any = None) -> pd.DataFrame:
        """A tidy table, with a row for each chemical and compartment.

        `index` labels the chemicals; each of its levels becomes a column.
        """
        labels = self.table(index=index).index
        if labels.names == [None]:
            labels = labels.rename("chemical")
        frame = labels.repeat(len(self.names)).to_frame(index=False)
        frame["compartment"] = list(self.names) * len(labels)
        return frame.assign(**{name: getattr(self, name).ravel() for name in self._COLUMNS})


def _percent(values: Floats) -> Floats:
    shares: Floats = 100 * values / values.sum(axis=-1, keepdims=True)
    return shares


def level1(
    environment: Environment,
    *,
    molar_mass_g_mol: ArrayLike,
    henry_pa_m3_mol: ArrayLike,
    log_kow: ArrayLike,
    log_koc_l_kg: ArrayLike | None = None,
    total_mol: ArrayLike = 100,
) -> Distribution:
    """Share a fixed amount among the compartments of a closed world at equilibrium.

    There is one fugacity, f = n / Σ V·Z, and compartment i holds f·Vᵢ·Zᵢ (Mackay's Level I, as
    in İşeri 1986, chapter 3). Each property is a number or an array with one value a chemical.

    Parameters
    ----------
    log_koc_l_kg
        By default it follows from `log_kow` by the environment's correlation, as BCF always does.
    total_mol
        The amount n. It scales concentrations and leaves the shares as they are.

    Examples
    --------
    Benzene in the theses' unit world (Menemenli 1987, Table IV.35):

    >>> from topofate.environments import UNIT_WORLD
    >>> benzene = level1(UNIT_WORLD, molar_mass_g_mol=78.114, henry_pa_m3_mol=553.03, log_kow=2.13)
    >>> benzene.table("mass_percent")[["air", "water"]].round(2)
         air  water
    0  99.46   0.52
    """
    z = capacities(environment, henry_pa_m3_mol, log_kow, log_koc_l_kg)
    molar_mass = checks.positive("molar_mass_g_mol", molar_mass_g_mol)
    volumes_m3 = np.array([compartment.volume_m3 for compartment in environment.compartments])
    fugacity = checks.positive("total_mol", total_mol) / (z * volumes_m3).sum(axis=-1)
    z, fugacities, _ = np.broadcast_arrays(z, fugacity[..., None], molar_mass[..., None])
    return Distribution(environment.compartments, molar_mass, z, fugacities)
