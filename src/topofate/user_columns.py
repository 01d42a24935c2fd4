"""What the headers of a user's table mean, and the columns that screening reads and writes.

Users store these tables, so a name here is never changed or reused.
"""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from topofate.checks import Floats
from topofate.relations import PROPERTIES as PROPERTIES

IDENTITY = ("name", "cas", "smiles")
MOLAR_MASS = "molar_mass_g_mol"
MELTING_POINT = "melting_point_c"
INDICES = ("chi0v", "chi1v", "chi2v", "cri")
#: What follows a name for the value, and for the two ends of its interval.
ENDS = ("", "_low", "_high")
HALF_LIVES = {medium: f"half_life_{medium}_h" for medium in ("air", "water", "soil", "sediment")}
#: The columns in which a user can give a number.
NUMBERS = (MOLAR_MASS, *PROPERTIES, MELTING_POINT, *HALF_LIVES.values())
#: Put before a header when the user's text cannot stay under that header.
SET_ASIDE = "input_"
#: Holds the cells of a row that has more of them than the header.
SURPLUS = "input_surplus_cells"

_COMPARTMENTS = ("air", "water", "soil", "sediment", "suspended_solids", "biota")
_RANGED = (*PROPERTIES, *(f"{name}_percent" for name in _COMPARTMENTS), "persistence_h")
#: The columns that screening only writes.
RESULTS = (
    "canonical_smiles",
    *INDICES,
    *(name for name in _RANGED if name not in PROPERTIES),
    *(name + end for name in _RANGED for end in ENDS[1:]),
    *(f"{name}_source" for name in PROPERTIES),
    "in_domain",
    "problem",
)

_IDENTITY_SPELLINGS = {
    "name": "name|(chemical|compound|substance|analyte)(name)?|(common|iupac|preferred)name",
    "cas": "cas(no|nr|rn|id|number|nummer|registrynumber)?|(n|no|nr|n[uú]m[eé]ro)cas",
    "smiles": "(canonical|isomeric)?smiles|smiles(string|code)",
}
_HOURS = {"h": 1, "hr": 1, "hrs": 1, "hours": 1, "d": 24, "days": 24, "years": 8766}
_PASCALS = {"pa": 1, "hpa": 100, "kpa": 1e3, "bar": 1e5, "atm": 101_325}
_PASCALS |= {"mmhg": 101_325 / 760, "torr": 101_325 / 760}
_GRAMS_A_LITRE = {"gl": 1, "mgl": 1e-3, "gm3": 1e-3, "ugl": 1e-6}
_CELSIUS_OFFSET = {"k": -273.15, "f": -32 / 1.8}
_HALF_LIFE = "(?:halflife|dt50)"
# For each column: how else people spell it, and the factor from each unit that leaves no doubt.
# "mPa" is not among them, because headers are read in any letter case.
_SPELLINGS: dict[str, tuple[str, dict[str, float]]] = {
    MOLAR_MASS: ("mol(?:ar|ecular)?(?:mass|weight|wt)|mw", {"": 1, "gmol": 1, "da": 1}),
    "log_kow": ("kow|pow", {"": 1}),
    "log_solubility_mol_l": (
        "(?:water|aqueous)?solubility(?:inwater)?",
        {"moll": 1, "mmoll": 1e-3, "molm3": 1e-3, **_GRAMS_A_LITRE},
    ),
    "log_vapour_pressure_pa": ("vapou?rpressure|vp", _PASCALS),
    "log_henry_pa_m3_mol": ("henrys?(?:law)?(?:constant)?", {"pam3mol": 1, "atmm3mol": 101_325}),
    "log_koc_l_kg": ("koc", {"": 1, "lkg": 1, "mlg": 1}),
    "log_bcf_l_kg": ("bcf", {"": 1, "lkg": 1}),
    MELTING_POINT: ("meltingpoint|mp", {"c": 1, "degc": 1, "k": 1, "f": 1 / 1.8}),
    **{
        column: (f"{_HALF_LIFE}(?:in)?{medium}|{medium}{_HALF_LIFE}", dict(_HOURS))
        for medium, column in HALF_LIVES.items()
    },
}
_AT_25_C = re.compile(r"(?<![^\W_])(?:at|@)?[ _]*25[ _]*[°o]?[ _]*c(?![^\W_])")
_PER_UNIT = re.compile(r"(?<![^\W_])(l|kg|g|mol)\^?[-−]1\b")  # mg L⁻¹ is mg/L
_NO_UNIT = ("", "unitless", "dimensionless")
# Words, and units in any language, that make a header look like a property. The first that fits
# names the column to use.
_LOOKALIKES = {
    "half_life_<medium>_h": r"half ?li[fv]e|d(eg)?t ?50|\bt ?1 2\b|\b(hl|t half)\b",
    "log_koc_l_kg": r"koc|\bk oc\b|\b(log ?)?k(d|om)\b",
    "log_bcf_l_kg": r"bcf|bioconc",
    "log_kow": r"kow|\bk ow\b|octanol|\b([acmx]|mol)?log(10)? ?(p|d|pow)\d?\b|\bpow\b",
    "log_solubility_mol_l": r"solub|\b(log(10)?|ln) ?(s|sw|ws)\b|\b(ws|sw|wsol|sol)\b"
    r"|\bc?s ([mu]?g|m?mol) (l|m3)\b",
    "log_vapour_pressure_pa": r"vapou?r|\bvap|\b(log(10)?|ln)? ?(vp|pvap|psat)\b"
    r"|\b([hkm]?pa|mm ?hg|torr)$",
    "log_henry_pa_m3_mol": r"henry|kaw|\b(log(10)?|ln) ?h\b|\b(hlc|kh|h (pa|atm))\b|^h$"
    r"|(pa|atm) m3 mol",
    MELTING_POINT: r"melting|\b(mp|m p|mpt|tm)\b",
    MOLAR_MASS: r"\bmol(ar|ecular)? ?(mass|weight|wt)|\bmw\b|\bg mol$",
}
_ABOUT_A_VALUE = re.compile(r"\b(source|ref|reference|citation|note|comment|method)s?$")


