"""The funbialign command."""

import argparse
import logging
import os
import re
import shlex
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from io import TextIOWrapper
from pathlib import Path
from typing import Any

from funbialign import Curves, InputError, Motifs
from funbialign.analysis import analyse, check
from funbialign.core.errors import concerning
from funbialign.core.files import sha256, write_csv
from funbialign.core.remedies import Spelling, options_spelled_as, spelled
from funbialign.data.labels.locating import example_files, examples_again
from funbialign.data.loading import logged_reading
from funbialign.data.read.folders import files_of, without_sheet
from funbialign.data.read.inspection import description_of, tidy_table
from funbialign.data.read.paths import reading_of, subject_of
from funbialign.data.read.samples import samples_of
from funbialign.flags import PAPER_OPTIONS, parser
from funbialign.options import ReadOptions, SearchOptions, declared, in_words
from funbialign.report.changes import changes_since
from funbialign.report.folder import EVERY_RESULT, PAGE, SAVED, case_study_files, check_complete, check_folder
from funbialign.report.origin import DOWNLOAD, Origin, Searches
from funbialign.report.outputs import write_folder
from funbialign.report.summary import summary
from funbialign.statistics.design import Design

SIGPIPE = 13


def main(arguments: Sequence[str] | None = None) -> int:
    options = parser().parse_args(arguments)
    run = {"find": _search, "discover": _search, "match": _match, "inspect": _inspect}[options.command]
    if isinstance(sys.stdout, TextIOWrapper):  # names may have letters that the terminal lacks
        sys.stdout.reconfigure(errors="backslashreplace")
    logging.basicConfig(format="%(message)s")
    logging.getLogger("funbialign").setLevel(logging.INFO)
    try:
        with options_spelled_as(Spelling.FLAGS):
            run(options)
        sys.stdout.flush()
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 1
    except BrokenPipeError:  # the reader of our output, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + SIGPIPE
    except OSError as error:
        subject = error.filename or "the output"
        print(f"Error: {subject}: {error.strerror or error}. Check the path and the disk.", file=sys.stderr)
        return 1
    except MemoryError:
        print(
            f"Error: {subject_of(options.file)}: memory ran out. Choose a period or fewer curves.",
            file=sys.stderr,
        )
        return 1
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return 130
    return 0


