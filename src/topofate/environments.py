"""Model worlds, as data for the fugacity engine."""

import math
from dataclasses import dataclass, fields, replace
from typing import Any, Literal, get_args

from numpy.typing import ArrayLike

from topofate import checks
from topofate.checks import Floats

Phase = Literal["air", "water", "solids", "biota"]


@dataclass(frozen=True)
class Correlation:
    """A straight line log K = slope · log Kow + intercept, with base-10 logs and K in L/kg.

    Examples
    --------
    The bioconcentration line of Veith, as cited by İşeri (1986, eq. 2.60):

    >>> Correlation(slope=0.85, intercept=-0.70)(4.0).round(2).item()
    2.7
    """

    slope: float
    intercept: float

    def __post_init__(self) -> None:
        checks.finite("slope", self.slope)
        checks.finite("intercept", self.intercept)

    def __call__(self, log_kow: ArrayLike) -> Floats:
        return self.slope * checks.as_floats("log_kow", log_kow) + self.intercept


@dataclass(frozen=True)
class Compartment:
    """One well-mixed part of an environment.

    Its phase sets its fugacity capacity Z in mol/(m³ Pa): 1/RT for ``air``, 1/H for ``water``,
    f_oc·Koc·ρ/H for ``solids`` and BCF·ρ/H for ``biota``, with ρ in kg/L (İşeri 1986, chapter 3).

    Examples
    --------
    >>> Compartment("peat", "solids", 1e4, density_kg_m3=300, organic_carbon_fraction=0.5).phase
    'solids'
    """

    name: str
    phase: Phase
    volume_m3: float
    density_kg_m3: float
    organic_carbon_fraction: float = 0.0

    def __post_init__(self) -> None:
        if self.phase not in get_args(Phase):
            raise ValueError(f"phase of {self.name} is {self.phase!r}, not in {get_args(Phase)}")
        checks.positive(f"volume_m3 of {self.name}", self.volume_m3)
        checks.positive(f"density_kg_m3 of {self.name}", self.density_kg_m3)
        checks.fraction(f"organic_carbon_fraction of {self.name}", self.organic_carbon_fraction)
        if self.organic_carbon_fraction and self.phase != "solids":
            raise ValueError(f"organic_carbon_fraction has no meaning for {self.name}")


@dataclass(frozen=True)
class Transport:
    """What Levels II and III add to an environment. The defaults are those of EQC.

    A residence time is volume over outflow; ``inf`` means no outflow. Fractions are by volume.
    A velocity (m/h) times an area and a capacity Z is a D value (Mackay et al. 1996).

    Examples
    --------
    >>> Transport(water_area_m2=7e5, soil_area_m2=3e5).rain_m_h
    0.0001
    """

    water_area_m2: float = 1e10
    soil_area_m2: float = 9e10
    air_residence_time_h: float = 100
    water_residence_time_h: float = 1000
    sediment_burial_time_h: float = 50_000
    aerosol_fraction: float = 2e-11
    soil_air_fraction: float = 0.2
    soil_water_fraction: float = 0.3
    sediment_water_fraction: float = 0.8
    air_side_m_h: float = 5
    water_side_m_h: float = 0.05
    rain_m_h: float = 1e-4
    aerosol_deposition_m_h: float = 6e-10
    soil_air_diffusion_m_h: float = 0.02
    soil_water_diffusion_m_h: float = 1e-5
    soil_boundary_layer_m_h: float = 5
    sediment_diffusion_m_h: float = 1e-4
    sediment_deposition_m_h: float = 5e-7
    sediment_resuspension_m_h: float = 2e-7
    water_runoff_m_h: float = 5e-5
    solids_runoff_m_h: float = 1e-8

    def __post_init__(self) -> None:
        for name in (item.name for item in fields(self)):
            value = getattr(self, name)
            if name.endswith("_fraction"):
                checks.fraction(name, value)
            elif name.endswith("_m_h"):
                checks.not_negative(name, value)
            elif not (name.endswith("_time_h") and value == math.inf):
                checks.positive(name, value)
        pores = {
            "soil_air_fraction + soil_water_fraction": self.soil_air_fraction
            + self.soil_water_fraction,
            "sediment_water_fraction": self.sediment_water_fraction,
        }
        for name, value in pores.items():
            if value >= 1:
                raise ValueError(f"{name} is {value:g}, which leaves no room for solids")


