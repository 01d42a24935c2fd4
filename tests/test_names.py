"""Names and CAS numbers give the right structure, or none."""

from collections import Counter
from pathlib import Path

import pandas as pd
import pytest
from rdkit import Chem

from topofate.datasets import read_processed
from topofate.names import look_up_cas, look_up_name, name_key
from topofate.pcbs import congeners
from topofate.structures import identify

RAW = Path(__file__).resolve().parents[1] / "data" / "raw"
PCB_153 = "Clc1cc(Cl)c(cc1Cl)-c1cc(Cl)c(Cl)cc1Cl"


def table(name):
    return pd.read_csv(RAW / f"{name}.csv", dtype=str, keep_default_na=False)


@pytest.mark.parametrize(
    ("name", "smiles"),
    [
        ("  Benzene", "c1ccccc1"),
        ("Benzene, 1,2-dichloro-", "Clc1ccccc1Cl"),
        ("meta-Xylene", "Cc1cccc(C)c1"),
        ("m-ethoxyphenol", "CCOc1cccc(O)c1"),
        ("phenyl acetate", "CC(=O)Oc1ccccc1"),
        ("3,4-dichloronitrobenzene", "[O-][N+](=O)c1ccc(Cl)c(Cl)c1"),
        ("Hexachlorobenzene (HCB)", "Clc1c(Cl)c(Cl)c(Cl)c(Cl)c1Cl"),
        ("γ-HCH", "ClC1C(Cl)C(Cl)C(Cl)C(Cl)C1Cl"),
        ("pcb 153", PCB_153),
        ("CB-153", PCB_153),
        ("2,4,5,2’,4’,5’-hexachlorobiphenyl", PCB_153),
        ("35065-27-1", PCB_153),
        # These two come from `chemicals`, where three radicals are also called pentane.
        ("Caffeine", "Cn1cnc2c1c(=O)n(C)c(=O)n2C"),
        ("pentane", "CCCCC"),
        ("58-08-2", "Cn1cnc2c1c(=O)n(C)c(=O)n2C"),
    ],
)
def test_a_name_gives_its_structure(name, smiles):
    assert identify(name.strip(), "", "").smiles == Chem.CanonSmiles(smiles)


@pytest.mark.parametrize(
    "name",
    [
        *("xylene", "m,p-Xylene", "Xylenes (total)", "dichlorobenzene", "cresol", "cymene"),
        *("Aroclor 1254", "PCB-1254", "1336-36-3", "toxaphene", "PCP", "benzopyrene", "naphthol"),
        *("PCB-0", "PCB-210", "PCB 4/10", "PCB 138+163", "2,2-dichlorobiphenyl"),
        *("2,4-trichlorobiphenyl", "benzene (toluene)", "benzen e?x", "-"),
    ],
)
def test_an_ambiguous_or_unknown_name_gives_none(name):
    identity = identify(name, "", "")
    assert not identity.smiles
    assert repr(name) in identity.unidentified


@pytest.mark.parametrize("text", ["71-43-2", "000071-43-2", "71432", "71432.0", "71–43–2"])
def test_a_cas_number_as_spreadsheets_keep_it(text):
    assert look_up_cas(text).smiles == "c1ccccc1"


def test_every_pcb_by_number_and_by_locants():
    for pcb in congeners():
        assert look_up_name(f"PCB-{pcb.number}").smiles == pcb.smiles
        assert look_up_name(f"{pcb.locants}-PCB").smiles == pcb.smiles


@pytest.mark.parametrize("work", ["iseri1986", "menemenli1987", "sacan1990", "epa1986"])
def test_every_compound_of_the_works_is_found_by_its_printed_name(work):
    compounds = table(f"{work}/compounds").query("smiles != ''")
    for name, smiles in zip(compounds["name"], compounds["smiles"], strict=True):
        assert look_up_name(name, ours_only=True).smiles == identify("", "", smiles).smiles, name


def test_the_table_has_every_measured_compound_and_contradicts_none():
    assert set(read_processed("measurements")["smiles"]) <= set(table("names/structures")["smiles"])
    held = read_processed("compound_names", keep_default_na=False)
    for name, cas, smiles in held[["name", "cas", "smiles"]].itertuples(index=False):
        assert look_up_name(name, ours_only=True).smiles in ("", smiles), name
        assert look_up_cas(cas, ours_only=True).smiles in ("", smiles), cas


def test_no_name_or_number_has_two_meanings_and_every_check_digit_holds():
    rows = pd.concat([table("names/structures"), table("names/refused")])
    numbers = " ".join(rows["cas"]).split()
    names = [name for name in "|".join([*rows["name"], *rows["synonyms"]]).split("|") if name]
    assert [key for key, n in Counter([*numbers, *map(name_key, names)]).items() if n > 1] == []
    assert [cas for cas in numbers if "check digit" in look_up_cas(cas).remark] == []
