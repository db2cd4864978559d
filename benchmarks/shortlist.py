"""How well the shortlist ranks, how often its p-values give a false alarm, and how often they detect."""

from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from time import perf_counter
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.curves import BACKGROUNDS, papers_curve, with_visible_motifs
from benchmarks.options import parse_options
from funbialign import discover
from funbialign.files import write_csv
from funbialign.simulation import score, top_k_f1

# Apart from the seeds on which the score was designed.
FIRST_SEED = 10_000
LEVEL = 0.05
# The fewest with which a p-value can reach the level.
SURROGATES = 19


def f1_of(curve: np.ndarray, truth: pd.DataFrame) -> float:
    length = int((truth.stop - truth.start).iloc[0])
    return top_k_f1(discover(curve, length, 4, threads=1).shortlist().occurrences, truth)


def f1(background: str, seed: int) -> float:
    return f1_of(*with_visible_motifs(background, np.random.default_rng(seed)))


def false_alarm(curves: tuple[str, int], seed: int) -> float:
    background, points = curves
    result = discover(BACKGROUNDS[background](points, np.random.default_rng(seed)), 41, 6, threads=1)
    return float(
        (result.shortlist(1, surrogates=SURROGATES, seed=seed, threads=1).motifs.p_value <= LEVEL).any()
    )


def detected(noise: float, seed: int) -> float:
    """The share of embedded motifs of which a significant one recovers at least half."""
    made = papers_curve(noise, np.random.default_rng(seed))
    short = discover(made.values, 41, 6, threads=1).shortlist(surrogates=SURROGATES, seed=seed, threads=1)
    significant = short.occurrences.motif.isin(short.motifs.motif[short.motifs.p_value <= LEVEL])
    scores = score(short.occurrences[significant], made.truth)
    return float((scores.correct >= scores.missed).mean())


# What is measured, how on one curve, on which data, and on how many curves of each.
EXPERIMENTS: list[tuple[str, Callable[..., float], list[Any], int]] = [
    ("top-k F1", f1, ["random walk", "plateaus"], 50),
    (
        "false alarms",
        false_alarm,
        [(name, 2001) for name in ("AR(1) noise", "smoothed noise", "random walk")],
        100,
    ),
    ("false alarms", false_alarm, [("B-spline", 2001), ("B-spline", 7001)], 100),
    ("detected at sigma", detected, [0.1, 0.5], 10),
]


def main() -> None:
    options = parse_options(__doc__)
    rows = []

    def report(measure: str, data: object, values: list[float]) -> None:
        rows.append((measure, data, len(values), round(float(np.mean(values)), 3)))
        print(*rows[-1], sep="\t", flush=True)

    result = discover(papers_curve(0.5, np.random.default_rng(FIRST_SEED)).values, 41, 6)
    result.shortlist()
    start = perf_counter()
    result.shortlist(surrogates=99)
    report("seconds for 99 surrogates", "7,001 points", [perf_counter() - start])
    for path in sorted(options.reference.glob("labelled/*.truth.csv")) if options.reference else []:
        name, truth = path.name.removesuffix(".truth.csv"), pd.read_csv(path).eval("stop = start + length")
        curve = pd.read_csv(path.with_name(f"{name}.csv")).value.to_numpy()
        report("top-k F1", name, [f1_of(curve, truth.assign(curve=0))])
    with ProcessPoolExecutor() as processes:
        for measure, trial, settings, count in EXPERIMENTS:
            for setting in settings:
                seeds = range(FIRST_SEED, FIRST_SEED + count)
                report(measure, setting, list(processes.map(trial, [setting] * count, seeds)))
    write_csv(
        pd.DataFrame(rows, columns=["measure", "data", "curves", "mean"]), options.out / "shortlist.csv"
    )


if __name__ == "__main__":
    main()
