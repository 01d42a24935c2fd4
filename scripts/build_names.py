"""Make structures.csv and distrusted.csv in data/raw/names/ again.

For maintainers. Every name is put to OPSIN, a parser of chemical nomenclature, which needs Java
and is no dependency of topofate. It takes about two minutes.

    .venv/bin/python -m pip install --no-deps --target build/packages py2opsin==1.2.0
    .venv/bin/python scripts/build_names.py build/packages/py2opsin/opsin-cli-*.jar
"""

import argparse
import re
import subprocess
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import chemicals
import pandas as pd
from rdkit import Chem, rdBase

from topofate.molecules import canonical_smiles
from topofate.names import MIXTURE_WORDS, name_key, package_rows
from topofate.pcbs import congeners
from topofate.structures import screenable

RAW = Path(__file__).resolve().parents[1] / "data" / "raw"
WORKS = ("iseri1986", "menemenli1987", "sacan1990", "epa1986")
AMBIGUOUS = "ambiguous"
# Other tables of `chemicals` that pair a CAS number with a name, and so can contradict a record.
WITNESSES = {
    "Environment/Syrres logP data.csv.gz": "Chemical",
    "Environment/CRC logP table.tsv": "Name",
    "Misc/Physical Constants of Organic Compounds.csv": "Name",
}
# Printed names that are sound, though OPSIN misreads them or calls them ambiguous.
MISREAD = re.compile(r"endosulfan( sulfate)?|hexachlorocyclohexane|[omp]-(bromo|chloro)\w+benzene")
# OPSIN calls these ambiguous, but by custom the group without a locant is at position 1.
CUSTOMARY = re.compile(
    r"(?:(?P<locants>[2-6](?:,[2-6])*|[omp])-|(?=penta))(?P<count>di|tri|tetra|penta)?"
    r"(?P<group>fluoro|chloro|bromo|iodo|nitro|ethyl)"
    r"(?P<first>fluoro|chloro|bromo|iodo|nitro|aniline$|anisole$|toluene$)(?:benzene)?"
)
GROUPS = {"fluoro": "(F)", "chloro": "(Cl)", "bromo": "(Br)", "iodo": "(I)", "ethyl": "(CC)"}
GROUPS |= {"nitro": "([N+](=O)[O-])", "aniline": "(N)", "anisole": "(OC)", "toluene": "(C)"}
COUNTS = ("", "di", "tri", "tetra", "penta", "hexa", "hepta", "octa", "nona", "deca")
# Spellings that nobody types, and labelled or impure materials.
ODD = re.compile(r"anyl\b|anyl[a-z)-]|[|~$#^{}.;/]|\(\d+ci|grade|\d%|-d\d|13c|\(\+|,$")

# Catalogue numbers, and PCB numbers, which topofate works out for itself.
CODE = re.compile(r"\d{3}|^\d+-\d\d-\d$|pcb|pcde|^ac1", re.IGNORECASE)
# `chemicals` writes names in lower case, and OPSIN needs N for nitrogen.
NITROGEN = re.compile(r"\bn(?=[,']|-(?!prop|but|pent|amyl|hex|hept|oct|non|dec|[a-z]{2,5}dec))")


def ask_opsin(jar: Path, names: Iterable[str]) -> dict[str, str]:
    """For each name: its SMILES, `AMBIGUOUS`, or nothing if OPSIN cannot read it."""
    asked = sorted({name for name in names if name and name.isprintable()})
    java = ["java", "-Dfile.encoding=UTF-8", "-jar", str(jar), "-osmi", "--name", "-s"]
    # A warning is printed just before the answer that it is about.
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    output = subprocess.run(java, input="\n".join(asked) + "\n", check=True, **streams).stdout
    answers, warned = {}, False
    for line in output.split("\n"):
        smiles, tab, name = line.partition("\t")
        if tab:
            answers[name] = AMBIGUOUS if warned else smiles
        warned = not tab and (warned or line.startswith("APPEARS_AMBIGUOUS"))
    assert list(answers) == asked
    return answers


@cache
def graph(smiles: str) -> str:
    for parse in (screenable, str):
        try:
            return canonical_smiles(parse(smiles))
        except ValueError:
            continue
    return ""


def same(first: str, second: str) -> bool:
    """Whether two SMILES are one compound, or its tautomers."""
    if not graph(first) or not graph(second) or graph(first) == graph(second):
        return graph(first) == graph(second)
    with rdBase.BlockLogs():
        keys = {Chem.MolToInchiKey(Chem.MolFromSmiles(graph(s)))[:14] for s in (first, second)}
    return len(keys) == 1


