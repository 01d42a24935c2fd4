"""Where the compendium's files are read and written."""

import os
from pathlib import Path

# The runner tells each kernel where to work through these variables.
OUT_VARIABLE = "TOPOFATE_OUT"
JOURNAL_VARIABLE = "TOPOFATE_JOURNAL"
PROCESSED_VARIABLE = "TOPOFATE_PROCESSED"

PROCESSED = Path("data", "processed")


def shipped_root() -> Path:
    """The compendium that came with the package: inside a wheel, or else the checkout."""
    package = Path(__file__).resolve().parent
    bundled = package / "_compendium"
    return bundled if bundled.is_dir() else package.parents[1]


def enclosing_root() -> Path | None:
    """The checkout or course folder that the working directory lies in, if any."""
    here = Path.cwd()
    for folder in (here, *here.parents):
        if (folder / "notebooks").is_dir() and (folder / "data" / "raw" / "sacan1990").is_dir():
            return folder
    return None


def project_root() -> Path:
    """The compendium to read: the one around the working directory, or the shipped one."""
    return enclosing_root() or shipped_root()


def output_root() -> Path:
    """Where a chapter writes. Run by itself, it leaves the committed results alone."""
    if folder := os.environ.get(OUT_VARIABLE):
        return Path(folder)
    return (enclosing_root() or Path.cwd()) / "build" / "interactive"


def processed_file(name: str) -> Path:
    """A generated file: from the run in progress, if there is one, or else the committed one."""
    listed = os.environ.get(PROCESSED_VARIABLE)
    folders = listed.split(os.pathsep) if listed else [project_root() / PROCESSED]
    for folder in folders:
        if (path := Path(folder, name)).is_file():
            return path
    raise FileNotFoundError(
        f"{(PROCESSED / name).as_posix()} does not exist; a chapter of an earlier stage must "
        "write it (`topofate reproduce` runs them all)"
    )
