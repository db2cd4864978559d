"""A case: simulated curves with their truth, on which any method can be tried."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from funbialign import Curves, Forest
from funbialign.options import SearchOptions
from study.experiments.simulations import simulated_curves


@dataclass(frozen=True)
class Case:
    """`values` has a row per curve. `min_occurrences` is what a method is told when it ranks motifs."""

    values: np.ndarray
    truth: pd.DataFrame
    length: int
    min_occurrences: int
    derivatives: np.ndarray | None = None
    forest: Forest | None = None  # if a job has built it already
    options: SearchOptions = field(default_factory=SearchOptions)

    @property
    def curves(self) -> Curves:
        return simulated_curves(dict(enumerate(self.values)))


def forest_file(folder: str, motif_set: object) -> Path:
    return Path(folder) / f"set{motif_set}.npz"


def read_truth(path: str) -> dict[int, pd.DataFrame]:
    """By motif set. Each set has one curve."""
    return {motif_set: rows.assign(curve=0) for motif_set, rows in pd.read_csv(path).groupby("curve")}


def cases_from_curves(
    curves: str, truth: str, length: int, min_occurrences: int
) -> Iterator[tuple[int, Case]]:
    saved = Curves.load(curves)
    for motif_set, rows in read_truth(truth).items():
        yield motif_set, Case(saved.values[saved.names.index(motif_set)].T, rows, length, min_occurrences)


def cases_from_forests(forests: str, truth: str, min_occurrences: int) -> Iterator[tuple[int, Case]]:
    for motif_set, rows in read_truth(truth).items():
        forest = Forest.load(forest_file(forests, motif_set), threads=1)
        yield motif_set, Case(forest.curves.values[0].T, rows, forest.length, min_occurrences, forest=forest)
