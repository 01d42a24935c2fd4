"""From a user's list of chemicals to their properties and fate."""

from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from tqdm import tqdm

from topofate import user_columns as columns
from topofate.batches import ROWS_AT_ONCE, Batch, screen_batches
from topofate.best_values import MEASURED, USER, Columns
from topofate.environment_files import load_environment
from topofate.environments import Environment
from topofate.model import SOURCES
from topofate.names import name_of
from topofate.problems import Problems
from topofate.scenarios import Scenario
from topofate.user_columns import ENDS, HALF_LIVES, INDICES, MELTING_POINT, MOLAR_MASS, PROPERTIES
from topofate.user_lists import Chemicals, read_list
from topofate.user_values import UserValues, read_values

DEFAULT_EMISSION_KG_H = (1000.0, 1000.0, 1000.0)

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
        A file is a path or an open file.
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
    return screen_table(read_list(chemicals, encoding), scenario, predict_only, progress)


def screen_table(
    table: pd.DataFrame, scenario: Scenario, predict_only: bool, progress: bool, workers: int = 1
) -> pd.DataFrame:
    """Do the work of :func:`screen` on a table from `read_list`, in so many processes."""
    problems = Problems(len(table))
    values = read_values(table, _OUR_SOURCES, problems)
    texts = [table[c].tolist() if c in table else [""] * len(table) for c in columns.IDENTITY]
    parts = [slice(at, at + ROWS_AT_ONCE) for at in range(0, len(table), ROWS_AT_ONCE)]
    batches = (
        Batch(
            list(zip(*(text[rows] for text in texts), strict=True)),
            {header: numbers[rows] for header, numbers in values.numbers.items()},
            scenario,
            predict_only,
            problems.of(rows),
        )
        for rows in parts
    )
    results = _empty_results(len(table), scenario)
    bar = _Bar(total=len(table), unit=" rows", desc="Screening", leave=False, disable=not progress)
    with bar, closing(screen_batches(batches, workers)) as screened:
        for rows, (found, theirs) in zip(parts, screened, strict=True):
            problems.replace(rows, theirs)
            for name, cells in found.items():
                results[name][rows][~theirs.failed] = cells
            bar.update(len(theirs.failed))
    _keep_users_numbers(results, values, problems)
    _report_edits(results, values, problems)
    return _assembled(table, values, results | {"problem": np.array(problems.texts, object)})


class _Bar(tqdm):  # type: ignore[misc]
    monitor_interval = 0  # no thread, as a process with threads cannot safely start others


def _empty_results(count: int, scenario: Scenario) -> Columns:
    fate = [name + end for name in scenario.results for end in ENDS]
    names = ["canonical_smiles", MOLAR_MASS, *INDICES, *_PROPERTY_COLUMNS, *_USER_ONLY, "in_domain"]
    return {
        name: np.full(count, "", dtype=object)
        if name.endswith(("_smiles", "_source"))
        else np.full(count, False if name == "in_domain" else np.nan)
        for name in (*names, *fate)
    }


def _keep_users_numbers(results: Columns, values: UserValues, problems: Problems) -> None:
    """A row without a result still shows what the user gave."""
    for name in results.keys() & values.numbers.keys():
        kept = problems.failed & ~np.isnan(values.numbers[name])
        results[name][kept] = values.numbers[name][kept]
        if name in PROPERTIES:
            results[f"{name}_source"][kept] = USER


def _report_edits(results: Columns, values: UserValues, problems: Problems) -> None:
    """Say so if a value was passed over for its `_source`, though it may be the user's own."""
    for name, (value, low, high) in values.earlier.items():
        # If our interval has moved too, the value came from other inputs or another release.
        moved = np.fmax(abs(low - results[f"{name}_low"]), abs(high - results[f"{name}_high"]))
        suspect = ~(moved > 0.01) | values.foreign.get(name, False)
        lost = np.isnan(results[name]) & ~np.isnan(value)
        for row in np.flatnonzero(((abs(value - results[name]) > 0.01) | lost) & suspect):
            if problems.failed[row] and not np.isnan(low[row]):
                continue  # an earlier result, in a row that now lacks something else
            report = problems.fault if problems.failed[row] else problems.doubt
            advice = f"set {name}_source to {USER} if it is yours"
            report(row, f"{name} = {value[row]:g} was not used; {advice}")


def _assembled(table: pd.DataFrame, values: UserValues, results: Columns) -> pd.DataFrame:
    """The user's columns, with the gaps in name and smiles filled, and then the results."""
    structures = results["canonical_smiles"]
    kept: dict[Any, Any] = {
        "name": [typed or name_of(s) for typed, s in zip(table["name"], structures, strict=True)],
        **({"cas": table["cas"].array} if "cas" in table else {}),
        "smiles": [typed or s for typed, s in zip(table["smiles"], structures, strict=True)],
    }
    ours = {*kept, *results, *columns.RESULTS, *(columns.SET_ASIDE + h for h in values.numbers)}
    for header in table.columns:
        if header not in ours:
            kept[header] = values.numbers.get(header, table[header].array)
    set_aside = values.credits | values.unread
    kept |= {columns.SET_ASIDE + header: cells for header, cells in set_aside.items()}
    return pd.DataFrame(kept | results, index=table.index, copy=False)