@dataclass(frozen=True)
class Conversion:
    """How the numbers under some header become those of one of our columns."""

    column: str
    unit: str
    is_log: bool

    def __call__(self, values: Floats, molar_mass_g_mol: Floats) -> Floats:
        """Convert. A value that has no logarithm becomes minus infinity."""
        factor = _SPELLINGS[self.column][1][self.unit]
        if self.column not in PROPERTIES:
            offset = _CELSIUS_OFFSET.get(self.unit, 0)
            return (values * factor + offset).round(9)
        with np.errstate(divide="ignore"):
            logs = values if self.is_log else np.log10(np.maximum(values, 0))
        per_mole = molar_mass_g_mol if self.unit in _GRAMS_A_LITRE else 1
        return np.asarray(logs + np.log10(factor / per_mole)).round(4)


def _words(header: object) -> str:
    """A header in lower case, with one space for each run of anything but letters and digits."""
    text = unicodedata.normalize("NFKC", str(header)).casefold()
    text = text.replace("μ", "u").replace("ı", "i").replace("i\u0307", "i")
    # Signs that change the meaning become words, or -log S would pass for log S.
    text = re.sub(r"(^|[(\[])\s*[-−–](?=\s*\w)", " minus ", text)
    text = re.sub(r"±|\+/?-|[<>≤≥]", " bound ", text.replace("%", " percent "))
    text = _PER_UNIT.sub(r"\1", _AT_25_C.sub("", text))
    return " ".join(re.findall(r"[^\W_]+", text))


def _squashed(header: object) -> str:
    return _words(header).replace(" ", "")


_OURS = {
    _squashed(name): name
    for name in (*IDENTITY, *NUMBERS, *RESULTS, SURPLUS, *(SET_ASIDE + n for n in NUMBERS))
}


def our_column(header: object) -> str | None:
    """Our name for a header that differs from it only in letter case, spaces or punctuation.

    >>> our_column(" Melting point (°C)"), our_column("Site")
    ('melting_point_c', None)
    """
    return _OURS.get(_squashed(header))


def identity(header: object) -> str | None:
    """``name``, ``cas`` or ``smiles``, for any common heading of that column."""
    squashed = _squashed(header)
    return next((k for k, s in _IDENTITY_SPELLINGS.items() if re.fullmatch(s, squashed)), None)


def holds_numbers(header: object) -> bool:
    """Whether screening reads the column as one of its quantities."""
    return our_column(header) in NUMBERS or conversion(header) is not None


def conversion(header: object) -> Conversion | None:
    """The conversion for a header that names a quantity of ours and leaves no doubt of its unit.

    >>> conversion("Water solubility (mg/L)")
    Conversion(column='log_solubility_mol_l', unit='mgl', is_log=False)
    """
    for column, (spelling, units) in _SPELLINGS.items():
        found = re.fullmatch(f"(log(?:10)?)?(?:{spelling})({'|'.join(units)})", _squashed(header))
        if found and (column in PROPERTIES or not found[1]):
            return Conversion(column, found[2], is_log=bool(found[1]))
    return None


def with_unit(header: str, unit: str) -> str:
    """One header from a header and the unit that stands in a row below it.

    >>> with_unit("Solubility", "mg/L"), with_unit("melting_point_c", "°C")
    ('Solubility (mg/L)', 'melting_point_c')
    """
    adds_nothing = _squashed(unit) in _NO_UNIT or (
        conversion(header) and _words(header).endswith(f" {_words(unit)}")
    )
    return header if adds_nothing else f"{header} ({unit.strip('()[]')})"


def is_unit(text: str) -> bool:
    """Whether a cell holds a unit of one of our quantities, or says that it is a logarithm."""
    unit = _squashed(text)
    return unit.startswith("log") or any(unit in units for _, units in _SPELLINGS.values() if unit)


def lookalike(header: object) -> str | None:
    """The column that a header resembles, though its quantity or unit is in doubt.

    >>> lookalike("Solubility"), lookalike("logP"), lookalike("Sample")
    ('log_solubility_mol_l', 'log_kow', None)
    """
    words = _words(header)
    if _ABOUT_A_VALUE.search(words):
        return None
    return next((name for name, hint in _LOOKALIKES.items() if re.search(hint, words)), None)


def header_score(cells: Iterable[str]) -> int:
    """How much a row looks like the header. It is 0 unless the row says what the chemical is."""
    cells = [cell for cell in cells if 0 < len(cell) < 80]
    ours = {our_column(cell) for cell in cells} - {None}
    aliases = {identity(cell) for cell in cells} - ours - {None}
    converted = {found.column for cell in cells if (found := conversion(cell))}
    if not {*IDENTITY, MOLAR_MASS} & (ours | aliases | converted):
        return 0
    return 2 * len(ours) + len(aliases) + len(converted)
