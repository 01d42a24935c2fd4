"""Mackay's Levels II and III: a steady emission, balanced by reaction and outflow."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from topofate import checks
from topofate.checks import Floats
from topofate.environments import Compartment, Environment, Transport
from topofate.fugacity import Distribution, capacities
from topofate.vapour_pressure import fugacity_ratio

#: The media in which a chemical reacts, and so needs a half-life.
MEDIA = ("air", "water", "soil", "sediment")

_PHASES = {
    "air": "air",
    "water": "water",
    "soil": "solids",
    "sediment": "solids",
    "suspended_solids": "solids",
    "biota": "biota",
}
_AEROSOL_PA = 6e6  # aerosol-air partition coefficient times the liquid's vapour pressure

Routes = dict[tuple[str, str], Floats]


@dataclass(frozen=True)
class SteadyState(Distribution):
    """A distribution with the flows that keep it up. D values are in mol/(Pa h)."""

    reaction_d: Floats
    advection_d: Floats
    transfer_d: Routes

    _COLUMNS = (
        "z_mol_m3_pa",
        "fugacity_pa",
        "amount_kg",
        "mass_percent",
        "reaction_kg_h",
        "advection_kg_h",
    )

    @property
    def reaction_kg_h(self) -> Floats:
        """The loss by degradation in each compartment."""
        return self.reaction_d * self._kg_h_per_d

    @property
    def advection_kg_h(self) -> Floats:
        """The loss by wind, outflow and burial from each compartment."""
        return self.advection_d * self._kg_h_per_d

    @property
    def transfer_kg_h(self) -> Routes:
        """The flow along each route (from, to). Level II has none."""
        scale = self._kg_h_per_d
        return {
            route: d * scale[..., self.names.index(route[0])]
            for route, d in self.transfer_d.items()
        }

    @property
    def persistence_h(self) -> Floats:
        """The mean time that a molecule stays: the inventory over all losses."""
        losses_mol_h = ((self.reaction_d + self.advection_d) * self.fugacity_pa).sum(axis=-1)
        return np.asarray(self.amount_mol.sum(axis=-1) / losses_mol_h)

    @property
    def _kg_h_per_d(self) -> Floats:
        return self.fugacity_pa * self.molar_mass_g_mol[..., None] / 1000

    def transfers(self, index: Any = None) -> pd.DataFrame:
        """The flows between compartments, with a row for each chemical."""
        flows = self.transfer_kg_h.items()
        return pd.DataFrame({f"{a}_to_{b}_kg_h": np.ravel(v) for (a, b), v in flows}, index=index)


def level2(
    environment: Environment,
    *,
    molar_mass_g_mol: ArrayLike,
    henry_pa_m3_mol: ArrayLike,
    log_kow: ArrayLike,
    half_lives_h: Mapping[str, ArrayLike],
    log_koc_l_kg: ArrayLike | None = None,
    emission_kg_h: ArrayLike = 1000,
) -> SteadyState:
    """Balance a steady emission against reaction and outflow, at one fugacity.

    f = E / Σ (D_R + D_A), with D_R = V·Z·ln 2 / half-life and D_A = V·Z / residence time
    (Mackay et al. 1996). The shares are those of Level I; the new result is the persistence.

    Parameters
    ----------
    half_lives_h
        One entry each for ``air``, ``water``, ``soil`` and ``sediment``.

    Examples
    --------
    >>> from topofate.environments import EQC
    >>> half_lives_h = {"air": 1497.23, "water": 900, "soil": 1800, "sediment": 8100}
    >>> chloronitrobenzene = level2(
    ...     EQC, molar_mass_g_mol=157.555, henry_pa_m3_mol=0.49548, log_kow=2.39,
    ...     log_koc_l_kg=2.5602, half_lives_h=half_lives_h,
    ... )
    >>> chloronitrobenzene.persistence_h.round().item()
    610.0
    """
    _require_compartments(environment, MEDIA)
    molar_mass = checks.positive("molar_mass_g_mol", molar_mass_g_mol)
    z = capacities(environment, henry_pa_m3_mol, log_kow, log_koc_l_kg)
    reaction, advection = _losses(environment.compartments, z, half_lives_h, environment.transport)
    emission_mol_h = 1000 * checks.positive("emission_kg_h", emission_kg_h) / molar_mass
    fugacity = emission_mol_h / (reaction + advection).sum(axis=-1)
    z, fugacities = np.broadcast_arrays(z, fugacity[..., None])
    return SteadyState(environment.compartments, molar_mass, z, fugacities, reaction, advection, {})


def level3(
    environment: Environment,
    *,
    molar_mass_g_mol: ArrayLike,
    henry_pa_m3_mol: ArrayLike,
    log_kow: ArrayLike,
    vapour_pressure_pa: ArrayLike,
    half_lives_h: Mapping[str, ArrayLike],
    log_koc_l_kg: ArrayLike | None = None,
    melting_point_c: ArrayLike = np.nan,
    emission_kg_h: tuple[ArrayLike, ArrayLike, ArrayLike] = (1000, 1000, 1000),
) -> SteadyState:
    """Balance steady emissions when air, water, soil and sediment each have their own fugacity.

    For each medium i, Eᵢ + Σⱼ Dⱼᵢ·fⱼ = fᵢ·(D_R + D_A + Σⱼ Dᵢⱼ) (Mackay et al. 1996). The media
    are bulk: air has aerosol, water has suspended solids and biota, soil and sediment have pores.
    Concentrations by mass in soil and sediment are on the dry weight.

    Parameters
    ----------
    vapour_pressure_pa, melting_point_c
        They set the share on aerosol. A missing melting point is taken as a liquid's.
    half_lives_h
        One entry each for ``air``, ``water``, ``soil`` and ``sediment``.
    emission_kg_h
        The emissions to air, water and soil.

    Examples
    --------
    1-Chloro-4-nitrobenzene, for which EPI Suite gives 2.84, 19.15, 77.62 and 0.39 %:

    >>> from topofate.environments import EQC
    >>> half_lives_h = {"air": 1497.23, "water": 900, "soil": 1800, "sediment": 8100}
    >>> level3(
    ...     EQC, molar_mass_g_mol=157.555, henry_pa_m3_mol=0.49548, log_kow=2.39,
    ...     log_koc_l_kg=2.5602, vapour_pressure_pa=2.9198, melting_point_c=83.5,
    ...     half_lives_h=half_lives_h,
    ... ).table("mass_percent").round(2)
        air  water   soil  sediment
    0  2.84  19.15  77.62      0.39
    """
    _require_compartments(environment, tuple(_PHASES))
    if extra := set(environment.names) - set(_PHASES):
        raise ValueError(f"Level III has no place for the compartments {sorted(extra)}")
    molar_mass = checks.positive("molar_mass_g_mol", molar_mass_g_mol)
    phases = capacities(environment, henry_pa_m3_mol, log_kow, log_koc_l_kg)
    z = dict(zip(environment.names, np.moveaxis(phases, -1, 0), strict=True))
    liquid_pa = _liquid_pressure_pa(vapour_pressure_pa, melting_point_c, environment.temperature_k)
    z["aerosol"] = z["air"] * _AEROSOL_PA / liquid_pa

    media, bulk_z = _bulk_media(environment, z)
    reaction, advection = _losses(media, bulk_z, half_lives_h, environment.transport)
    routes = _transfer_d(environment.transport, z)
    emissions_mol_h = [1000 * e / molar_mass for e in _emissions_kg_h(emission_kg_h)]
    fugacities = _solve(emissions_mol_h, reaction + advection, routes)
    bulk_z = np.broadcast_to(bulk_z, fugacities.shape)
    return SteadyState(media, molar_mass, bulk_z, fugacities, reaction, advection, routes)


def _require_compartments(environment: Environment, names: tuple[str, ...]) -> None:
    for name in names:
        if environment[name].phase != _PHASES[name]:
            raise ValueError(f"the phase of {name} must be {_PHASES[name]!r}")


def _emissions_kg_h(emissions: tuple[ArrayLike, ...]) -> list[Floats]:
    if not hasattr(emissions, "__len__") or len(emissions) != 3:
        raise ValueError(f"emission_kg_h is {emissions!r}, but must be three: air, water, soil")
    checked = [
        checks.not_negative(f"emission_kg_h to {medium}", value)
        for medium, value in zip(MEDIA, emissions, strict=False)
    ]
    checks.positive("the sum of emission_kg_h", sum(checked))
    return checked


def _liquid_pressure_pa(pressure_pa: ArrayLike, melting_c: ArrayLike, kelvin: float) -> Floats:
    melting = checks.as_floats("melting_point_c", melting_c)
    possible = np.isnan(melting) | (np.isfinite(melting) & (melting > -273.15))
    checks.require("melting_point_c", melting, possible, "above absolute zero")
    melting_k = np.nan_to_num(melting + 273.15, nan=kelvin)  # without one, take a liquid
    return checks.positive("vapour_pressure_pa", pressure_pa) / fugacity_ratio(melting_k, kelvin)


def _bulk_media(world: Environment, z: dict[str, Floats]) -> tuple[tuple[Compartment, ...], Floats]:
    """Add pores around the solids of Level I, whose mass stays the same."""
    t = world.transport
    soil_solids = 1 - t.soil_air_fraction - t.soil_water_fraction
    sediment_solids = 1 - t.sediment_water_fraction
    in_water = sum(z[name] * world[name].volume_m3 for name in ("suspended_solids", "biota"))
    bulk_z = (
        z["air"] + t.aerosol_fraction * z["aerosol"],
        z["water"] + in_water / world["water"].volume_m3,
        t.soil_air_fraction * z["air"]
        + t.soil_water_fraction * z["water"]
        + soil_solids * z["soil"],
        t.sediment_water_fraction * z["water"] + sediment_solids * z["sediment"],
    )
    porous = (
        replace(c, volume_m3=c.volume_m3 / solids, density_kg_m3=c.density_kg_m3 * solids)
        for c, solids in ((world["soil"], soil_solids), (world["sediment"], sediment_solids))
    )
    return (world["air"], world["water"], *porous), _stack(*bulk_z)


def _losses(
    media: tuple[Compartment, ...], z: Floats, half_lives_h: Mapping[str, ArrayLike], t: Transport
) -> tuple[Floats, Floats]:
    """The D values of reaction and advection."""
    if not hasattr(half_lives_h, "keys") or set(half_lives_h.keys()) != set(MEDIA):
        raise ValueError(f"half_lives_h must have one entry each for {', '.join(MEDIA)}")
    rates_per_h = {
        medium: np.log(2) / checks.positive(f"half-life in {medium}", half_lives_h[medium])
        for medium in MEDIA
    }
    residence_h = {
        "air": t.air_residence_time_h,
        "water": t.water_residence_time_h,
        "sediment": t.sediment_burial_time_h,
    }
    held_mol_pa = z * np.array([medium.volume_m3 for medium in media])
    return (
        held_mol_pa * _stack(*(rates_per_h.get(medium.name, 0) for medium in media)),
        held_mol_pa / np.array([residence_h.get(medium.name, np.inf) for medium in media]),
    )


def _transfer_d(t: Transport, z: dict[str, Floats]) -> Routes:
    air, water = z["air"], z["water"]
    over_water = _in_series(t.air_side_m_h * air, t.water_side_m_h * water)
    through_pores = t.soil_air_diffusion_m_h * air + t.soil_water_diffusion_m_h * water
    over_soil = _in_series(t.soil_boundary_layer_m_h * air, through_pores)
    falling = t.rain_m_h * water + t.aerosol_deposition_m_h * z["aerosol"]
    over_sediment = t.sediment_diffusion_m_h * water
    settling = t.sediment_deposition_m_h * z["suspended_solids"]
    stirred_up = t.sediment_resuspension_m_h * z["sediment"]
    runoff = t.water_runoff_m_h * water + t.solids_runoff_m_h * z["soil"]
    return {
        ("air", "water"): t.water_area_m2 * (over_water + falling),
        ("water", "air"): t.water_area_m2 * over_water,
        ("air", "soil"): t.soil_area_m2 * (over_soil + falling),
        ("soil", "air"): t.soil_area_m2 * over_soil,
        ("soil", "water"): t.soil_area_m2 * runoff,
        ("water", "sediment"): t.water_area_m2 * (over_sediment + settling),
        ("sediment", "water"): t.water_area_m2 * (over_sediment + stirred_up),
    }


def _in_series(first: Floats, second: Floats) -> Floats:
    with np.errstate(divide="ignore"):  # a velocity of zero closes the route
        return 1 / (1 / first + 1 / second)


def _solve(emissions: list[Floats], losses: Floats, d: Routes) -> Floats:
    """Solve the four balances by eliminating soil and sediment.

    No step subtracts, so no digits are lost when D values differ by many powers of ten.
    """
    to_air, to_water, to_soil = emissions
    from_air, from_water, from_soil, from_sediment = np.moveaxis(losses, -1, 0)
    soil_exits = from_soil + d["soil", "air"] + d["soil", "water"]
    sediment_exits = from_sediment + d["sediment", "water"]

    to_air = to_air + to_soil * d["soil", "air"] / soil_exits
    to_water = to_water + to_soil * d["soil", "water"] / soil_exits
    from_air = from_air + d["air", "soil"] * from_soil / soil_exits
    from_water = from_water + d["water", "sediment"] * from_sediment / sediment_exits
    down = d["air", "water"] + d["air", "soil"] * d["soil", "water"] / soil_exits
    up = d["water", "air"]

    determinant = from_air * from_water + from_air * up + from_water * down
    air = (to_air * (from_water + up) + to_water * up) / determinant
    water = (to_water * (from_air + down) + to_air * down) / determinant
    soil = (to_soil + d["air", "soil"] * air) / soil_exits
    return _stack(air, water, soil, d["water", "sediment"] * water / sediment_exits)


def _stack(*columns: ArrayLike) -> Floats:
    return np.stack(np.broadcast_arrays(*columns), axis=-1)