@contextmanager
def _writing(out: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{out}: {error.strerror}. Choose a place that can be written.") from None


def _inspect(arguments: argparse.Namespace) -> None:
    out = arguments.out
    if out and out.exists() and not _may_replace(out, arguments.file):
        raise InputError(f"{out}: this file is not one to replace. Choose another for --out.")
    reading = reading_of(arguments.file, _values(ReadOptions, arguments))
    print(subject_of(arguments.file), description_of(reading, arguments.file), sep="\n")
    if out:
        with _writing(out):
            write_csv(tidy_table(reading.curves), out)


def _may_replace(out: Path, given: list[Path]) -> bool:
    """Only an empty file or an earlier tidy table, which is not also the input."""
    if not out.is_file() or out.resolve() in [file.resolve() for file in files_of(given)]:
        return False
    with out.open(encoding="utf-8-sig", errors="replace") as stream:
        return stream.read(len("curve,time,")) in ("curve,time,", "")


def _search(arguments: argparse.Namespace) -> None:
    options = SearchOptions.checked(_values(SearchOptions, arguments))
    if options.length and arguments.command == "find":
        raise InputError(
            "find chooses the lengths itself. Limit them with --length-range SHORTEST LONGEST, or run the "
            "paper's method with funbialign discover."
        )
    examples = arguments.examples
    check(options, bool(examples))
    out = arguments.out or Path(f"{_title(arguments.file).partition('.')[0]}_motifs")
    unused = () if options.length else PAPER_OPTIONS
    settings = {name: text for name, text in in_words(options).items() if name not in unused}
    check_folder(out, False, case_study_files(len(options.length) * len(options.min_occurrences)))
    _report(arguments, out, settings, lambda curves: analyse(curves, options, arguments.threads, examples))


def _match(arguments: argparse.Namespace) -> None:
    saved = arguments.results / SAVED if arguments.results.is_dir() else arguments.results
    check_complete(saved.parent)
    if not saved.is_file():
        raise InputError(f"{saved}: there is no such file. Give the folder that find wrote, or saved motifs.")
    out = arguments.out or Path(f"{_title(arguments.file).partition('.')[0]}_matches")
    if (out / SAVED).resolve() == saved.resolve():
        raise InputError(f"{saved}: the results would replace this file. Choose another folder for --out.")
    known = Motifs.load(saved)
    settings = {"motifs_from": f"{saved} (SHA-256 {sha256(saved)})"}
    settings |= {} if arguments.tolerance is None else {"tolerance": str(arguments.tolerance)}
    given = {"tolerance": arguments.tolerance, "examples": arguments.examples}
    _report(arguments, out, settings, lambda curves: [(None, known.match(curves, **given))])


def _title(given: list[Path]) -> str:
    is_one = len(given) == 1 and not re.search(r"[*?]", given[0].name)
    return given[0].absolute().name if is_one else given[0].absolute().parent.name


def _report(
    arguments: argparse.Namespace, out: Path, settings: dict[str, str], search: Callable[[Curves], Searches]
) -> None:
    """Read the curves and their samples, search them, and write and print the results."""
    sheet, group = arguments.samples, arguments.group
    if group and not sheet:
        raise InputError("--group names a column of the sample sheet. Give that sheet with --samples.")
    comparing = {name: getattr(arguments, name) for name in ("adjust", "reference", "subject", "categories")}
    if not group and any(comparing.values()):
        raise InputError(
            "--subject, --categories, --adjust and --reference belong to a comparison. Name its column with "
            "--group."
        )
    given, reading = (
        without_sheet(without_sheet(arguments.file, sheet), arguments.examples),
        _values(ReadOptions, arguments),
    )
    files = [*(files_of(given) or map(Path, given)), *([sheet] if sheet else [])]
    files += example_files(arguments.examples) if arguments.examples else []
    results = [(out / name).resolve() for name in EVERY_RESULT]
    for file in files:
        if file.resolve() in results or file.resolve().parent in results:
            raise InputError(f"{file}: the results would replace this file. Choose another folder for --out.")
    check_folder(out, bool(group), arguments.export)

    read = logged_reading(given, reading)
    curves = read.curves
    samples = sheet and samples_of(sheet, curves.names, group, **comparing)
    design = Design(samples, curves) if group else None
    with concerning(subject_of(given)):
        searches = search(curves)
    comparing = {name: value for name, value in ({"group": group} | comparing).items() if value}
    settings = settings | ({"examples": arguments.examples.name} if arguments.examples else {})
    settings |= in_words(ReadOptions.checked(reading))
    settings |= {
        name: value if isinstance(value, str) else ", ".join(value) for name, value in comparing.items()
    }
    origin = Origin(
        _title(arguments.file),
        settings,
        {file.name: sha256(file) for file in files},
        read.record(),
        examples_again(arguments.examples, searches[0][1].curves),
        _commands_again(arguments),
        changes_since(out / SAVED, searches),
    )
    with _writing(out):
        comparisons = write_folder(searches, design, out, origin, arguments.export)
    print(summary(searches, comparisons, origin.changes.lines))
    print(f"Open {out / PAGE}; the tables, figures and methods are beside it.")


def _commands_again(arguments: argparse.Namespace) -> tuple[str, str]:
    """All that was given, with the page's examples and with none. The paper's method gives way to find."""
    given = {name: value for name, value in vars(arguments).items() if name != "examples"}
    if given.get("length"):
        given = {name: value for name, value in given.items() if name not in PAPER_OPTIONS}
        given["min_occurrences"] = sorted(given["min_occurrences"] or [])[:1] or None
    command, *paths = ("match", arguments.results) if given.pop("command") == "match" else ("find",)
    words = [command, *(re.sub("^-", "./-", str(path)) for path in (*paths, *given.pop("file")))]
    defaults = vars(parser().parse_args(words))
    flags = spelled({name: value for name, value in given.items() if value != defaults[name]})
    again = f"funbialign {shlex.join(words)} {flags}".rstrip()
    return f"{again} --examples {DOWNLOAD}", again


def _values(options_class: type, arguments: argparse.Namespace) -> dict[str, Any]:
    return {entry.name: getattr(arguments, entry.name) for entry in declared(options_class)}
