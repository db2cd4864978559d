"""How well the shortlist ranks, how often its p-values give a false alarm, and how often they detect."""

from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.curves import BACKGROUNDS, panel, papers_curve, with_visible_motifs
from benchmarks.options import parse_options
from funbialign import discover, find_motifs
from funbialign.core.files import write_csv
from funbialign.simulation import score, top_k_f1

# Apart from the seeds on which the score was designed.
FIRST_SEED = 10_000
LEVEL = 0.05
# The fewest with which a p-value can reach the level.
SURROGATES = 19
PANEL = "panel of "
MOTIF_FREE = [
    *((name, 1001) for name in ("AR(1) noise", "random walk", "B-spline")),
    *((PANEL + name, 201) for name in ("AR(1) noise", "random walk", "B-spline")),
]


def f1_of(curve: np.ndarray, truth: pd.DataFrame) -> float:
    length = int((truth.stop - truth.start).iloc[0])
    return top_k_f1(discover(curve, length, 4, threads=1).shortlist(threads=1).occurrences, truth)


def f1(background: str, seed: int) -> float:
    return f1_of(*with_visible_motifs(background, np.random.default_rng(seed)))


def motif_free(background: str, points: int, seed: int) -> np.ndarray:
    random = np.random.default_rng(seed)
    if background.startswith(PANEL):
        return panel(points, random, background.removeprefix(PANEL))
    return BACKGROUNDS[background](points, random)


def false_alarm_told_nothing(curves: tuple[str, int], seed: int) -> float:
    found = find_motifs(motif_free(*curves, seed), size=1, surrogates=SURROGATES, seed=seed, threads=1)
    return float((found.motifs.p_value <= LEVEL).any())


def false_alarm_told_length(curves: tuple[str, int], seed: int) -> float:
    result = discover(motif_free(*curves, seed), 41, 6, threads=1)
    short = result.shortlist(1, surrogates=SURROGATES, seed=seed, threads=1)
    return float((short.motifs.p_value <= LEVEL).any())


def detected(noise: float, seed: int) -> float:
    """The share of embedded motifs of which a significant one recovers at least half."""
    made = papers_curve(noise, np.random.default_rng(seed))
    short = discover(made.values, 41, 6, threads=1).shortlist(surrogates=SURROGATES, seed=seed, threads=1)
    significant = short.occurrences.motif.isin(short.motifs.motif[short.motifs.p_value <= LEVEL])
    scores = score(short.occurrences[significant], made.truth)
    return float((scores.correct >= scores.missed).mean())


# What is measured, how on one curve, on which data, and on how many curves of each.
EXPERIMENTS: list[tuple[str, Callable[..., float], list[Any], int]] = [
    ("top-k F1", f1, ["random walk", "plateaus"], 20),
    ("false alarms, find_motifs", false_alarm_told_nothing, MOTIF_FREE, 40),
    ("false alarms, shortlist", false_alarm_told_length, MOTIF_FREE, 40),
    ("detected at sigma", detected, [0.1, 0.5], 5),
]


def main() -> None:
    options = parse_options(__doc__)
    rows = []

    def report(measure: str, data: object, values: list[float]) -> None:
        rows.append((measure, data, len(values), round(float(np.mean(values)), 3)))
        print(*rows[-1], sep="\t", flush=True)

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
