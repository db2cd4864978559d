"""The funbialign command."""

import argparse
import logging
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from funbialign import InputError, __version__
from funbialign.analysis import analyse, check
from funbialign.data import read_curves
from funbialign.data.options import ReadOptions
from funbialign.errors import concerning
from funbialign.options import SearchOptions, declared
from funbialign.report.outputs import PAGE, TABLES, check_folder, write_report


def main(arguments: Sequence[str] | None = None) -> int:
    options = parser().parse_args(arguments)
    options.out = options.out or Path(f"{options.file.name.partition('.')[0]}_motifs")
    logging.basicConfig(format="%(message)s")
    logging.getLogger("funbialign").setLevel(logging.INFO)
    try:
        _discover(options)
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 1
    except OSError as error:
        print(
            f"Error: {options.out}: {error.strerror}. Choose a folder that can be written.", file=sys.stderr
        )
        return 1
    except MemoryError:
        print(f"Error: {options.file}: memory ran out. Choose a period or fewer curves.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return 130
    return 0


def _discover(arguments: argparse.Namespace) -> None:
    file, out = arguments.file, arguments.out
    options = SearchOptions.checked(_values(SearchOptions, arguments))
    check(options)
    if file.resolve() in [(out / name).resolve() for name in (*TABLES, PAGE)]:
        raise InputError(f"{file}: the results would replace this file. Choose another folder for --out.")
    check_folder(out)

    curves = read_curves(file, **_values(ReadOptions, arguments))
    with concerning(file):
        searches = analyse(curves, options, arguments.threads)
    page = write_report(searches, out, title=file.name)
    for result, short in searches:
        if result:
            print(
                f"Length {result.length}, at least {result.min_occurrences} occurrences: "
                f"{len(result.motifs):,} motifs."
            )
        if len(short.motifs):
            table = short.motifs.dropna(axis=1).to_string(
                index=False, float_format="%.4g", formatters={"score": "{:,.0f}".format}
            )
            print("Shortlist:" if result else "Motifs, best first:", table, sep="\n")
        elif not result:
            print("No shape recurs more closely than chance would have it.")
    print(f"Open {page}; the tables are beside it.")


def _values(options_class: type, arguments: argparse.Namespace) -> dict[str, Any]:
    return {entry.name: getattr(arguments, entry.name) for entry in declared(options_class)}


def parser() -> argparse.ArgumentParser:
    program = argparse.ArgumentParser(
        prog="funbialign", description="Find motifs, shapes that recur, in curves."
    )
    program.add_argument("--version", action="version", version=f"funbialign {__version__}")
    command = program.add_subparsers(dest="command", required=True).add_parser(
        "discover",
        help="find the motifs in a file",
        usage="%(prog)s FILE [options]",
        allow_abbrev=False,
    )
    add = command.add_argument
    add(
        "file",
        type=Path,
        metavar="FILE",
        help="CSV, TSV, xlsx, Parquet, .npy, .rds, .RData or a FAOSTAT download",
    )
    add(
        "--out",
        type=Path,
        metavar="DIR",
        help="the folder for report.html and the tables (default: NAME_motifs)",
    )
    add("--threads", type=int, metavar="N", help="default: all cores")
    _add_flags(command, "searching", SearchOptions)
    _add_flags(command, "reading, needed only where the file leaves doubt", ReadOptions)
    return program


def _add_flags(command: argparse.ArgumentParser, heading: str, options_class: type) -> None:
    group = command.add_argument_group(heading)
    for entry in declared(options_class):
        flag, meaning = "--" + entry.name.replace("_", "-"), entry.meaning.replace("%", "%%")
        if entry.kind is bool:
            group.add_argument(flag, action="store_true", help=meaning)
            continue
        if entry.default not in (None, ()):
            meaning += f" (default {entry.default})"
        metavar = {int: "N", float: "X"}.get(entry.kind, "|".join(entry.choices) or None)
        nargs = "+" if entry.several else None
        group.add_argument(flag, type=entry.kind, nargs=nargs, metavar=metavar, help=meaning)
