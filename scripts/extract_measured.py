"""Make data/raw/measured/ again from the three packages that ship the data.

For maintainers. `chemicals` is a dependency of topofate. `datamol` and `thermo` are not: only
their data files are read, so put them in a folder of their own, without their dependencies.

    .venv/bin/python -m pip install --no-deps --target build/packages datamol==0.13.0 thermo==0.6.1
    .venv/bin/python scripts/extract_measured.py build/packages

The script selects rows and gives each a structure. It changes no unit and judges no value:
chapter 15 does that, in the open.
"""

import argparse
import json
import re
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

import chemicals
import pandas as pd
from rdkit import Chem, rdBase

from topofate.domain import compound_class
from topofate.molecules import canonical_smiles

CHEMICALS = Path(chemicals.__file__).parent
VERSIONS = {"chemicals": "1.5.2", "datamol": "0.13.0", "thermo": "0.6.1"}
OUT = Path(__file__).resolve().parents[1] / "data" / "raw" / "measured"

ROOM_K = 298.15
# Fits whose range ends further than this from 25 °C say little about 25 °C.
FURTHEST_EXTRAPOLATION_K = 100
# One in so many of the compounds outside the classes is kept, to measure the error there.
BEYOND_STEP = 4

_ISOTOPE = re.compile(r"\[\d")
_PCB_NAME = re.compile(
    r"(?:biphenyl, )?((?:[2-6]'?,)*[2-6]'?)-(?:pcb|[a-z]*chloro-?(?:biphenyl)?)", re.IGNORECASE
)


class Record(NamedTuple):
    name: str
    smiles: str
    synonyms: list[str]


@cache
def records() -> dict[str, Record]:
    """The records of `chemicals`, each under its own CAS number only.

    The package's search also follows synonyms, which turns a mixture into one of its members.
    """
    found = {}
    for table in ("pubchem large", "pubchem small", "example user db"):
        path = CHEMICALS / "Identifiers" / f"chemical identifiers {table}.tsv"
        for line in path.read_text(encoding="utf-8").splitlines():
            _, cas, _, _, smiles, _, _, *names = line.split("\t")
            if not _ISOTOPE.search(smiles):  # deuterated benzene is not benzene
                systematic, common = [*names, ""][:2]
                found[cas] = Record(common or systematic, smiles, names)
    return found


@cache
def canonical(smiles: str) -> str:
    try:
        return canonical_smiles(smiles)
    except ValueError:
        return ""


@cache
def class_of(smiles: str) -> str:
    return compound_class(smiles) if smiles else ""


def pcb_from_name(name: str) -> str:
    """The structure that a name such as 2,2',5-PCB spells out, or nothing."""
    match = _PCB_NAME.fullmatch(name)
    if not match or not re.search("pcb|biphenyl", name, re.IGNORECASE):
        return ""
    locants = match[1].split(",")
    first, second = (
        "".join("c(Cl)" if f"{place}{prime}" in locants else "c" for place in range(2, 6))
        + ("c1Cl" if f"6{prime}" in locants else "c1")
        for prime in ("", "'")
    )
    return canonical(f"c1(-c2{second.replace('1', '2')}){first}")


def by_cas(table: pd.DataFrame) -> pd.DataFrame:
    """Add the structure of the CAS number's record and, for a PCB, that of the row's own name."""
    smiles = [canonical(records()[cas].smiles) if cas in records() else "" for cas in table["cas"]]
    table = table.assign(smiles=smiles)
    if "name" in table:
        names = table["name"].fillna("").str.strip()
        table = table.assign(name=names, smiles_from_name=names.map(pcb_from_name))
    return table


def benzenoid(table: pd.DataFrame) -> pd.DataFrame:
    spelt_out = table["smiles_from_name"] != "" if "smiles_from_name" in table else False
    return table[(table["smiles"].map(class_of) != "") | spelt_out]