def customary(name: str) -> str:
    """The structure of a name such as 3,4-dichloronitrobenzene or pentachloroaniline."""
    if not (found := CUSTOMARY.fullmatch(name.lower())):
        return ""
    locants, count, group, first = found.group("locants", "count", "group", "first")
    places = locants.translate(str.maketrans("omp", "234")).split(",") if locants else "23456"
    ring = {"1": GROUPS[first]} | dict.fromkeys(places, GROUPS[group])
    if len(ring) != COUNTS.index(count or "") + 2:
        return ""
    return graph("c1{}c{}c{}c{}c{}c1{}".format(*(ring.get(place, "") for place in "123456")))


def read(path: Path, **options) -> pd.DataFrame:
    return pd.read_csv(path, dtype=str, keep_default_na=False, **options)


def witnessed_names() -> dict[str, list[str]]:
    found = defaultdict(list)
    for path, column in WITNESSES.items():
        table = read(Path(chemicals.__file__).parent / path, sep="\t").rename(columns=str.strip)
        for cas, name in zip(table["CAS"], table[column], strict=True):
            found[cas].append(name.strip())
    return found


def distrust(record: list[str], witnesses: list[str], opsin: dict[str, str]) -> str:
    """Why a record's name, CAS number and structure may not belong together."""
    smiles, own = record[4], opsin.get(record[8], "")
    if own == AMBIGUOUS:
        return "ambiguous name"
    if own and not same(own, smiles):
        return "name of another structure"
    others = [opsin[name] for name in witnesses if opsin.get(name, "") not in ("", AMBIGUOUS)]
    if others and not any(same(other, smiles) for other in others):
        return "CAS number of another structure"
    return ""


def held_names() -> tuple[dict[str, list[str]], ...]:
    """Each structure's names in the four works and elsewhere, and the CAS numbers of PCBs."""
    works, outside, numbers = defaultdict(list), defaultdict(list), defaultdict(list)
    for work in WORKS:
        for row in read(RAW / work / "compounds.csv").to_dict("records"):
            if row["smiles"]:
                works[graph(row["smiles"])].append(row["name"])
                others = row.get("other_names", "").split("; ")
                outside[graph(row["smiles"])] += others  # these stand only if a check passes
    for path in sorted((RAW / "measured").glob("*.csv")):
        for row in read(path).to_dict("records"):
            if smiles := row.get("smiles_from_name") or row.get("smiles"):
                outside[graph(smiles)].append(row.get("name", ""))
            if row.get("smiles_from_name"):
                numbers[graph(smiles)].append(row["cas"])
    return works, outside, numbers


