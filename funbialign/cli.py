"""The funbialign command."""

import argparse
import logging
import sys
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path

from funbialign import InputError, __version__, build_forest
from funbialign.data import read_curves, smooth
from funbialign.data.options import ReadOptions
from funbialign.data.smoothing import SMOOTHERS
from funbialign.errors import concerning, whole_number
from funbialign.report.outputs import PAGE, TABLES, check_folder, write_report


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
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


def _discover(options: argparse.Namespace) -> None:
    settings = {
        name: value for name in ("bandwidth", "penalty") if (value := getattr(options, name)) is not None
    }
    if settings and not options.smooth:
        raise InputError(
            f"--{next(iter(settings))} has no effect without --smooth. Add it, or drop the option."
        )
    for count in options.min_occurrences:
        whole_number("--min-occurrences", count, 2)
    if options.file.resolve() in [(options.out / name).resolve() for name in (*TABLES, PAGE)]:
        raise InputError(
            f"{options.file}: the results would replace this file. Choose another folder for --out."
        )
    check_folder(options.out)

    curves = read_curves(
        options.file, **{field.name: getattr(options, field.name) for field in fields(ReadOptions)}
    )
    searches = []
    with concerning(options.file):
        if options.smooth:
            curves = smooth(curves, options.smooth, **settings)
        for length in dict.fromkeys(options.length):
            forest = build_forest(
                curves,
                length,
                scale_channels=options.scale_channels,
                ignore_amplitude=options.ignore_amplitude,
                threads=options.threads,
            )
            for count in dict.fromkeys(options.min_occurrences):
                result = forest.discover(count, representative=options.representative)
                short = result.shortlist(
                    options.shortlist_size,
                    surrogates=options.surrogates,
                    seed=options.seed,
                    threads=options.threads,
                )
                searches.append((result, short))
    page = write_report(searches, options.out, title=options.file.name)
    for result, short in searches:
        print(
            f"Length {result.length}, at least {result.min_occurrences} occurrences: "
            f"{len(result.motifs):,} motifs."
        )
        if len(short.motifs):
            print("Shortlist:\n" + short.motifs.dropna(axis=1).to_string(index=False, float_format="%.4g"))
    print(f"Open {page}; the tables are beside it.")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="funbialign", description="Find motifs, shapes that recur, in curves."
    )
    parser.add_argument("--version", action="version", version=f"funbialign {__version__}")
    command = parser.add_subparsers(dest="command", required=True).add_parser(
        "discover",
        help="find the motifs in a file",
        usage="%(prog)s FILE --length L --min-occurrences N --out DIR [options]",
        allow_abbrev=False,
    )
    add = command.add_argument
    add(
        "file",
        type=Path,
        metavar="FILE",
        help="CSV, TSV, xlsx, Parquet, .npy, .rds, .RData or a FAOSTAT download",
    )
    add("--length", type=int, nargs="+", required=True, metavar="L", help="points in a motif; one or more")
    add(
        "--min-occurrences",
        type=int,
        nargs="+",
        required=True,
        metavar="N",
        help="fewest occurrences; one or more",
    )
    add("--out", type=Path, required=True, metavar="DIR", help="the folder for report.html and the tables")

    add = command.add_argument_group("searching").add_argument
    add("--smooth", choices=SMOOTHERS, help="smooth the curves first")
    add("--bandwidth", type=float, help="of local_linear and binned, in steps (default 1.5)")
    add("--penalty", type=float, help="of spline (default: chosen by GCV)")
    add("--ignore-amplitude", action="store_true", help="match shapes whatever their size")
    add("--scale-channels", action="store_true", help="give all channels the same variance")
    add("--representative", choices=["lowest", "elbow"], default="lowest", help="of a family of nodes")
    add(
        "--shortlist-size",
        type=int,
        default=10,
        metavar="N",
        help="most motifs in the shortlist (default 10)",
    )
    add(
        "--surrogates",
        type=int,
        default=0,
        metavar="N",
        help="compute p-values from so many surrogates, such as 99",
    )
    add("--seed", type=int, default=0, help="of the surrogates (default 0)")
    add("--threads", type=int, metavar="N", help="default: all cores")

    add = command.add_argument_group("reading, needed only where the file leaves doubt").add_argument
    for field in fields(ReadOptions):
        flag, meaning = "--" + field.name.replace("_", "-"), field.metadata["help"].replace("%", "%%")
        if field.default is False:
            add(flag, action="store_true", help=meaning)
        else:
            add(
                flag,
                nargs="+" if field.default == () else None,
                type=int if field.name == "header" else str,
                help=meaning,
            )
    return parser