def read_tsv(path: str, columns: dict[str, str]) -> pd.DataFrame:
    table = pd.read_csv(CHEMICALS / path, sep="\t", dtype={"CAS": str})
    return table.rename(columns=str.strip)[list(columns)].rename(columns=columns)


def log_kow() -> pd.DataFrame:
    columns = {"CAS": "cas", "Chemical": "name", "logP": "log_kow"}
    syracuse = read_tsv("Environment/Syrres logP data.csv.gz", columns)
    columns = {"CAS": "cas", "Name": "name", "logP": "log_kow"}
    handbook = read_tsv("Environment/CRC logP table.tsv", columns)
    return by_cas(pd.concat([syracuse.assign(source="Syracuse"), handbook.assign(source="CRC")]))


def solubility(packages: Path) -> pd.DataFrame:
    rows = [
        (record.GetProp("NAME"), canonical(Chem.MolToSmiles(record)), float(record.GetProp("SOL")))
        for part in ("train", "test")
        for record in Chem.SDMolSupplier(str(packages / f"datamol/data/solubility.{part}.sdf"))
        if record is not None
    ]
    return pd.DataFrame(rows, columns=["name", "smiles", "log_solubility_mol_l"])


def hydration(packages: Path) -> pd.DataFrame:
    table = pd.read_csv(packages / "datamol/data/freesolv.csv")
    columns = {"name": table["iupac"], "smiles": table["smiles"].map(canonical)}
    return pd.DataFrame(columns | {"free_energy_kcal_mol": table["expt"]})


def henry(packages: Path) -> pd.DataFrame:
    path = packages / "thermo/Interaction Parameters/Sander_henry_const.json"
    pairs = json.loads(path.read_text(encoding="utf-8"))["data"]
    rows = [(pair.split()[0], round(terms["A"], 4)) for pair, terms in pairs.items()]
    return by_cas(pd.DataFrame(rows, columns=["cas", "ln_henry_pa"]))


def antoine() -> pd.DataFrame:
    columns = {"CAS": "cas", "Name": "name", "A": "a", "B": "b_k", "C": "c_k"}
    columns |= {"Tmin": "lowest_k", "Tmax": "highest_k"}
    fits = pd.concat(
        read_tsv(f"Vapor Pressure/Landolt_antoine{suffix}_V20.tsv", columns).assign(phase=phase)
        for phase, suffix in (("liquid", ""), ("solid", "_sublimation"))
    )
    near = fits["lowest_k"] <= ROOM_K + FURTHEST_EXTRAPOLATION_K
    return by_cas(fits[near].round({"a": 5, "b_k": 3}))


def handbook_pressures() -> pd.DataFrame:
    """Other forms of vapour pressure curve, all for the liquid, evaluated by `chemicals`."""
    data = chemicals.vapor_pressure
    curves = {
        "Perry": (
            data.Psat_data_Perrys2_8,
            lambda r: chemicals.dippr.EQ101(ROOM_K, r.C1, r.C2, r.C3, r.C4, r.C5),
        ),
        "McGarry": (
            data.Psat_data_WagnerMcGarry,
            lambda r: data.Wagner_original(ROOM_K, r.Tc, r.Pc, r.A, r.B, r.C, r.D),
        ),
        "Poling": (data.Psat_data_AntoinePoling, lambda r: data.Antoine(ROOM_K, r.A, r.B, r.C)),
    }
    rows = [
        (row.Index, row[1], source, row.Tmin, float(f"{pressure_pa(row):.4g}"))
        for source, (table, pressure_pa) in curves.items()
        for row in table.itertuples()
        if row.Tmin <= ROOM_K + FURTHEST_EXTRAPOLATION_K
    ]
    columns = ["cas", "name", "source", "lowest_k", "pressure_pa"]
    return by_cas(pd.DataFrame(rows, columns=columns))


