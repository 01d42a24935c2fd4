"""Time `topofate screen` on distinct aromatics, beside RDKit parsing them and computing χ0-χ2."""

import argparse
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from rdkit import Chem
from rdkit.Chem import rdMolDescriptors

# Each {} is a place for a substituent: benzene, naphthalene, biphenyl and phenanthrene.
SKELETONS = (
    "c1{}c{}c{}c{}c{}c1{}",
    "c1{}c{}c{}c2c{}c{}c{}c{}c2c1{}",
    "c1{}c{}c{}c{}c{}c1-c1c{}c{}c{}c{}c1{}",
    "c1{}c{}c{}c2c(c1{})c{}c{}c1c{}c{}c{}c{}c12",
)
GROUPS = ("F", "Cl", "Cl", "Br", "C", "CC", "O", "OC", "N", "[N+](=O)[O-]")
HALF_LIVES = ",half_life_air_h,half_life_water_h,half_life_soil_h,half_life_sediment_h"


def aromatics(count: int) -> list[str]:
    """Distinct molecules with one to five substituents, the same in every run."""
    choose, found = random.Random(0), {}
    while len(found) < count:
        skeleton = choose.choice(SKELETONS)
        places = [""] * skeleton.count("{}")
        for place in choose.sample(range(len(places)), choose.randint(1, 5)):
            places[place] = f"({choose.choice(GROUPS)})"
        found[Chem.CanonSmiles(skeleton.format(*places))] = None
    return list(found)


def baseline_s(smiles: list[str]) -> float:
    start = time.perf_counter()
    for text in smiles:
        molecule = Chem.MolFromSmiles(text)
        rdMolDescriptors.CalcChi0v(molecule)
        rdMolDescriptors.CalcChi1v(molecule)
        rdMolDescriptors.CalcChi2v(molecule)
    return time.perf_counter() - start


def command(lines: list[str], *options: str) -> tuple[float, str]:
    """The seconds of a whole command, from start-up to the written file, and what it used."""
    with tempfile.TemporaryDirectory() as folder:
        source, out = Path(folder, "list.csv"), Path(folder, "out.csv")
        source.write_text("\n".join(lines), encoding="utf-8")
        words = [sys.executable, "-m", "topofate", "screen", source, "--out", out, *options]
        start = time.perf_counter()
        process = subprocess.Popen(words, cwd=folder, stderr=subprocess.PIPE, encoding="utf-8")
        summary = process.stderr.read()
        _, status, usage = os.wait4(process.pid, 0)
        elapsed_s = time.perf_counter() - start
    if status or f"{len(lines) - 1:,} of {len(lines) - 1:,} rows have a result" not in summary:
        sys.exit(f"not every row was screened:\n{summary}")
    peak_mb = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    cpu_s = usage.ru_utime + usage.ru_stime
    return elapsed_s, f"{cpu_s:.1f} s of CPU in all, {peak_mb:.0f} MB in the largest process"


def main(count: int) -> None:
    many = aromatics(10 * count)
    few = many[::10]  # spread out, since the small molecules are used up first
    # In turns, so that a slow spell of the machine meets both.
    rounds = [(baseline_s(few), command(["smiles", *few])) for _ in range(5)]
    rdkit_s = statistics.median(seconds for seconds, _ in rounds)
    few_s, few_used = statistics.median_low(screened for _, screened in rounds)
    ratios = [screened[0] / seconds for seconds, screened in rounds]
    print(f"RDKit parsing {count:,} distinct aromatics and computing chi 0-2: {rdkit_s:.1f} s")
    print(f"Screening them: {few_s:.1f} s ({few_s / rdkit_s:.1f} times as long), {few_used}")
    print(f"Round by round, {min(ratios):.1f} to {max(ratios):.1f} times as long")
    rows = [f"{smiles},100,1000,2000,8000" for smiles in few]
    three_s, three_used = command([f"smiles{HALF_LIVES}", *rows], "--level", "3")
    print(f"The same at Level III: {three_s:.1f} s, {three_used}")
    many_s, many_used = command(["smiles", *many])
    print(f"Ten times the rows: {many_s:.1f} s ({many_s / few_s:.1f} times), {many_used}")
    for what, lines in {
        "a SMILES": ["smiles", "Oc1ccc(Cl)cc1Br"],
        "a name in our table": ["name", "hexachlorobenzene"],
        "a name from `chemicals`": ["name", "caffeine"],
    }.items():
        start_s = statistics.median(command(lines)[0] for _ in range(5))
        print(f"One molecule from a cold start, {what}: {start_s:.1f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=10_000, help="molecules in the shorter list")
    main(parser.parse_args().count)
