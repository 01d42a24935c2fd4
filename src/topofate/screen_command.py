"""The ``topofate screen`` command. It imports the science only when it runs."""

import argparse
import gc
import io
import os
import secrets
import shutil
import sys
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from topofate.machine import ONE_THREAD, usable_cores

if TYPE_CHECKING:
    import pandas as pd

_PROBLEMS_SHOWN = 5
# Each process loads the model, which takes 300 MB and the time of a thousand rows.
_ROWS_A_WORKER, _MOST_WORKERS = 4000, 4


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.description = (
        "From structure to properties to fate, for a list of chemicals. The list has a column "
        "headed smiles, name or cas, and any measured properties under the names of the output."
    )
    parser.epilog = (
        "The exit status is 0 if any row has a result, 1 if none has, and 2 if the file or an "
        "option cannot be used."
    )
    add = parser.add_argument
    add("file", metavar="FILE", help="a CSV, TSV, .smi or xlsx file, or - for standard input")
    add("--out", type=Path, metavar="FILE.csv", help="write here, not to standard output")
    add("--level", type=int, choices=(1, 2, 3), default=1, help="2 and 3 need half-lives")
    add(
        "--environment",
        default="eqc",
        metavar="NAME|FILE.toml",
        help="eqc (the default), unit-world or your own",
    )
    add(
        "--emission",
        nargs=3,
        type=float,
        metavar=("AIR", "WATER", "SOIL"),
        help="in kg/h, for Levels 2 and 3; 1000 each by default",
    )
    add("--predict-only", action="store_true", help="ignore the measured data that we ship")
    add("--encoding", metavar="NAME", help="such as cp1254, if it is not detected rightly")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    """Screen the file, write the table and summarise it on standard error."""
    if arguments.out:
        _check_destination(arguments.out, [arguments.file, arguments.environment])
    # A long list fills the cores with processes, and for a short one threads only cost time.
    for variable, threads in ONE_THREAD.items():
        os.environ.setdefault(variable, threads)
    gc.set_threshold(100_000)  # descriptors are many small objects, and none is in a cycle
    from topofate.environment_files import load_environment
    from topofate.scenarios import Scenario
    from topofate.screening import DEFAULT_EMISSION_KG_H, screen_table
    from topofate.user_files import InputWarning
    from topofate.user_lists import read_list
    from topofate.user_results import write_csv

    emission_kg_h = arguments.emission or DEFAULT_EMISSION_KG_H
    scenario = Scenario(arguments.level, load_environment(arguments.environment), emission_kg_h)
    if arguments.emission and arguments.level == 1:
        _say("--emission has no effect at Level 1; add --level 2 or --level 3")
    with warnings.catch_warnings(action="always", category=InputWarning):
        warnings.showwarning = lambda message, *_, **__: _say(str(message))
        source = sys.stdin.buffer if arguments.file == "-" else Path(arguments.file)
        listed = read_list(source, arguments.encoding)
        workers = max(1, min(usable_cores(), len(listed) // _ROWS_A_WORKER, _MOST_WORKERS))
        table = screen_table(listed, scenario, arguments.predict_only, sys.stderr.isatty(), workers)
    try:
        with _whole_or_not_at_all(arguments.out) if arguments.out else _standard_output() as file:
            write_csv(table, file)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0 if _summarise(table, arguments) else 1


def _check_destination(out: Path, inputs: list[str]) -> None:
    """Refuse before the work, not after it."""
    for name in inputs:
        if out.is_file() and _is_same_file(out, name):
            raise ValueError(f"--out {out} would overwrite the input {name}; choose another name")
    if out.suffix.lower() in (".xlsx", ".xls", ".ods", ".tsv", ".smi"):
        raise ValueError(f"--out is written as CSV, so name it {out.with_suffix('.csv')}")
    if out.is_dir():
        raise ValueError(f"--out {out} is a folder; name a file")
    if not out.parent.is_dir():
        raise ValueError(f"--out {out}: there is no folder {out.parent}")


def _is_same_file(out: Path, name: str) -> bool:
    try:
        return os.path.samestat(out.stat(), os.stat(sys.stdin.fileno() if name == "-" else name))
    except OSError:
        return False


@contextmanager
def _whole_or_not_at_all(out: Path) -> Iterator[TextIO]:
    if out.exists() and not out.is_file():  # a pipe or device must not be replaced
        with out.open("w", encoding="utf-8", newline="") as stream:
            yield stream
        return
    target = out.resolve()
    draft = target.with_name(f".topofate-{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("x", encoding="utf-8", newline="") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise OSError(f"cannot write {out}: {error.strerror or error}") from None
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def _standard_output() -> Iterator[TextIO]:
    if isinstance(sys.stdout, io.TextIOWrapper):  # UTF-8 in any locale
        sys.stdout.reconfigure(encoding="utf-8", newline="")
    yield sys.stdout
    sys.stdout.flush()


def _summarise(table: "pd.DataFrame", arguments: argparse.Namespace) -> int:
    """Say how it went, and return the number of rows that have a result."""
    from topofate.problems import NO_RESULT

    problems = table["problem"].tolist()
    failed = sum(problem.startswith(NO_RESULT) for problem in problems)
    done, warned = len(table) - failed, sum(map(bool, problems)) - failed
    _say(
        f"Level {arguments.level} in {arguments.environment}: {done:,} of {len(table):,} rows have "
        f"a result, {warned:,} of them with a warning"
        + (f"; written to {arguments.out}" if arguments.out else "")
    )
    counts = Counter(filter(None, problems))
    worst_first = sorted(counts, key=lambda text: (not text.startswith(NO_RESULT), -counts[text]))
    for problem in worst_first[:_PROBLEMS_SHOWN]:
        more = f" and {counts[problem] - 1:,} more" * (counts[problem] > 1)
        print(f"  chemical {problems.index(problem) + 1}{more}: {problem}", file=sys.stderr)
    if len(counts) > _PROBLEMS_SHOWN:
        print("  The column `problem` has the rest.", file=sys.stderr)
    return done


def _say(message: str) -> None:
    print(f"topofate: {message}", file=sys.stderr)
