"""Screen a few hundred rows at a time, in this process or in several."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Generator, Iterable
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from dataclasses import dataclass

import numpy as np

from topofate.best_values import MEASURED, Columns, best_values
from topofate.checks import Floats
from topofate.molecules import molar_mass_g_mol
from topofate.problems import Problems
from topofate.relations import HENRY, KOC, LOG_LITRES_PER_M3, PRESSURE, SOLUBILITY
from topofate.scenarios import Scenario
from topofate.structures import Identity, identify
from topofate.user_columns import HALF_LIVES, MELTING_POINT, MOLAR_MASS
from topofate.user_numbers import EMPTY
from topofate.user_values import in_our_units

ROWS_AT_ONCE = 250

_MOLAR_MASS_AGREEMENT = 0.01
_LOG_GAP = 0.5  # a factor of three


@dataclass(frozen=True)
class Batch:
    """Some rows of a list, with all that is needed to screen them."""

    #: The name, CAS number and SMILES of each row.
    texts: list[tuple[str, ...]]
    #: The user's numbers, by header.
    numbers: dict[str, Floats]
    scenario: Scenario
    predict_only: bool
    #: What is known against the rows already. Screening adds to it.
    problems: Problems


def screen_batch(batch: Batch) -> tuple[Columns, Problems]:
    """The columns of the rows that have a result, and the problems of all rows."""
    identities = [identify(*("" if c in EMPTY else c for c in row)) for row in batch.texts]
    found = _properties(batch, identities)
    _check_needs(identities, found, batch.scenario, batch.problems)
    found = {name: cells[~batch.problems.failed] for name, cells in found.items()}
    return found | batch.scenario.run(found), batch.problems


def screen_batches(
    batches: Iterable[Batch], workers: int
) -> Generator[tuple[Columns, Problems], None, None]:
    """Screen each batch in turn. The number of processes changes no result."""
    if workers == 1:
        yield from map(screen_batch, batches)
        return
    pool = ProcessPoolExecutor(workers, initializer=_follow_parent)
    try:
        yield from pool.map(screen_batch, batches)
    except BrokenExecutor:
        raise OSError("a worker process was ended, perhaps for lack of memory") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent process, and end if it is killed."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def _properties(batch: Batch, identities: list[Identity]) -> Columns:
    problems = batch.problems
    masses = np.round([molar_mass_g_mol(i.molecule) if i.smiles else np.nan for i in identities], 3)
    given = in_our_units(batch.numbers, masses, problems)
    for row, identity in enumerate(identities):
        if identity.fault:
            problems.fault(row, identity.fault)
        for doubt in identity.doubts:
            problems.doubt(row, doubt)
    stated = given[MOLAR_MASS]
    for at in np.flatnonzero(abs(stated - masses) > _MOLAR_MASS_AGREEMENT * masses):
        doubt = f"the molar mass is {stated[at]:g}, but that of the structure is {masses[at]:.2f}"
        problems.doubt(at, doubt)

    usable = {name: np.where(problems.failed, np.nan, given[name]) for name in given}
    found = given | best_values(identities, usable, batch.predict_only)
    implied = given[PRESSURE] - given[SOLUBILITY] - LOG_LITRES_PER_M3
    overruled = (found[f"{HENRY}_source"] == MEASURED) & (abs(implied - found[HENRY]) > _LOG_GAP)
    for at in np.flatnonzero(overruled):
        doubt = f"your vapour pressure and solubility give {HENRY} = {implied[at]:.2f}"
        problems.doubt(at, f"{doubt}, but the shares follow from the measured one")
    found[MOLAR_MASS] = np.where(np.isnan(stated), masses, stated)
    found["canonical_smiles"] = np.array([identity.smiles for identity in identities], object)
    verdicts = zip(found.pop("domain_reason"), found.pop("warning"), strict=True)
    for row, (reason, warning) in enumerate(verdicts):
        if reason:
            problems.doubt(row, f"outside the model's domain: {reason}")
        if warning:
            problems.doubt(row, warning)
    return found


def _check_needs(
    identities: list[Identity], found: Columns, scenario: Scenario, problems: Problems
) -> None:
    """Fault the rows that lack what the scenario needs. Nothing is guessed for them."""
    needs = [name for name in (MOLAR_MASS, *scenario.properties) if name != KOC]  # Kow gives Koc
    for row, identity in enumerate(identities):
        if identity.unidentified and not problems.failed[row]:
            lacking = [name for name in needs if np.isnan(found[name][row])]
            advice = f"; without a structure it needs {', '.join(lacking)}"
            if lacking:
                problems.fault(row, identity.unidentified + advice * (lacking != needs))
    if scenario.level > 1:
        for at in np.flatnonzero(~problems.failed):
            if lacking := [name for name in HALF_LIVES.values() if np.isnan(found[name][at])]:
                problems.fault(at, f"Level {'I' * scenario.level} needs {', '.join(lacking)}")
    if scenario.level == 3:
        for at in np.flatnonzero(np.isnan(found[MELTING_POINT])):
            problems.doubt(at, f"no {MELTING_POINT} is given, so it was taken as a liquid")
