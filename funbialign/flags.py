"""The command's subcommands and flags."""

import argparse
from collections.abc import Collection
from functools import partial
from pathlib import Path

from funbialign import __version__
from funbialign.data.labels.writing import FORMATS
from funbialign.options import ADDITIVE, PAPER_OPTIONS, ReadOptions, SearchOptions, declared

FILES = "a table, a recording or another file of curves; or several such files, or their folder"
COMMANDS = {
    "find": "find the motifs in a file",
    "match": "look for known motifs in another file",
    "inspect": "show how a file is read",
    "discover": "run the paper's method, at a length that you give",
}


def parser() -> argparse.ArgumentParser:
    program = argparse.ArgumentParser(
        prog="funbialign", description="Find motifs, shapes that recur, in curves."
    )
    program.add_argument("--version", action="version", version=f"funbialign {__version__}")
    commands = program.add_subparsers(dest="command", required=True)

    find, match, inspect, discover = (
        commands.add_parser(name, help=text, description=f"{text.capitalize()}.", allow_abbrev=False)
        for name, text in COMMANDS.items()
    )
    match.add_argument(
        "results", type=Path, metavar="RESULTS", help="the folder that find wrote, or saved motifs"
    )
    match.usage = "%(prog)s RESULTS FILE [options]"
    discover.usage = "%(prog)s FILE --length N [options]"
    find.usage = inspect.usage = "%(prog)s FILE [options]"
    for command in find, match, inspect, discover:
        command.add_argument("file", type=Path, nargs="+", metavar="FILE", help=FILES)
    for command, ending in (find, "motifs"), (discover, "motifs"), (match, "matches"):
        _add_result_flags(command, ending)
    find.add_argument(
        "--examples",
        type=Path,
        metavar="TABLE",
        help="find the motifs that this table or label file names; it has name, start_time and end_time",
    )
    discover.set_defaults(examples=None)
    for command, left_out in (find, PAPER_OPTIONS), (discover, ["length_range"]):
        command.add_argument(
            "--threads", type=int, metavar="N", help="the number of cores to use (default: all)"
        )
        _add_flags(command, "searching", SearchOptions, left_out)
    match.add_argument("--examples", type=Path, metavar="TABLE", help="correct the motifs with this table")
    match.add_argument(
        "--tolerance",
        type=float,
        metavar="X",
        help="the largest distance of an occurrence (default: each motif's own)",
    )
    inspect.add_argument("--out", type=Path, metavar="CSV", help="write the curves to this file")
    for command in find, match, inspect, discover:
        _add_flags(command, "reading, needed only where the file leaves doubt", ReadOptions)
    return program


def _add_result_flags(command: argparse.ArgumentParser, ending: str) -> None:
    add = command.add_argument
    add_list = partial(add, action="extend", nargs="+", metavar="COLUMN")
    add("--out", type=Path, metavar="DIR", help=f"the folder for the results (default: NAME_{ending})")
    add("--samples", type=Path, metavar="SHEET", help="a table with a row for each file or curve")
    add(
        "--group",
        metavar="COLUMN",
        help="compare the groups in this column of the sample sheet; quantities give a trend",
    )
    add_list("--adjust", default=[], help="allow for these covariates of the sample sheet")
    add("--reference", metavar="GROUP", help="the group with which the others are compared")
    add("--subject", metavar="COLUMN", help="the sheet's column of subjects, or none")
    add_list("--categories", help="the sheet's columns whose numbers are codes, or none")
    add_list(
        "--export",
        default=[],
        choices=FORMATS,
        metavar="|".join(FORMATS),
        help="also write the occurrences as label files of these formats",
    )


def _add_flags(
    command: argparse.ArgumentParser, heading: str, options_class: type, left_out: Collection[str] = ()
) -> None:
    group = command.add_argument_group(heading)
    for entry in (entry for entry in declared(options_class) if entry.name not in left_out):
        flag, meaning = "--" + entry.name.replace("_", "-"), entry.meaning.replace("%", "%%")
        if entry.kind is bool:
            group.add_argument(flag, action="store_true", help=meaning)
            continue
        if entry.default not in (None, ()):
            meaning += f" (default {entry.default[0] if entry.several else entry.default})"
        group.add_argument(
            flag,
            action="extend" if entry.name in ADDITIVE else "store",
            type=entry.kind,
            nargs="+" if entry.several else None,
            required=entry.name == "length",
            metavar={int: "N", float: "X"}.get(entry.kind, "|".join(entry.choices) or None),
            help=meaning,
        )
