"""Drawing examples of each kind of event, and the F1 and errors of the ends that `find_motifs` then has."""

import logging
from pathlib import Path

import numpy as np
import pandas as pd

import funbialign
from benchmarks.measure import Motif, hits
from benchmarks.series import Series, read_series, with_variants
from funbialign.core.tables import occurrence_table


def drawn_examples(series: Series, count: int, seed: int) -> pd.DataFrame:
    """Of each kind, from the half of its events whose lengths are nearest to the middle."""
    random, tables = np.random.default_rng(seed), []
    for kind, spans in enumerate(series.true):
        lengths = np.diff(spans)[:, 0]
        low, high = np.quantile(lengths, 0.25, method="lower"), np.quantile(lengths, 0.75, method="higher")
        rows = random.permutation(np.flatnonzero((low <= lengths) & (lengths <= high)))[:count]
        tables.append(
            occurrence_table(series.curves, np.full(len(rows), kind), spans[rows, 0], lengths[rows])
        )
    return pd.concat(tables, ignore_index=True)


def errors_of_ends(found: Motif, true: Motif) -> np.ndarray:
    """For each true event, how far the nearest occurrence's start and stop are off, in its own lengths."""
    nearest = np.abs(found.mean(axis=1) - true.mean(axis=1)[:, None]).argmin(axis=1)
    return np.abs(found[nearest] - true) / np.diff(true)


def trial(job: tuple[Path, int, int]) -> dict[str, object]:
    path, count, seed = job
    series = read_series(path)
    row: dict[str, object] = {"data": path.parts[-3], "set": path.parts[-2], "examples": count}
    logging.disable(logging.WARNING)
    try:
        found = funbialign.find_motifs(series.curves, examples=drawn_examples(series, count, seed), threads=1)
    except funbialign.InputError:  # a labelled event may lie in a gap, or have too few points
        return row | {"f1": 0.0, "refused": 1}
    finally:
        logging.disable(logging.NOTSET)
    pairs = list(zip(with_variants(found)[0], series.true, strict=True))
    start, stop = np.median(np.concatenate([errors_of_ends(*pair) for pair in pairs]), axis=0)
    return row | {
        "f1": np.mean([2 * hits(own, true, series.dense) / (len(own) + len(true)) for own, true in pairs]),
        "start_error": start,
        "stop_error": stop,
        "beyond_chance": found.motifs.beyond_chance.mean(),
        "refused": 0,
    }
