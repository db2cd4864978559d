"""Segment F1 of find_motifs, told nothing and told a range of lengths, beside stumpy and LoCoMotif."""

import argparse
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from time import perf_counter

import numpy as np
import pandas as pd

import funbialign
from benchmarks.measure import Motif, segment_f1
from benchmarks.options import shared_parser, side_by_side
from benchmarks.peers import with_locomotif, with_stumpy
from funbialign.core.errors import unknown, whole_number
from funbialign.core.files import write_csv
from funbialign.core.machine import cores_available

# The series on which find_motifs was designed. All others are held out.
DESIGN = {f"{number:02}" for number in range(10)} | {"basketball", "boxing", "muscle_activation", "starling"}
PARTS = ("design", "held_out")
# The range of lengths that methods are told, relative to the shortest and the longest true occurrence.
BELOW_SHORTEST, ABOVE_LONGEST = 0.8, 1.2


def told_nothing(values: np.ndarray, lengths: tuple[int, int], count: int) -> list[Motif]:
    return motifs_in(funbialign.find_motifs([pd.DataFrame(values)], threads=1).occurrences)


def told_range(values: np.ndarray, lengths: tuple[int, int], count: int) -> list[Motif]:
    found = funbialign.find_motifs([pd.DataFrame(values)], lengths=lengths, threads=1)
    return motifs_in(found.occurrences)


METHODS: dict[str, Callable[[np.ndarray, tuple[int, int], int], list[Motif]]] = {
    "told_nothing": told_nothing,
    "told_range": told_range,
    "stumpy": with_stumpy,
    "locomotif": with_locomotif,
}
# These methods are named after the modules that they need.
PEERS = ("stumpy", "locomotif")


def motifs_in(occurrences: pd.DataFrame) -> list[Motif]:
    return [rows[["start", "stop"]].to_numpy() for _, rows in occurrences.groupby("motif")]


def part_of(path: Path) -> str:
    return "design" if path.stem in DESIGN else "held_out"


def trial(job: tuple[Path, str]) -> dict[str, object]:
    """One method on one series, as a row of the results."""
    path, method = job
    with np.load(path) as file:
        values, truth = file["values"].astype(float), file["truth"]
    true = motifs_in(pd.DataFrame(truth, columns=["motif", "start", "stop"]))
    sizes = truth[:, 2] - truth[:, 1]
    lengths = round(BELOW_SHORTEST * sizes.min()), round(ABOVE_LONGEST * sizes.max())
    start = perf_counter()
    reported = METHODS[method](values, lengths, len(true))
    seconds = round(perf_counter() - start, 3)
    row = {"set": path.parent.name, "series": path.stem, "part": part_of(path), "method": method}
    return row | {"f1": segment_f1(reported, true), "seconds": seconds}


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
    except funbialign.InputError as error:
        parser.error(str(error))
    results = pd.DataFrame(side_by_side(trial, jobs, processes))
    write_csv(results, options.out / "motifs.csv")
    parts = dict(list(results.groupby("part")))
    if len(parts) > 1:
        parts["all"] = results
    for name, part in parts.items():
        print(f"\nSegment F1: {name}", summary(part).to_string(float_format="{:.2f}".format), sep="\n")


if __name__ == "__main__":
    main()
