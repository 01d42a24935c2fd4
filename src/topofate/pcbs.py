"""The 209 polychlorinated biphenyls: numbers, locants and structures."""

import re
from dataclasses import dataclass
from functools import cache
from itertools import combinations, combinations_with_replacement

from topofate.molecules import canonical_smiles

_POSITIONS = (2, 3, 4, 5, 6)
_PRIMES = str.maketrans("′’", "''")

# A locant is a position and a prime ("" or "'"), so that locants sort as 2 < 2' < 3.
_Locants = tuple[tuple[int, str], ...]


@dataclass(frozen=True)
class Congener:
    """One PCB. Its ortho chlorines are those beside the bond between the rings (2, 2', 6, 6')."""

    number: int
    locants: str
    smiles: str
    chlorines: int
    ortho_chlorines: int


@cache
def congeners() -> tuple[Congener, ...]:
    """All 209 congeners in the order of their numbers; ``pd.DataFrame(congeners())`` is a table.

    Each is named with its more chlorinated ring unprimed and with the lowest list of locants,
    where 2 < 2' < 3. Sorting by chlorine count, then by that list, gives the numbers. Some of the
    literature numbers 107-109 and 199-201 in another order, so quote the locants with a number.

    Examples
    --------
    >>> pcb = congeners()[153 - 1]
    >>> pcb.number, pcb.locants, pcb.ortho_chlorines
    (153, "2,2',4,4',5,5'", 2)
    """
    patterns = (ring for size in range(6) for ring in combinations(_POSITIONS, size))
    rings = [ring for ring in patterns if ring <= _flipped(ring)]
    names = {_lowest(*pair) for pair in combinations_with_replacement(rings, 2)} - {()}
    return tuple(
        Congener(
            number=number,
            locants=",".join(f"{position}{prime}" for position, prime in locants),
            smiles=_smiles(locants),
            chlorines=len(locants),
            ortho_chlorines=sum(position in (2, 6) for position, _ in locants),
        )
        for number, locants in enumerate(sorted(names, key=lambda name: (len(name), name)), 1)
    )


def pcb_smiles(locants: str) -> str:
    """The canonical SMILES of the biphenyl with a chlorine at each locant.

    Locants may come in any order, parted by commas, hyphens or nothing. None gives biphenyl.

    Raises
    ------
    ValueError
        For a locant that is repeated, or is not one of 2 to 6 and 2' to 6'.

    Examples
    --------
    >>> pcb_smiles("4,4'")
    'Clc1ccc(-c2ccc(Cl)cc2)cc1'
    >>> pcb_smiles("2',3,4") == pcb_smiles("2-3'-4'")
    True
    """
    text = locants.translate(_PRIMES) if isinstance(locants, str) else "?"
    if not re.fullmatch(r"([2-6]'?|[-, ])*", text):
        raise ValueError(f"invalid locants {locants!r}: each must be one of 2 to 6 or 2' to 6'")
    found = tuple((int(position), prime) for position, prime in re.findall(r"(\d)('?)", text))
    if len(set(found)) < len(found):
        raise ValueError(f"invalid locants {locants!r}: a position is named twice")
    return _smiles(found)


def _flipped(ring: tuple[int, ...]) -> tuple[int, ...]:
    """The same ring, numbered the other way round."""
    return tuple(8 - position for position in reversed(ring))


def _lowest(first: tuple[int, ...], second: tuple[int, ...]) -> _Locants:
    return min(
        tuple(sorted([(p, "") for p in unprimed] + [(p, "'") for p in primed]))
        for major, minor in ((first, second), (second, first))
        if len(major) >= len(minor)
        for unprimed in (major, _flipped(major))
        for primed in (minor, _flipped(minor))
    )


def _smiles(locants: _Locants) -> str:
    def ring(prime: str) -> str:
        atoms = ["c(Cl)" if (position, prime) in locants else "c" for position in _POSITIONS]
        return "c1" + "".join(atoms[:-1]) + atoms[-1].replace("c", "c1")

    primed = ring("'").replace("1", "2")
    return canonical_smiles(ring("").replace("c1", f"c1(-{primed})", 1))
