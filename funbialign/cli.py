"""The funbialign command."""

import argparse
import atexit
import gc
import logging
import os
import re
import shlex
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from io import TextIOWrapper
from pathlib import Path
from typing import Any

from funbialign import Curves, InputError, Motifs
from funbialign.analysis import analyse, check
from funbialign.core.compiled import THREADS_GIVEN
from funbialign.core.errors import concerning
from funbialign.core.files import sha256, write_csv
from funbialign.core.remedies import SPELLING, as_flags
from funbialign.core.threads import MAY_FORK
from funbialign.data.labels.locating import example_files, examples_again
from funbialign.data.loading import logged_reading
from funbialign.data.read.folders import files_of, without_sheet
from funbialign.data.read.inspection import description_of, tidy_table
from funbialign.data.read.paths import reading_of, subject_of
from funbialign.data.read.samples import samples_of
from funbialign.flags import parser
from funbialign.options import PAPER_OPTIONS, ReadOptions, SearchOptions, declared, in_words
from funbialign.report.changes import changes_since
from funbialign.report.folder import EVERY_RESULT, PAGE, SAVED, check_complete, check_folder, result_files
from funbialign.report.origin import DOWNLOAD, Origin, Searches
from funbialign.report.outputs import write_folder
from funbialign.report.summary import summary
from funbialign.statistics.design import Design

SIGPIPE = 13


def main(arguments: Sequence[str] | None = None) -> int:
    options = parser().parse_args(arguments)
    if arguments is None:
        # The process is ours. Seeking garbage among its modules, and at exit, would only cost time.
        gc.freeze()
        gc.set_threshold(700, 10, 1000)
        atexit.register(gc.freeze)
        MAY_FORK.set(sys.platform == "linux" and getattr(options, "threads", None) != 1)
    run = {"find": _search, "discover": _search, "match": _match, "inspect": _inspect}[options.command]
    if isinstance(sys.stdout, TextIOWrapper):  # names may have letters that the terminal lacks
        sys.stdout.reconfigure(errors="backslashreplace")
    logging.basicConfig(format="%(message)s")
    logging.getLogger("funbialign").setLevel(logging.INFO)
    spelling, threads = SPELLING.set(as_flags), THREADS_GIVEN.set(getattr(options, "threads", None))
    try:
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
    finally:
        SPELLING.reset(spelling)
        THREADS_GIVEN.reset(threads)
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
    check(options)
    unused = () if options.length else PAPER_OPTIONS
    settings = {name: text for name, text in in_words(options).items() if name not in unused}
    search = partial(analyse, options=options, threads=arguments.threads, examples=arguments.examples)
    _report(arguments, settings, search, n_settings=len(options.length) * len(options.min_occurrences))


def _match(arguments: argparse.Namespace) -> None:
    saved = arguments.results / SAVED if arguments.results.is_dir() else arguments.results
    check_complete(saved.parent)
    if not saved.is_file():
        raise InputError(f"{saved}: there is no such file. Give the folder that find wrote, or saved motifs.")
    known = Motifs.load(saved)
    settings = {"motifs_from": f"{saved} (SHA-256 {sha256(saved)})"}
    settings |= {} if arguments.tolerance is None else {"tolerance": str(arguments.tolerance)}
    given = {"tolerance": arguments.tolerance, "examples": arguments.examples}
    _report(arguments, settings, lambda curves: [(None, known.match(curves, **given))], also_read=[saved])


def _title(given: list[Path]) -> str:
    is_one = len(given) == 1 and not re.search(r"[*?]", given[0].name)
    return given[0].absolute().name if is_one else given[0].absolute().parent.name


def _report(
    arguments: argparse.Namespace,
    settings: dict[str, str],
    search: Callable[[Curves], Searches],
    n_settings: int = 0,
    also_read: Sequence[Path] = (),
) -> None:
    """Read the curves and their samples, search them, and write and print the results."""
    sheet, examples, comparing = arguments.samples, arguments.examples, _comparing(arguments)
    given = without_sheet(without_sheet(arguments.file, sheet), examples)
    files = [*(files_of(given) or map(Path, given)), *([sheet] if sheet else [])]
    files += example_files(examples) if examples else []
    title, ending = _title(arguments.file), "matches" if arguments.command == "match" else "motifs"
    out = arguments.out or Path(f"{title.partition('.')[0]}_{ending}")
    _check_apart([*files, *also_read], out)
    check_folder(out, [*result_files(n_settings, bool(arguments.group)), *arguments.export])

    reading = _values(ReadOptions, arguments)
    read = logged_reading(given, reading)
    curves = read.curves
    samples = sheet and samples_of(sheet, curves.names, arguments.group, **comparing)
    design = Design(samples, curves) if arguments.group else None
    with concerning(subject_of(given)):
        searches = search(curves)
    settings = settings | ({"examples": examples.name} if examples else {})
    settings |= in_words(ReadOptions.checked(reading))
    for name, value in ({"group": arguments.group} | comparing).items():
        if value:
            settings[name] = value if isinstance(value, str) else ", ".join(value)
    origin = Origin(
        title,
        settings,
        {file.name: sha256(file) for file in files},
        read.record(),
        examples_again(examples, searches[0][1].curves),
        _commands_again(arguments),
        changes_since(out / SAVED, searches),
    )
    with _writing(out):
        comparisons = write_folder(searches, design, out, origin, arguments.export)
    print(summary(searches, comparisons, origin.changes.lines))
    print(f"Open {out / PAGE}; the tables, figures and methods are beside it.")


def _comparing(arguments: argparse.Namespace) -> dict[str, Any]:
    """The options that say how the groups are compared."""
    comparing = {name: getattr(arguments, name) for name in ("adjust", "reference", "subject", "categories")}
    if arguments.group and not arguments.samples:
        raise InputError("--group names a column of the sample sheet. Give that sheet with --samples.")
    if not arguments.group and any(comparing.values()):
        raise InputError(
            "--subject, --categories, --adjust and --reference belong to a comparison. Name its column with "
            "--group."
        )
    return comparing


def _check_apart(inputs: Sequence[Path], out: Path) -> None:
    results = {(out / name).resolve() for name in EVERY_RESULT}
    for file in inputs:
        if file.resolve() in results or file.resolve().parent in results:
            raise InputError(f"{file}: the results would replace this file. Choose another folder for --out.")


def _commands_again(arguments: argparse.Namespace) -> tuple[str, str]:
    """All that was given, with the page's examples and with none. The paper's method gives way to find."""
    given = {name: value for name, value in vars(arguments).items() if name != "examples"}
    if given.get("length"):
        given = {name: value for name, value in given.items() if name not in PAPER_OPTIONS}
        given["min_occurrences"] = sorted(given["min_occurrences"] or [])[:1] or None
    command, *paths = ("match", arguments.results) if given.pop("command") == "match" else ("find",)
    words = [command, *(re.sub("^-", "./-", str(path)) for path in (*paths, *given.pop("file")))]
    defaults = vars(parser().parse_args(words))
    flags = as_flags({name: value for name, value in given.items() if value != defaults[name]})
    again = f"funbialign {shlex.join(words)} {flags}".rstrip()
    return f"{again} --examples {DOWNLOAD}", again


def _values(options_class: type, arguments: argparse.Namespace) -> dict[str, Any]:
    return {entry.name: getattr(arguments, entry.name, None) for entry in declared(options_class)}
