"""Every number of the paper that the archived inputs can check, beside ours."""

from collections.abc import Iterator
from pathlib import Path
from string import ascii_uppercase
from typing import Any

import pandas as pd
import yaml

from funbialign import Forest
from funbialign.statistics.stability import RANKINGS
from study.experiments.scores import read_scores
from study.paths import Study
from study.published.variance import case_study
from study.settings.grid import MIXED

# What is compared, the paper's value, and ours.
Rows = Iterator[tuple[str, Any, Any]]


def compare_with_paper(study: Study) -> pd.DataFrame:
    paper = yaml.safe_load(Path(__file__).with_name("paper_values.yaml").read_text(encoding="utf-8"))
    rows = [
        *_case_studies(study, paper["case_studies"]),
        *_detail_figures(study, paper["detail_figures"]),
        *_table_1(study, paper["table_1"]),
        *_tables_2_and_s1(study, paper["tables_2_and_S1"]),
    ]
    table = pd.DataFrame([map(str, row) for row in rows], columns=["item", "paper", "ours"])
    return table.assign(match=table.paper == table.ours)


def _case_studies(study: Study, paper: dict[str, Any]) -> Rows:
    for name, printed in paper.items():
        forest = Forest.load(study.dataset_forests(name)[0], threads=1)
        result = case_study(
            forest,
            study.settings["variance_formula"],
            min_occurrences=study.datasets[name]["min_occurrences"][0],
        )
        ours: dict[str, Any] = {"motifs": len(result.motifs), "candidates": result.n_candidates}
        for column, ranking in RANKINGS.items():
            top = next(result.motifs.nsmallest(1, column).itertuples())
            ours[f"occurrences of the top {ranking} motif"] = top.n_occurrences
            ours[f"fMSR rank of the top {ranking} motif"] = top.rank_fmsr
            ours[f"curves of the top {ranking} motif"] = ", ".join(
                sorted(result.occurrences_of(top.motif).curve)
            )
        for item, value in printed.items():
            yield f"{name}: {item}", value, ours[item.partition(" (")[0]]


def _detail_figures(study: Study, paper: dict[str, Any]) -> Rows:
    grid = read_scores(study.table_file("simulation_grid"))
    grid = grid[grid.motif_set == study.grid.shown_set]
    grid = grid[grid.min_occurrences == study.grid.shown_min_occurrences]
    for figure, printed in paper.items():
        ours = grid[(grid.occurrences == printed["occurrences"]) & (grid.noise == printed["noise"])]
        yield from (
            (f"{figure}: {count}", printed[count], ours[count].sum()) for count in ("missed", "extra")
        )


def _table_1(study: Study, paper: dict[str, Any]) -> Rows:
    table = read_scores(study.table_file("table_1"))
    for setting, motifs in paper.items():
        for motif, printed in motifs.items():
            ours = table[(table.setting == setting) & (table.motif == motif)]
            yield from _cells(f"Table 1: {setting}, motif {ascii_uppercase[motif - 1]}", printed, ours)


def _tables_2_and_s1(study: Study, paper: dict[str, Any]) -> Rows:
    for noise, motifs in paper.items():
        number = "S1" if noise == MIXED else "2"
        table = read_scores(study.table_file(f"table_{number}"))
        for motif, lines in motifs.items():
            ours = table[(table.noise == noise) & (table.motif == motif)]
            line_of = ours.neighbours.astype(object).map(lambda k: "funBIalign" if pd.isna(k) else f"k = {k}")
            for line, printed in lines.items():
                yield from _cells(
                    f"Table {number}: σ = {noise}, motif {motif}", printed, ours[line_of == line]
                )


def _cells(place: str, printed: list[list[int]], ours: pd.DataFrame) -> Rows:
    symbols = {"min_occurrences": "n_min", "neighbours": "k", "radius": "R"}
    for (correct, extra), row in zip(printed, ours.to_dict("records"), strict=True):
        settings = [
            f"{symbol} = {row[name]:g}" for name, symbol in symbols.items() if pd.notna(row.get(name))
        ]
        item = ", ".join([place, row["method"], *settings])
        yield item, f"({correct}, {extra})", f"({row['correct']:g}, {row['extra']:g})"