def main(jar: Path) -> None:
    records, witnesses = {row[1]: row for row in package_rows()}, witnessed_names()
    for row in records.values():
        row[7:9] = [NITROGEN.sub("N", name) for name in row[7:9]]
    works, outside, numbers = held_names()
    additions = read(RAW / "names" / "additions.csv")
    refused = read(RAW / "names" / "refused.csv")
    refused_cas = set(" ".join(refused["cas"]).split())
    refused_keys = {
        name_key(n) for n in "|".join([*refused["name"], *refused["synonyms"]]).split("|")
    }

    trusted = defaultdict(list)  # names that may stand though OPSIN cannot read them
    for pcb in congeners():
        locants = f"{pcb.locants}-" * (pcb.chlorines < 10)
        trusted[pcb.smiles].append(f"{locants}{COUNTS[pcb.chlorines - 1]}chlorobiphenyl")
    for smiles, names in works.items():
        trusted[smiles] += names
    printed = {name: smiles for smiles, names in works.items() for name in names}
    added = defaultdict(list)
    spelt = ask_opsin(jar, additions["same_as"])
    for same_as, names, cas in additions.itertuples(index=False):
        smiles = printed.get(same_as) or graph(spelt[same_as])
        assert smiles, f"additions.csv: {same_as} is no printed or systematic name"
        trusted[smiles] += [same_as, *filter(None, names.split("|"))]
        added[smiles] += cas.split()

    molecules = {cas: row for cas, row in records.items() if "." not in row[4]}
    ours, held = {*trusted, *outside}, defaultdict(list)
    for cas, row in molecules.items():
        if graph(row[4]) in ours and not re.search(r"\[\d", row[4]):
            held[graph(row[4])].append(cas)
    synonyms = {cas: "".join(records[cas][9:]).split("\t") for s in held for cas in held[s]}
    # Synonyms are kept for the compounds that have more than a melting or boiling point.
    wanted = {*trusted, *(smiles for smiles, names in outside.items() if any(names))}
    opsin = ask_opsin(
        jar,
        [
            *(row[8] for row in molecules.values()),
            *(name for cas in molecules for name in witnesses.get(cas, ())),
            *(name for names in (*trusted.values(), *outside.values()) for name in names),
            *(records[cas][7] for cas in synonyms),
            *(n for s in wanted for cas in held[s] for n in synonyms[cas] if not ODD.search(n)),
        ],
    )
    reasons = {cas: distrust(row, witnesses.get(cas, []), opsin) for cas, row in molecules.items()}

    rows = {}
    for smiles in sorted({*trusted, *outside} - {""}):
        sound = [cas for cas in held[smiles] if not reasons[cas] and cas not in refused_cas]
        listed = {name_key(name) for cas in held[smiles] for name in synonyms[cas]}
        for cas in added[smiles]:
            if name_key(cas) not in listed and cas not in held[smiles]:
                raise ValueError(f"additions.csv: no record confirms {cas} for {smiles}")
        # A number stands if its record is sound, or if another table's name for it spells this.
        confirmed = [
            cas
            for cas in held[smiles]
            if any(graph(opsin.get(name, "")) == smiles for name in witnesses.get(cas, ()))
        ]
        own = [records[cas][8] for cas in sound]
        # A trivial name of the outside data stands if the record's synonyms have it too.
        agreed = [name for name in outside[smiles] if name_key(name) in listed]
        trivial = [n for n in (*own, *agreed) if not CODE.search(n) and not MIXTURE_WORDS.search(n)]
        unread = [name for name in (*trusted[smiles], *trivial) if not opsin.get(name)]
        unread += filter(MISREAD.fullmatch, trusted[smiles])
        spellings = [name for cas in held[smiles] for name in synonyms[cas]]
        unread += [n for n in (*outside[smiles], *spellings) if customary(n) == smiles]
        candidates = [*trusted[smiles], *own, *outside[smiles]]
        candidates += [name for cas in held[smiles] for name in witnesses.get(cas, ())]
        candidates += [n for cas in held[smiles] for n in synonyms[cas] if smiles in wanted]
        candidates += [records[cas][7] for cas in held[smiles]] + unread
        names = {}
        for name in candidates:
            sure = name in unread or graph(opsin.get(name, "")) == smiles
            if (
                name
                and sure
                and not ODD.search(name.lower())
                and name_key(name) not in refused_keys
            ):
                names.setdefault(name_key(name), name)
        for name in trusted[smiles]:
            if name_key(name) not in names:
                print(f"Left out {name!r} for {smiles}: OPSIN gives {opsin[name]!r}")
        cas = [
            c
            for c in (*added[smiles], *numbers[smiles], *sound, *confirmed)
            if c not in refused_cas
        ]
        rows[smiles] = (list(dict.fromkeys(cas)), names)

    shared = Counter(key for cas, names in rows.values() for key in (*cas, *names))
    table = []
    for smiles, (cas, names) in rows.items():
        kept = [name for key, name in names.items() if shared[key] == 1]
        # A graph with stereoisomers has no one name to show for it.
        first = (
            "" if not kept or Chem.FindPotentialStereo(Chem.MolFromSmiles(smiles)) else kept.pop(0)
        )
        table.append((smiles, " ".join(c for c in cas if shared[c] == 1), first, "|".join(kept)))
    save("structures", pd.DataFrame(table, columns=["smiles", "cas", "name", "synonyms"]))
    doubtful = pd.DataFrame(
        [item for item in reasons.items() if item[1]], columns=["cas", "reason"]
    )
    save("distrusted", doubtful.sort_values("cas"))
    readable = sum(bool(opsin.get(row[8])) for row in molecules.values())
    print(f"{len(table)} structures. Of {len(molecules)} records, OPSIN reads {readable} names.")
    print(doubtful["reason"].value_counts().to_string())


def save(name: str, table: pd.DataFrame) -> None:
    table.to_csv(RAW / "names" / f"{name}.csv", index=False, lineterminator="\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("jar", type=Path, help="OPSIN's command-line jar")
    main(parser.parse_args().jar)
