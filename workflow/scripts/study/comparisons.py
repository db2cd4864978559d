"""Running funBIalign and a baseline on the same curves, and timing both on one thread."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from time import perf_counter
from typing import Any

import numpy as np
import pandas as pd

from funbialign import Curves, build_forest, discover
from funbialign.baselines import MatrixProfile, probkma
from funbialign.simulation import Simulation, score, score_by_overlap, top_k_f1
from study.grid import MIXED, Grid, scenario_title

# For the top-k comparison SCRIMP-MP is told the true number of occurrences, and given a generous radius.
# Its motifs below n_min are passed over: its closest pairs are often chance ones with no neighbours.
TOP_K_RADIUS = 25


class Stopwatch:
    def __init__(self) -> None:
        self.rows: list[tuple[str, str, str, float]] = []

    @contextmanager
    def timing(self, data: str, method: str, work: str) -> Iterator[None]:
        start = perf_counter()
        yield
        self.rows.append((data, method, work, perf_counter() - start))

    def table(self) -> pd.DataFrame:
        return pd.DataFrame(self.rows, columns=["data", "method", "work", "seconds"])


def against_probkma(
    data: Simulation,
    curve_length: int,
    noise: float,
    seed: int,
    motif_length: int,
    min_occurrences: list[int],
    repetitions: int,
    **protocol: Any,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row per method, repetition or n_min, and motif; and the run times."""
    setting, watch, tables = scenario_title(curve_length, noise), Stopwatch(), []
    runs = len(protocol["clusters"]) * len(protocol["min_lengths"]) * protocol["starts"]
    for repetition in range(1, repetitions + 1):
        with watch.timing(setting, "probKMA", f"{runs} runs and their pooling"):
            found = probkma(data.values, data.derivatives, seed=[seed, repetition], **protocol)
        tables.append(score_by_overlap(found, data.truth).assign(method="probKMA", repetition=repetition))
    discover(data.values, motif_length, min(min_occurrences), threads=1)  # compiles, outside the timing
    for count in min_occurrences:
        with watch.timing(setting, "funBIalign", "one n_min"):
            result = discover(data.values, motif_length, count, threads=1)
        tables.append(
            score(result.occurrences, data.truth).assign(method="funBIalign", min_occurrences=count)
        )
    return pd.concat(tables).assign(setting=setting).convert_dtypes(), watch.table()


def against_scrimp(
    grid: Grid, files: list[tuple[str, str]], neighbours: list[int], radii: list[float], most_motifs: int
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """SCRIMP-MP's scores on the showcased curves, its top-k F1 on all curves, and the run times."""
    watch, tables, top_k = Stopwatch(), [], []
    for (occurrences, noise), (curves_path, truth_path) in zip(grid.cells, files, strict=True):
        curves, truths = Curves.load(curves_path), pd.read_csv(truth_path)
        for motif_set, values in zip(curves.names, curves.values, strict=True):
            truth = truths[truths.curve == motif_set].assign(curve=0)
            profile = MatrixProfile(values[:, 0], grid.motif_length)
            found = profile.motifs(occurrences - 2, TOP_K_RADIUS, most_motifs)
            fewest = min(grid.shown_min_occurrences, occurrences)
            found = found[found.groupby("motif").start.transform("size") >= fewest]
            top_k.append((motif_set, "SCRIMP-MP", top_k_f1(found, truth), occurrences, noise))
            if (motif_set, occurrences) == (grid.shown_set, grid.occurrences[0]) and noise in (
                *grid.shown_noise,
                MIXED,
            ):
                for k, radius in product(neighbours, radii):
                    table = score(profile.motifs(k, radius, most_motifs), truth)
                    tables.append(table.assign(noise=noise, neighbours=k, radius=radius))
                _time_both(watch, values[:, 0], grid, max(neighbours), max(radii), most_motifs)
    columns = ["motif_set", "ranking", "f1", "occurrences", "noise"]
    return pd.concat(tables), pd.DataFrame(top_k, columns=columns), watch.table()


def _time_both(watch: Stopwatch, curve: np.ndarray, grid: Grid, *extraction: Any) -> None:
    data = f"One curve of {len(curve):,} points"
    with watch.timing(data, "SCRIMP-MP", "one k and R"):
        MatrixProfile(curve, grid.motif_length).motifs(*extraction)
    build_forest(curve, grid.motif_length, threads=1).discover(grid.shown_min_occurrences)  # compiles
    with watch.timing(data, "funBIalign", "one n_min"):
        discover(curve, grid.motif_length, grid.shown_min_occurrences, threads=1)
