"""From a name or CAS number to a structure, offline and without guessing.

Our own table answers first, then the numbers and locants of PCBs, then the records of the
`chemicals` package. data/raw/names/README.md says how the table was made and checked.
"""

import csv
import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from topofate import paths
from topofate.pcbs import congeners, pcb_smiles
from topofate.problems import quoted

CAS_NUMBER = re.compile(r"(?:CAS[ :]*)?0*(\d{2,7})[-‐‑–−](\d\d)[-‐‑–−](\d)", re.ASCII)

_SPELT_OUT = {"α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "″": "''", '"': "''"}
_PLAIN = str.maketrans(_SPELT_OUT | dict.fromkeys("′’‘´`ʹ", "'"))
# These become capitals, or m-ethoxyphenol would be methoxyphenol once its hyphen is gone.
_POSITION = re.compile(r"\b(?:o|m|p|ortho|meta|para)(?=[-‐‑–, ])")
# Brackets and the space between two words stay: phenyl acetate is not phenylacetate.
_BRACKETS = str.maketrans("[{]}", "(())")
_PUNCTUATION = re.compile(r"(?<=[a-z]{2}[a-z)])([ _])[ _]*(?=[a-z]{3})|[^\w'()]|_")
_NOT_ALPHANUMERIC = bytes(
    code for code in range(256) if not bytes([code]).isalnum() and code != ord("\n")
)

# "Hexachlorobenzene (HCB)" counts if both parts mean one structure.
_TWO_NAMES = re.compile(r"(\S{1,200}(?: \S{1,200}){0,3}) \(([^()]+)\)")

_COUNTS = ("mono", "di", "tri", "tetra", "penta", "hexa", "hepta", "octa", "nona", "deca")
_LOCANTS = rf"(?P<locants>(?:\d'?)+)(?P<count>{'|'.join(_COUNTS)})?"
_PCB_NUMBER = re.compile(r"(?:pcb|cb|bz)(?:no|congener)?(\d{1,4})")
_PCB_LOCANTS = (
    re.compile(rf"{_LOCANTS}(?:chloro(?:11')?[bd]iphenyl|pcb|cbp?)"),
    re.compile(rf"(?:11')?biphenyl{_LOCANTS}chloro"),
)
_NUMBERED_TWO_WAYS = (107, 108, 109, 199, 200, 201)
MIXTURE_WORDS = re.compile(
    r"aroch?lor|clophen a?\d|firemaster|halowax|kanechlor|phenoclor|mixed|mixture|isomers", re.I
)
_SUM = re.compile(r"\b(total|sum)\b|^[Σ∑]|^[omp]-? ?[,+/&] ?[omp]-", re.I)


@dataclass(frozen=True)
class Answer:
    """A structure, if one was found, and anything that the user should know either way."""

    smiles: str = ""
    remark: str = ""


def name_key(name: str) -> str:
    """What is left of a name without letter case, hyphens and commas.

    >>> name_key("Benzo(g,h,i)perylene") == name_key("benzo[ghi]perylene")
    True
    """
    text = name.casefold()
    if not text.isascii() or '"' in text:
        text = unicodedata.normalize("NFKC", text.translate(_PLAIN))
    text = _POSITION.sub(lambda found: found[0][0].upper(), text.translate(_BRACKETS))
    return _PUNCTUATION.sub(lambda found: " " if found[1] else "", text)


def look_up_name(name: str, *, ours_only: bool = False) -> Answer:
    """The structure of a name. An unknown name has no structure and no remark.

    >>> look_up_name("p-Xylene").smiles, look_up_name("xylene").smiles
    ('Cc1ccc(C)cc1', '')
    """
    if CAS_NUMBER.fullmatch(name):
        return look_up_cas(name, ours_only=ours_only)
    key = name_key(name)
    if answer := _ours(key, name) or _pcb(key.replace(" ", ""), name):
        return answer
    if MIXTURE_WORDS.search(name) or _SUM.search(name):
        return Answer(remark=f"{quoted(name)} is a mixture")
    if both := _TWO_NAMES.fullmatch(name):
        first, second = (look_up_name(part, ours_only=ours_only) for part in both.groups())
        if first.smiles and first.smiles == second.smiles:
            return second
    return Answer("" if ours_only or not key else _package_structure(key))


def look_up_cas(text: str, *, ours_only: bool = False) -> Answer:
    """The structure of a CAS number, which may have leading zeros or lack its hyphens.

    >>> look_up_cas("000071-43-2").smiles, look_up_cas("71-43-3").remark
    ('c1ccccc1', "the CAS number '71-43-3' has a wrong check digit")
    """
    bare = re.fullmatch(r"0*(\d{2,7})(\d\d)(\d)(?:\.0)?", text, re.ASCII)
    if not (parts := CAS_NUMBER.fullmatch(text.replace(" ", "")) or bare):
        dated = re.fullmatch(r"\d+([-/.])\d+\1\d{2,4}", text)
        hint = " (a spreadsheet may have turned it into a date)" if dated else ""
        return Answer(remark=f"{quoted(text)} is not a CAS number{hint}")
    digits = reversed(parts[1] + parts[2])
    if sum(place * int(digit) for place, digit in enumerate(digits, 1)) % 10 != int(parts[3]):
        return Answer(remark=f"the CAS number {quoted(text)} has a wrong check digit")
    cas = "-".join(parts.groups())
    return _ours(cas, text) or Answer("" if ours_only else _package_records().get(cas, ("",))[0])


def name_of(canonical_smiles: str) -> str:
    """Our name for a structure. It is empty if we hold none, or if it has stereoisomers."""
    return _own_names().get(canonical_smiles, "")


def _ours(key: str, text: str) -> Answer | None:
    if smiles := _own_structures().get(key):
        return Answer(smiles)
    if reason := _refused().get(key):
        return Answer(remark=f"{quoted(text)} {reason}")
    return None


def _pcb(key: str, name: str) -> Answer | None:
    if numbered := _PCB_NUMBER.fullmatch(key):
        # The key has lost its punctuation, so "PCB 1,2" or "PCB 4/10" must not pass for one number.
        if len(re.findall(r"\d+", name)) > 1 or not 1 <= int(numbered[1]) <= len(congeners()):
            return Answer(remark=f"{quoted(name)} is not one of the congeners PCB-1 to PCB-209")
        pcb = congeners()[int(numbered[1]) - 1]
        doubt = f"PCB-{pcb.number} is numbered in two ways, and was taken as {pcb.locants}"
        return Answer(pcb.smiles, doubt if pcb.number in _NUMBERED_TWO_WAYS else "")
    for pattern in _PCB_LOCANTS:
        if spelt := pattern.fullmatch(key):
            chlorines = len(spelt["locants"].replace("'", ""))
            stated = spelt["count"] or ("mono" if "chloro" in key else None)
            if stated and _COUNTS.index(stated) + 1 != chlorines:
                return Answer(remark=f"{quoted(name)} does not have one locant for each chlorine")
            try:
                return Answer(pcb_smiles(spelt["locants"]))
            except ValueError:
                return Answer(remark=f"{quoted(name)} repeats a locant, or has one outside 2 to 6")
    return None


@cache
def _rows(table: str) -> list[dict[str, str]]:
    path = paths.shipped_root() / "data" / "raw" / "names" / f"{table}.csv"
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _keys(row: dict[str, str]) -> list[str]:
    names = [row["name"], *row["synonyms"].split("|")]
    return [*(name_key(name) for name in names if name), *row["cas"].split()]


@cache
def _own_structures() -> dict[str, str]:
    return {key: row["smiles"] for row in _rows("structures") for key in _keys(row)}


@cache
def _own_names() -> dict[str, str]:
    return {row["smiles"]: row["name"] for row in _rows("structures")}


@cache
def _refused() -> dict[str, str]:
    return {key: row["reason"] for row in _rows("refused") for key in _keys(row)}


def package_rows() -> Iterator[list[str]]:
    """The records of `chemicals`, with the synonyms left unsplit. A CAS number's last one counts.

    The package's search follows synonyms, which turns a mixture into one of its members, and
    indexing them takes seconds. So its tables are read directly.
    """
    spec = find_spec("chemicals")
    folder = Path(spec.origin if spec and spec.origin else "").parent / "Identifiers"
    for table in ("pubchem large", "pubchem small", "example user db"):
        with (folder / f"chemical identifiers {table}.tsv").open(encoding="utf-8") as file:
            yield from (line.rstrip("\n").split("\t", 9) for line in file)


@cache
def _package_records() -> dict[str, tuple[str, str, str, str]]:
    """The SMILES, skeleton's InChIKey and two own names of each record that passed our check."""
    distrusted = {row["cas"] for row in _rows("distrusted")}
    return {r[1]: (r[4], r[6][:14], r[7], r[8]) for r in package_rows() if r[1] not in distrusted}


def _rough_keys(names: Iterable[str]) -> list[bytes]:
    """Many times quicker than `name_key`, to narrow 150,000 names down to a few."""
    return "\n".join(names).lower().encode().translate(None, _NOT_ALPHANUMERIC).split(b"\n")


@cache
def _package_index() -> tuple[NDArray[np.int64], list[tuple[str, str, str, str]]]:
    """The hash of the rough key of each record's two names, and the records."""
    records = [*_package_records().values()]
    keys = _rough_keys(name for record in records for name in record[2:])
    return np.fromiter(map(hash, keys), np.int64).reshape(-1, 2), records


def _package_structure(key: str) -> str:
    """The structure of the records with this name of their own, unless they disagree."""
    hashes, everything = _package_index()
    places = np.flatnonzero(hashes == hash(_rough_keys([key])[0])) // 2
    records = [everything[place] for place in places]
    # The common name comes first, since a radical's record has its parent's systematic name.
    for place in (3, 2):
        if found := {record[1]: record[0] for record in records if name_key(record[place]) == key}:
            return found.popitem()[1] if len(found) == 1 else ""
    return ""
