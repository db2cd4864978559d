"""Segment F1 of find_motifs, told nothing and told a range of lengths, beside stumpy and LoCoMotif."""

import argparse
import logging
from collections.abc import Mapping
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from time import perf_counter

import numpy as np
import pandas as pd

import funbialign
from benchmarks.measure import Motif, segment_f1
from benchmarks.options import shared_parser, side_by_side
from benchmarks.peers import with_locomotif, with_stumpy
from benchmarks.series import held_out_weights, ranking_by, read_series, with_variants
from funbialign.core.errors import unknown, whole_number
from funbialign.core.files import write_csv
from funbialign.core.machine import cores_available
from funbialign.search.ranking import Weights

# The series that were looked at while find_motifs was designed. All others are held out.
DESIGN = {f"{number:02}" for number in range(10)} | {"basketball", "boxing", "muscle_activation", "starling"}
PARTS = ("design", "held_out")
# The range of lengths that methods are told, relative to the shortest and the longest true occurrence.
BELOW_SHORTEST, ABOVE_LONGEST = 0.8, 1.2


METHODS = ("told_nothing", "told_range", "stumpy", "locomotif")
# These methods are named after the modules that they need.
PEERS = ("stumpy", "locomotif")


def part_of(path: Path) -> str:
    return "design" if path.stem in DESIGN else "held_out"


def trial(job: tuple[Path, str], weights: Mapping[str, dict[str, Weights]]) -> dict[str, object]:
    """One method on one series, as a row of the results."""
    path, method = job
    curves, true, _ = read_series(path)
    logging.disable(logging.WARNING)
    sizes = np.diff(np.concatenate(true))
    lengths = round(BELOW_SHORTEST * sizes.min()), round(ABOVE_LONGEST * sizes.max())
    start = perf_counter()
    if method in PEERS:
        peer = with_stumpy if method == "stumpy" else with_locomotif
        reported, variants = peer(curves.values[0], lengths, len(true)), list[list[Motif]]()
    else:
        with ranking_by(weights.get(f"benchmark/{path.parent.name}")):
            told = lengths if method == "told_range" else None
            reported, variants = with_variants(
                funbialign.find_motifs(curves, length_range=told, size=len(true), threads=1)
            )
    seconds = round(perf_counter() - start, 3)
    row = {"set": path.parent.name, "series": path.stem, "part": part_of(path), "method": method}
    return row | {
        "f1": segment_f1(reported, true, variants),
        "whole": segment_f1(reported, true),
        "seconds": seconds,
    }


def summary(results: pd.DataFrame) -> pd.DataFrame:
    """Mean F1 by set and method, and its mean over the sets."""
    table = results.pivot_table("f1", "set", "method")[results.method.unique()]
    table.loc["mean"] = table.mean()
    return table.rename_axis(index=None, columns=None)


def _parser() -> argparse.ArgumentParser:
    parser = shared_parser(__doc__)
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=list(METHODS))
    parser.add_argument("--sets", nargs="+", metavar="SET", help="folders in benchmark/ (default: all)")
    parser.add_argument("--part", choices=[*PARTS, "all"], default="all")
    parser.add_argument(
        "--shipped-weights",
        action="store_true",
        help="rank with the package's weights, not with those that were fitted without each set",
    )
    parser.add_argument("--processes", type=int, default=cores_available(), help="default: one per core")
    return parser


def _jobs(options: argparse.Namespace) -> list[tuple[Path, str]]:
    paths = sorted(options.reference.glob("benchmark/*/*.npz")) if options.reference else []
    if not paths:
        raise funbialign.InputError("no series. Give --reference a folder that holds benchmark/SET/NAME.npz.")
    known = sorted({path.parent.name for path in paths})
    sets = options.sets or known
    for name in sets:
        if name not in known:
            raise unknown("set", name, known)
    paths = [path for path in paths if path.parent.name in sets and options.part in (part_of(path), "all")]
    methods = list(dict.fromkeys(options.methods))
    missing = [method for method in methods if method in PEERS and find_spec(method) is None]
    if missing:
        print(f"Left out, as not installed: {', '.join(missing)}. Install funbialign[benchmarks].")
    jobs = [(path, method) for path in paths for method in methods if method not in missing]
    if not jobs:
        raise funbialign.InputError("nothing is left to run. Choose other --methods, --sets or --part.")
    return jobs


def main() -> None:
    parser = _parser()
    options = parser.parse_args()
    try:
        processes, jobs = whole_number("--processes", options.processes, 1), _jobs(options)
        weights = {} if options.shipped_weights else held_out_weights(options.out)
    except funbialign.InputError as error:
        parser.error(str(error))
    results = pd.DataFrame(side_by_side(partial(trial, weights=weights), jobs, processes))
    write_csv(results, options.out / "motifs.csv")
    parts = dict(list(results.groupby("part")))
    if len(parts) > 1:
        parts["all"] = results
    for name, part in parts.items():
        print(f"\nSegment F1: {name}", summary(part).to_string(float_format="{:.2f}".format), sep="\n")


if __name__ == "__main__":
    main()