@dataclass(frozen=True)
class Environment:
    """A model world: its compartments, and the lines that give Koc and BCF from Kow.

    Each compartment has a volume V in m³ and a capacity Z in mol/(m³ Pa), and at the fugacity f in
    Pa it holds f·V·Z mol. The built-in worlds are those of İşeri (1986, Table 3.5.1) and Mackay et
    al. (1996); :func:`load_environment` gives them, or reads your own from a file.

    Attributes
    ----------
    compartments
        Its well-mixed parts, in the order of the results.
    koc_from_kow
        The line that gives Koc where none is known.
    bcf_from_kow
        The line that sets the capacity of biota.
    temperature_k
        The chemicals' properties are not adjusted to it.
    transport
        The areas, flows and velocities of Levels II and III.

    Examples
    --------
    >>> from topofate import load_environment
    >>> world = load_environment("unit-world")
    >>> peaty = world.with_compartment("soil", organic_carbon_fraction=0.3)
    >>> peaty["soil"].organic_carbon_fraction, peaty["soil"].volume_m3
    (0.3, 45000.0)
    """

    compartments: tuple[Compartment, ...]
    koc_from_kow: Correlation
    bcf_from_kow: Correlation
    temperature_k: float = 298.15
    transport: Transport = Transport()

    def __post_init__(self) -> None:
        checks.positive("temperature_k", self.temperature_k)
        if not self.names or len(set(self.names)) < len(self.names):
            raise ValueError(f"compartments need names that differ, but have {self.names}")

    @property
    def names(self) -> tuple[str, ...]:
        """The compartments' names, in order."""
        return tuple(compartment.name for compartment in self.compartments)

    def __getitem__(self, name: str) -> Compartment:
        if name not in self.names:
            raise ValueError(f"there is no compartment {name!r}, only {', '.join(self.names)}")
        return self.compartments[self.names.index(name)]

    def with_compartment(self, name: str, /, **changes: Any) -> "Environment":
        """A copy in which one compartment has other values."""
        changed = replace(self[name], **changes)
        kept = tuple(changed if old.name == name else old for old in self.compartments)
        return replace(self, compartments=kept)


#: The 1 km² world of the three theses, with the correlations of İşeri (1986). The theses stop at
#: Level I, so for Levels II and III it borrows EQC's transport, on its own areas.
UNIT_WORLD = Environment(
    compartments=(
        Compartment("air", "air", 6e9, 1.19),
        Compartment("soil", "solids", 4.5e4, 1500, 0.02),
        Compartment("water", "water", 7e6, 1000),
        Compartment("biota", "biota", 7, 1000),
        Compartment("suspended_solids", "solids", 35, 1500, 0.04),
        Compartment("sediment", "solids", 2.1e4, 1500, 0.04),
    ),
    koc_from_kow=Correlation(1, math.log10(0.6)),
    bcf_from_kow=Correlation(0.85, -0.70),
    temperature_k=298,
    transport=Transport(water_area_m2=7e5, soil_area_m2=3e5),
)

#: The 100,000 km² standard environment of Mackay et al. (1996). Its biota is fish of 5 % lipid.
EQC = Environment(
    compartments=(
        Compartment("air", "air", 1e14, 1.185),
        Compartment("water", "water", 2e11, 1000),
        Compartment("soil", "solids", 9e9, 2400, 0.02),
        Compartment("sediment", "solids", 1e8, 2400, 0.04),
        Compartment("suspended_solids", "solids", 1e6, 1500, 0.20),
        Compartment("biota", "biota", 2e5, 1000),
    ),
    koc_from_kow=Correlation(1, math.log10(0.41)),
    bcf_from_kow=Correlation(1, math.log10(0.05)),
)
