"""From a user's list of chemicals to their properties and fate."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from topofate import user_columns as columns
from topofate.best_values import MEASURED, USER, Columns, Knowledge
from topofate.environment_files import load_environment
from topofate.environments import Environment
from topofate.model import SOURCES
from topofate.molecules import molar_mass_g_mol
from topofate.names import name_of
from topofate.problems import Problems
from topofate.scenarios import Scenario
from topofate.structures import Identity, identify
from topofate.user_columns import ENDS, HALF_LIVES, INDICES, MELTING_POINT, MOLAR_MASS, PROPERTIES
from topofate.user_lists import Chemicals, read_list
from topofate.user_values import UserValues, read_values

DEFAULT_EMISSION_KG_H = (1000.0, 1000.0, 1000.0)

_ROWS_AT_ONCE = 500
_OUR_SOURCES = {source.casefold() for source in (MEASURED, *SOURCES)}
_PROPERTY_COLUMNS = [name + end for name in PROPERTIES for end in (*ENDS, "_source")]
_USER_ONLY = (MELTING_POINT, *HALF_LIVES.values())


def screen(
    chemicals: Chemicals,
    *,
    level: int = 1,
    environment: str | Path | Environment = "eqc",
    emission_kg_h: Sequence[float] = DEFAULT_EMISSION_KG_H,
    predict_only: bool = False,
    seed: int = 0,
    encoding: str | None = None,
    progress: bool = False,
) -> pd.DataFrame:
    """Find the properties of each chemical in a list, and where it ends up.

    Each property is the user's value, or else our measured one, or else a prediction with a 95 %
    interval; `_source` says which. The shares of the mass follow from Henry's constant, Koc and
    Kow by the fugacity model of Mackay et al. (1996), and Monte Carlo carries the intervals into
    a range for each share. docs/screening.md describes every column.

    Parameters
    ----------
    chemicals
        A CSV, TSV, .smi or xlsx file or a DataFrame, with a column ``smiles``, ``name`` or
        ``cas``; or a list of SMILES, names and CAS numbers; or a string with one on each line.
    level
        1, 2 or 3. Levels II and III need the columns ``half_life_air_h``, ``half_life_water_h``,
        ``half_life_soil_h`` and ``half_life_sediment_h``.
    environment
        ``"eqc"``, ``"unit-world"``, a TOML file or an :class:`Environment`.
    emission_kg_h
        The emissions to air, water and soil. Their ratios matter at Level III.
    predict_only
        Ignore the measured data that come with topofate.
    seed
        Of the Monte Carlo draws.
    encoding
        Of a text file, if it is not detected rightly.
    progress
        Show a progress bar on standard error.

    Returns
    -------
    pandas.DataFrame
        One row for each input row, in order, with the user's other columns. `problem` is empty,
        or says why to doubt the row, or starts with ``no result:`` and says why there is none.

    Raises
    ------
    ValueError
        If the whole table or an argument cannot be used. A bad row raises nothing.

    Examples
    --------
    >>> result = screen(["benzene", "PCB-153", "Oc1ccccc1", "xylene"])
    >>> shares = result[["air_percent", "water_percent", "soil_percent"]]
    >>> shares[:3].idxmax(axis="columns").tolist()
    ['air_percent', 'soil_percent', 'water_percent']
    >>> result["problem"][3]
    "no result: 'xylene' is a mixture of isomers; name one"
    """
    world = environment if isinstance(environment, Environment) else load_environment(environment)
    scenario = Scenario(level, world, emission_kg_h, seed)
    table = read_list(chemicals, encoding)
    problems = Problems(len(table))
    values = read_values(table, _OUR_SOURCES, problems)
    knowledge = Knowledge.load(predict_only=predict_only)

    results = _empty_results(len(table), scenario)
    texts = [table[c].tolist() if c in table else [""] * len(table) for c in columns.IDENTITY]
    for rows in _batches(len(table), progress):
        identities = [identify(*row) for row in zip(*(text[rows] for text in texts), strict=True)]
        found = _properties(rows, identities, values, knowledge, problems)
        _check_needs(rows, identities, found, scenario, problems)
        good = ~problems.failed[rows]
        found = {name: cells[good] for name, cells in found.items() if name in results}
        for name, cells in (found | scenario.run(found)).items():
            results[name][rows][good] = cells
    _keep_users_numbers(results, values, problems)
    _report_edits(results, values, problems)
    return _assembled(table, values, results | {"problem": np.array(problems.column(), object)})


def _empty_results(count: int, scenario: Scenario) -> Columns:
    fate = [name + end for name in scenario.results for end in ENDS]
    names = ["canonical_smiles", MOLAR_MASS, *INDICES, *_PROPERTY_COLUMNS, *_USER_ONLY, "in_domain"]
    return {
        name: np.full(count, "", dtype=object)
        if name.endswith(("_smiles", "_source"))
        else np.full(count, False if name == "in_domain" else np.nan)
        for name in (*names, *fate)
    }


def _batches(count: int, progress: bool) -> Iterable[slice]:
    batches = [slice(at, min(at + _ROWS_AT_ONCE, count)) for at in range(0, count, _ROWS_AT_ONCE)]
    if not progress:
        yield from batches
        return
    from tqdm import tqdm

    with tqdm(total=count, unit=" rows", desc="Screening", leave=False) as bar:
        for rows in batches:
            yield rows
            bar.update(rows.stop - rows.start)


def _properties(
    rows: slice,
    identities: list[Identity],
    values: UserValues,
    knowledge: Knowledge,
    problems: Problems,
) -> Columns:
    masses = [molar_mass_g_mol(i.molecule) if i.molecule else np.nan for i in identities]
    of_structure = np.round(masses, 3)
    given = values.in_our_units(rows, of_structure, problems)
    for row, identity in enumerate(identities, rows.start):
        if identity.fault:
            problems.fault(row, identity.fault)
        for doubt in identity.doubts:
            problems.doubt(row, doubt)
    stated = given[MOLAR_MASS]
    for row in np.flatnonzero(abs(stated - of_structure) > 0.01 * of_structure):
        doubt = f"the molar mass is {stated[row]:g}, but that of the structure is {masses[row]:.2f}"
        problems.doubt(rows.start + row, doubt)
    usable = {name: np.where(problems.failed[rows], np.nan, given[name]) for name in given}
    found = given | knowledge.best_values(identities, usable)
    found[MOLAR_MASS] = np.where(np.isnan(stated), of_structure, stated)
    found["canonical_smiles"] = np.array([identity.smiles for identity in identities], object)
    for row, (reason, warning) in enumerate(
        zip(found["domain_reason"], found["warning"], strict=True), rows.start
    ):
        if reason:
            problems.doubt(row, f"outside the model's domain: {reason}")
        if warning:
            problems.doubt(row, warning)
    return found


def _check_needs(
    rows: slice, identities: list[Identity], found: Columns, scenario: Scenario, problems: Problems
) -> None:
    """Fault the rows that lack what the scenario needs. Nothing is guessed for them."""
    for row, identity in enumerate(identities):
        if identity.unidentified and not problems.failed[rows.start + row]:
            needs = (MOLAR_MASS, *(name for name in scenario.properties if name != "log_koc_l_kg"))
            if lacking := [name for name in needs if np.isnan(found[name][row])]:
                tried = len(lacking) < len(needs)
                advice = f"; without a structure it needs {', '.join(lacking)}" if tried else ""
                problems.fault(rows.start + row, identity.unidentified + advice)
    if scenario.level > 1:
        missing = np.isnan([found[name] for name in HALF_LIVES.values()]).T
        for row in np.flatnonzero(missing.any(axis=1) & ~problems.failed[rows]):
            lacking = [
                name for name, gap in zip(HALF_LIVES.values(), missing[row], strict=True) if gap
            ]
            problems.fault(
                rows.start + row, f"Level {'I' * scenario.level} needs {', '.join(lacking)}"
            )
    if scenario.level == 3:
        for row in np.flatnonzero(np.isnan(found[MELTING_POINT])):
            problems.doubt(
                rows.start + row, "no melting_point_c is given, so it was taken as a liquid"
            )


def _keep_users_numbers(results: Columns, values: UserValues, problems: Problems) -> None:
    """A row without a result still shows what the user gave."""
    for name in results.keys() & values.numbers.keys():
        kept = problems.failed & ~np.isnan(values.numbers[name])
        results[name][kept] = values.numbers[name][kept]
        if name in PROPERTIES:
            results[f"{name}_source"][kept] = USER


def _report_edits(results: Columns, values: UserValues, problems: Problems) -> None:
    """Say so if a value of ours was typed over while its `_source` was left as it was."""
    for name, (value, low, high) in values.earlier.items():
        # If the interval has moved too, the value came from other inputs or another release.
        moved = np.fmax(abs(low - results[f"{name}_low"]), abs(high - results[f"{name}_high"]))
        for row in np.flatnonzero((abs(value - results[name]) > 0.01) & ~(moved > 0.01)):
            advice = f"set {name}_source to {USER} if it is yours"
            problems.doubt(row, f"{name} = {value[row]:g} was not used; {advice}")


def _assembled(table: pd.DataFrame, values: UserValues, results: Columns) -> pd.DataFrame:
    """The user's columns, with the gaps in name and smiles filled, and then the results."""
    structures = results["canonical_smiles"]
    kept: dict[Any, Any] = {
        "name": [
            typed or name_of(s) if s else typed
            for typed, s in zip(table["name"], structures, strict=True)
        ],
        **({"cas": table["cas"].array} if "cas" in table else {}),
        "smiles": [typed or s for typed, s in zip(table["smiles"], structures, strict=True)],
    }
    replaced = {
        *kept,
        *results,
        *columns.RESULTS,
        *(f"{columns.SET_ASIDE}{h}" for h in values.numbers),
    }
    for header in table.columns:
        if header not in replaced:
            kept[header] = values.numbers.get(header, table[header].array)
    set_aside = values.credits | values.unread
    kept |= {f"{columns.SET_ASIDE}{header}": cells for header, cells in set_aside.items()}
    return pd.DataFrame(kept | results, index=table.index, copy=False)
