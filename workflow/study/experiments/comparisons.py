"""Putting methods through the same cases: their counts, their run times on one thread, and their top-k F1."""

from collections.abc import Iterable
from dataclasses import replace
from time import perf_counter
from typing import Any

import pandas as pd

from funbialign.simulation import top_k_f1
from study.experiments.cases import Case
from study.experiments.cells import cases_of
from study.experiments.methods.fmsr import ByFmsr
from study.experiments.methods.interface import Method
from study.settings.grid import MIXED, Cell, Grid

TIME_COLUMNS = ["data", "method", "work", "seconds"]


def counts(method: type[Method], case: Case, settings: dict[str, Any]) -> pd.DataFrame:
    """A row per variant and embedded motif, with the seconds that the variant would take alone."""
    start = perf_counter()
    search = method(case, settings)
    shared_seconds, tables = perf_counter() - start, []
    for variant in search.variants():
        start = perf_counter()
        found = search.find(variant)
        seconds = shared_seconds + perf_counter() - start
        tables.append(
            search.counts(found).assign(method=method.name, **variant, work=search.work(), seconds=seconds)
        )
    return pd.concat(tables)


def beside_funbialign(
    method: type[Method], case: Case, settings: dict[str, Any], min_occurrences: list[int], data: str
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The counts of both, and their run times. `data` names the case."""
    ByFmsr(case, {}).ranking()  # compiles, outside the timing
    theirs = counts(method, case, settings)
    ours = counts(ByFmsr, case, {"min_occurrences": min_occurrences}).assign(method="funBIalign")
    both = pd.concat([theirs, ours]).assign(data=data)
    times = both[TIME_COLUMNS].drop_duplicates()
    return both.drop(columns=["data", "work", "seconds"]).convert_dtypes(), times


def top_k(
    methods: list[type[Method]], cases: Iterable[tuple[int, Case]], settings: dict[str, Any], cell: Cell
) -> pd.DataFrame:
    rows = []
    for motif_set, case in cases:
        # Only the first k motifs are scored, so no time is spent on listing more.
        brief = replace(case, options=replace(case.options, shortlist_size=case.truth.motif.nunique()))
        for method in methods:
            rows.append(
                (motif_set, method.name, top_k_f1(method(brief, settings).ranking(), case.truth), *cell)
            )
    return pd.DataFrame(rows, columns=["motif_set", "ranking", "f1", "occurrences", "noise"])


def baseline_on_grid(
    method: type[Method], settings: dict[str, Any], grid: Grid, files: list[tuple[str, str]]
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """Its counts on the showcased curves, its top-k F1 on all curves, and the run times."""
    scores, rankings, times = [], [], []
    for cell, (curves, truth) in zip(grid.cells, files, strict=True):
        cases = dict(cases_of(grid.shown_search, {"curves": curves, "truth": truth}))
        rankings.append(top_k([method], cases.items(), settings, cell))
        occurrences, noise = cell
        if occurrences == grid.occurrences[0] and noise in (*grid.shown_noise, MIXED):
            case = cases[grid.shown_set]
            data = f"One curve of {case.values.size:,} points"
            both, seconds = beside_funbialign(method, case, settings, [grid.shown_min_occurrences], data)
            scores.append(both[both.method == method.name].assign(noise=noise))
            times.append(seconds)
    return pd.concat(scores), pd.concat(rankings), pd.concat(times)
