"""The kinds of table. Each has a tidy form, for its CSV file, and a form for reading."""

from collections.abc import Callable
from string import ascii_uppercase
from typing import Any, NamedTuple

import pandas as pd

from study.scores import read_scores
from study.typesetting import Cell, Display

COUNTS = ["correct", "extra", "missed"]
RANKINGS = ["fMSR", "Rank sum", "SCRIMP-MP", "Shortlist"]


class Kind(NamedTuple):
    tidy: Callable[..., pd.DataFrame]
    display: Callable[[pd.DataFrame], Display]


def _probkma_tidy(scores: list[str]) -> pd.DataFrame:
    keys = ["setting", "motif", "method", "min_occurrences"]
    medians = read_scores(*scores).groupby(keys, dropna=False, sort=False)[COUNTS].median().reset_index()
    return medians.convert_dtypes()


def _probkma_display(tidy: pd.DataFrame) -> Display:
    rows = [
        [Cell(setting), Cell(ascii_uppercase[motif - 1]), *map(_pair, group.itertuples())]
        for (setting, motif), group in tidy.groupby(["setting", "motif"], sort=False)
    ]
    counts = tidy.min_occurrences.dropna().unique()
    return Display(
        ["Setting", "Motif", "probKMA", *(f"funBIalign, n_min = {count}" for count in counts)], rows
    )


def _scrimp_tidy(grid: str, scrimp: str, motif_set: int, occurrences: int, noise: list[str]) -> pd.DataFrame:
    ours = read_scores(grid)
    ours = ours[(ours.motif_set == motif_set) & (ours.occurrences == occurrences)].assign(method="funBIalign")
    both = pd.concat([ours, read_scores(scrimp).assign(method="SCRIMP-MP")])
    keys = ["noise", "motif", "method", "min_occurrences", "neighbours", "radius"]
    return both[both.noise.isin(noise)][keys + COUNTS].convert_dtypes()


def _scrimp_display(tidy: pd.DataFrame) -> Display:
    rows = []
    for (noise, motif), group in tidy.groupby(["noise", "motif"], sort=False):
        lead = [Cell(noise), Cell(str(motif)), *map(_pair, group[group.method == "funBIalign"].itertuples())]
        for k, theirs in group.groupby("neighbours"):
            rows.append([*lead, Cell(str(k)), *map(_pair, theirs.itertuples())])
            lead = [Cell("")] * len(lead)
    counts, radii = (tidy[name].dropna().unique() for name in ("min_occurrences", "radius"))
    return Display(
        ["σ", "Motif", *(f"n_min = {n}" for n in counts), "k", *(f"R = {r:g}" for r in radii)], rows
    )


def _pair(row: Any) -> Cell:
    return Cell(f"({row.correct:g}, {row.extra:g})", bold=row.missed == 0 and row.extra == 0)


def _top_k_tidy(scores: list[str]) -> pd.DataFrame:
    return read_scores(*scores)[["motif_set", "occurrences", "noise", "ranking", "f1"]].round(6)


def _top_k_display(tidy: pd.DataFrame) -> Display:
    rows = []
    for noise, group in [*tidy.groupby("noise", sort=False), ("all", tidy)]:
        means = group.groupby("ranking").f1.mean()[RANKINGS].round(2)
        rows.append([Cell(noise), *(Cell(f"{mean:.2f}", mean == means.max()) for mean in means)])
    return Display(["σ", *RANKINGS], rows)


def _times_tidy(times: list[str]) -> pd.DataFrame:
    return (
        read_scores(*times)
        .groupby(["data", "method", "work"], sort=False)
        .seconds.median()
        .round(4)
        .reset_index()
    )


def _times_display(tidy: pd.DataFrame) -> Display:
    rows = [[*map(Cell, labels), Cell(f"{seconds:.2g}")] for *labels, seconds in tidy.itertuples(index=False)]
    return Display(["Data", "Method", "Work", "Seconds"], rows)


KINDS = {
    "probkma": Kind(_probkma_tidy, _probkma_display),
    "scrimp": Kind(_scrimp_tidy, _scrimp_display),
    "top_k": Kind(_top_k_tidy, _top_k_display),
    "times": Kind(_times_tidy, _times_display),
}