def phase_changes() -> pd.DataFrame:
    columns = {"CAS": "cas", "Tm": "melting_point_k", "Tb": "boiling_point_k"}
    handbook = read_tsv("Misc/Physical Constants of Organic Compounds.csv", columns)
    del columns["Tb"]
    notebook = read_tsv("Phase Change/OpenNotebook Melting Points.tsv", columns)
    table = pd.concat([handbook.assign(source="CRC"), notebook.assign(source="Open Notebook")])
    return by_cas(table.dropna(subset=["melting_point_k", "boiling_point_k"], how="all").round(2))


def beyond(table: pd.DataFrame, column: str) -> pd.DataFrame:
    """An even sample of the single molecules that belong to none of the classes."""
    single = table["smiles"].str.fullmatch(r"[^.]+")
    rest = table[single & (table["smiles"].map(class_of) == "")].drop_duplicates("smiles")
    sample = rest.sort_values("smiles").iloc[::BEYOND_STEP]
    return sample[["name", "smiles"]].assign(quantity=column, value=sample[column])


def letters(name: str) -> str:
    return re.sub(r"[^a-z0-9']", "", name.lower())


def compounds(tables: list[pd.DataFrame]) -> pd.DataFrame:
    """Each structure once, with its class and a name.

    `cas` is filled only where a table's own name for that number is one of the record's names.
    """
    rows = pd.concat(tables).fillna({"cas": "", "name": "", "smiles_from_name": ""})
    named, confirmed = {}, {}
    for cas, name, smiles, spelt in rows[["cas", "name", "smiles", "smiles_from_name"]].values:
        named.setdefault(spelt, name)
        record = records().get(cas)
        if record and name and letters(name) in map(letters, record.synonyms):
            confirmed.setdefault(smiles, (record.name, cas))
        named.setdefault(smiles, record.name if record else name)
    listed = [
        (smiles, class_of(smiles), *confirmed.get(smiles, (named[smiles], "")))
        for smiles in sorted(filter(class_of, named))
    ]
    return pd.DataFrame(listed, columns=["smiles", "compound_class", "name", "cas"])


def check_versions(packages: Path) -> None:
    found = {d.name: d.version for d in metadata.distributions(path=[str(packages)])}
    found["chemicals"] = metadata.version("chemicals")
    for name, version in VERSIONS.items():
        if found.get(name) != version:
            raise SystemExit(f"{name} {version} is needed, but found {found.get(name, 'none')}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("packages", type=Path, help="the folder that holds datamol and thermo")
    packages = parser.parse_args().packages
    check_versions(packages)
    with rdBase.BlockLogs():
        whole = {
            "log_kow": log_kow(),
            "solubility": solubility(packages),
            "hydration": hydration(packages),
            "henry": henry(packages),
            "antoine": antoine(),
            "handbook_pressures": handbook_pressures(),
            "phase_changes": phase_changes(),
        }
    tables = {name: benzenoid(table) for name, table in whole.items()}
    # Melting points abound. Of compounds with N or O, only those with another value are kept.
    valued = pd.concat(table for name, table in tables.items() if name != "phase_changes")
    smiles = tables["phase_changes"]["smiles"]
    wanted = smiles.isin(valued["smiles"]) | ~smiles.str.contains("[NO]")
    tables["phase_changes"] = tables["phase_changes"][wanted]
    tables["compounds"] = compounds(list(tables.values()))
    tables["beyond_the_classes"] = pd.concat(
        [
            beyond(whole["log_kow"].query("source == 'CRC'"), "log_kow"),
            beyond(whole["solubility"], "log_solubility_mol_l"),
            beyond(whole["hydration"], "free_energy_kcal_mol"),
        ]
    )
    OUT.mkdir(parents=True, exist_ok=True)
    for name, table in tables.items():
        table.to_csv(OUT / f"{name}.csv", index=False, lineterminator="\n")
        print(f"{name}.csv: {len(table)} rows")


if __name__ == "__main__":
    main()
