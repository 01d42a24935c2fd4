"""Run the chapters stage by stage, and replace the old results only when all have succeeded."""

import difflib
import os
import re
import signal
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tqdm import tqdm

from topofate import paths
from topofate.kernels import Kernels, read_notebook
from topofate.ledgers import write_ledgers
from topofate.machine import usable_cores
from topofate.parameters import declared_parameters

_MOST_KERNELS = 6


def reproduce(
    root: Path,
    only: Sequence[str] = (),
    parameters: Mapping[str, str] | None = None,
    out: Path | None = None,
) -> Path:
    """Rebuild the results of the compendium at `root`, and return the folder that holds them."""
    notebooks = select_notebooks(root, only)
    values = _checked_parameters(notebooks, parameters or {})
    destination = _destination(root, parameters or {}, out)
    work = root / "build" if destination == root else destination
    executed = work / "executed"
    executed.mkdir(parents=True, exist_ok=True)

    with tempfile.TemporaryDirectory(prefix="unfinished-", dir=work) as scratch:
        results = Path(scratch, "results")
        # A whole run reads nothing that an earlier run left; a part of one has to.
        readable = [results, root] if only else [results]
        variables = {
            paths.OUT_VARIABLE: str(results),
            paths.PROCESSED_VARIABLE: os.pathsep.join(str(r / paths.PROCESSED) for r in readable),
        }
        journals: dict[str, Path] = {}
        kernels = Kernels()

        def run(notebook: Path) -> None:
            journal = Path(scratch, f"{notebook.stem}.jsonl")
            journals[notebook.relative_to(root).as_posix()] = journal
            own = variables | {paths.JOURNAL_VARIABLE: str(journal)}
            kernels.run(notebook, executed / notebook.name, values[notebook], own)

        with (
            tqdm(total=len(notebooks), unit="notebook", smoothing=0) as progress,
            ThreadPoolExecutor(min(usable_cores(), _MOST_KERNELS)) as pool,
        ):
            try:
                for stage, members in _stages(notebooks).items():
                    progress.set_description(f"stage {stage}")
                    for finished in as_completed([pool.submit(run, member) for member in members]):
                        finished.result()
                        progress.update()
                    write_ledgers(results, journals, root if only else None)
            finally:
                kernels.stop()

        write_ledgers(results, journals, destination if only else None)
        _publish(results, destination)
    return destination


def select_notebooks(root: Path, only: Sequence[str] = ()) -> list[Path]:
    """The chapters that `only` names by number, name or file name; all if it is empty."""
    chapters = sorted((root / "notebooks").glob("[0-9][0-9]_*.ipynb"))
    if not chapters:
        raise ValueError(f"{root / 'notebooks'} holds no chapters")
    chosen: set[Path] = set()
    for name in only:
        stem = Path(name).name.removesuffix(".ipynb")
        matches = [c for c in chapters if stem in (c.stem, c.stem[0], c.stem[:2], c.stem[3:])]
        if not matches:
            known = ", ".join(chapter.stem for chapter in chapters)
            raise ValueError(f"there is no notebook {name!r}; the notebooks are {known}")
        chosen.update(matches)
    return sorted(chosen) or chapters


def _stages(notebooks: list[Path]) -> dict[int, list[Path]]:
    stages: dict[int, list[Path]] = {}
    # Larger notebooks mostly take longer, and starting them first keeps the cores busy.
    for notebook in sorted(notebooks, key=lambda path: -path.stat().st_size):
        # Stage 0 shows the finished result, so it runs with the last.
        stages.setdefault(int(notebook.name[0]) or 9, []).append(notebook)
    return dict(sorted(stages.items()))


def _checked_parameters(
    notebooks: list[Path], texts: Mapping[str, str]
) -> dict[Path, dict[str, Any]]:
    declared = {path: declared_parameters(read_notebook(path).cells) for path in notebooks}
    known = sorted({name for parameters in declared.values() for name in parameters})
    for name in texts:
        if name not in known:
            nearest = difflib.get_close_matches(name, known, n=1)
            hint = f"did you mean {nearest[0]}?" if nearest else f"there are {', '.join(known)}"
            raise ValueError(f"unknown parameter {name!r} for these notebooks; {hint}")
    values = {}
    for path, parameters in declared.items():
        try:
            values[path] = {n: parameters[n].parse(t) for n, t in texts.items() if n in parameters}
        except ValueError as error:
            raise ValueError(f"{path.name}: {error}") from None
    return values


def _destination(root: Path, parameters: Mapping[str, str], out: Path | None) -> Path:
    if out is None:
        label = "_".join(f"{name}-{value}" for name, value in parameters.items())
        return root / "build" / re.sub(r"[^\w.-]+", "-", label)[:80] if parameters else root
    out = out.resolve()
    if out.exists() and not out.is_dir():
        raise ValueError(f"--out {out} is a file, not a folder")
    committed = (root / name for name in ("data", "figures", "notebooks"))
    if (out == root and parameters) or any(out.is_relative_to(folder) for folder in committed):
        raise ValueError(f"--out {out} would mix this run with the committed results")
    return out


def _publish(results: Path, destination: Path) -> None:
    files = [path.relative_to(results) for path in results.rglob("*") if path.is_file()]
    for folder in {file.parent for file in files}:
        (destination / folder).mkdir(parents=True, exist_ok=True)
    with _uninterrupted():
        for file in files:
            (results / file).replace(destination / file)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Ignore Ctrl-C for the moment in which old and new results would be mixed."""
    before = {s: signal.signal(s, signal.SIG_IGN) for s in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
