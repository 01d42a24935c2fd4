"""The ``topofate`` command. Each subcommand imports what it needs, so that all start quickly."""

import argparse
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from topofate import course, paths, screen_command


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    arguments = _parser().parse_args(argv)
    try:
        return int(arguments.run(arguments))
    except KeyboardInterrupt:
        print("topofate: interrupted", file=sys.stderr)
        return 130
    except (ValueError, OSError) as error:
        print(f"topofate: {error}", file=sys.stderr)
        return 2


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="topofate", description="From a molecule's graph to its fate in the environment."
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    reproduce = commands.add_parser("reproduce", help="rebuild every figure and table")
    reproduce.add_argument(
        "--only",
        action="append",
        default=[],
        metavar="NAME",
        help="run only this notebook (13, pcbs or 13_pcbs) or stage (1); may be repeated",
    )
    reproduce.add_argument(
        "-p",
        nargs=2,
        action="append",
        default=[],
        dest="parameters",
        metavar=("NAME", "VALUE"),
        help="set a notebook parameter; the results then go under build/",
    )
    reproduce.add_argument("--out", type=Path, metavar="DIR", help="write the results here")
    reproduce.set_defaults(run=_reproduce)

    screen_command.add_arguments(
        commands.add_parser("screen", help="find the properties and fate of your own chemicals")
    )

    init = commands.add_parser("init", help="lay out the notebooks and data in a new folder")
    init.add_argument("folder", type=Path, metavar="DIR")
    init.add_argument(
        "--without-solutions", action="store_true", help="a students' copy, with empty answers"
    )
    init.set_defaults(run=_init)
    return parser


def _reproduce(arguments: argparse.Namespace) -> int:
    if (root := paths.enclosing_root()) is None:
        raise ValueError("run this inside the checkout, or a folder made by `topofate init DIR`")
    parameters = dict(arguments.parameters)
    if len(parameters) < len(arguments.parameters):
        raise ValueError("a parameter is given twice")

    # jsonschema would spend seconds loading this optional checker, which notebooks never need.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    from topofate.kernels import NotebookError
    from topofate.reproduce import reproduce

    for number in (signal.SIGINT, signal.SIGTERM):  # both end in the same clean-up
        signal.signal(number, signal.default_int_handler)
    try:
        destination = reproduce(root, arguments.only, parameters, arguments.out)
    except NotebookError as error:
        print(f"topofate: {error}\nThe previous results are unchanged.", file=sys.stderr)
        return 1
    print(f"Figures are in {destination / 'figures'}, tables in {destination / paths.PROCESSED}")
    return 0


def _init(arguments: argparse.Namespace) -> int:
    count = course.lay_out(arguments.folder, with_solutions=not arguments.without_solutions)
    print(f"Wrote {count} files to {arguments.folder}. In that folder, run `jupyter lab` to read")
    print("notebooks/00_start_here.ipynb, or `topofate reproduce` to rebuild every figure.")
    return 0
