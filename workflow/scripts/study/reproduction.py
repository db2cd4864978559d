"""Every number of the paper that the archived inputs can check, beside ours."""

from collections.abc import Iterator
from pathlib import Path
from string import ascii_uppercase
from typing import Any

import pandas as pd

from funbialign import Forest
from study.grid import MIXED
from study.scores import read_scores
from study.settings import published_settings, read_yaml

# What is compared, the paper's value, and ours.
Rows = Iterator[tuple[str, Any, Any]]


def compare_with_paper(root: Path) -> pd.DataFrame:
    paper = read_yaml("published/paper_values.yaml")
    rows = [
        *_case_studies(root, paper["case_studies"]),
        *_detail_figures(root, paper["detail_figures"]),
        *_table_1(root, paper["table_1"]),
        *_tables_2_and_s1(root, paper["tables_2_and_S1"]),
    ]
    table = pd.DataFrame([map(str, row) for row in rows], columns=["item", "paper", "ours"])
    return table.assign(match=table.paper == table.ours)


def _case_studies(root: Path, paper: dict[str, Any]) -> Rows:
    for name, printed in paper.items():
        dataset = published_settings()["datasets"][name]
        forest = Forest.load(root / f"datasets/{name}/work/forest_{dataset['length'][0]}.npz")
        result = forest.discover(dataset["min_occurrences"][0])
        ours: dict[str, Any] = {"motifs": len(result.motifs), "candidates": result.n_candidates}
        for ranking, column in (
            ("fMSR", "rank_fmsr"),
            ("rank sum", "rank_sum"),
            ("variance", "rank_variance"),
        ):
            top = next(result.motifs.nsmallest(1, column).itertuples())
            ours[f"occurrences of the top {ranking} motif"] = top.n_occurrences
            ours[f"fMSR rank of the top {ranking} motif"] = top.rank_fmsr
            ours[f"curves of the top {ranking} motif"] = ", ".join(
                sorted(result.occurrences_of(top.motif).curve)
            )
        yield from ((f"{name}: {item}", value, ours[item]) for item, value in printed.items())


def _detail_figures(root: Path, paper: dict[str, Any]) -> Rows:
    grid, shown = (
        read_scores(str(root / "tables/simulation_grid.csv")),
        published_settings()["simulation"]["showcase"],
    )
    grid = grid[(grid.motif_set == shown["motif_set"]) & (grid.min_occurrences == shown["min_occurrences"])]
    for figure, printed in paper.items():
        ours = grid[(grid.occurrences == printed["occurrences"]) & (grid.noise == printed["noise"])]
        yield from (
            (f"{figure}: {count}", printed[count], ours[count].sum()) for count in ("missed", "extra")
        )


def _table_1(root: Path, paper: dict[str, Any]) -> Rows:
    table = read_scores(str(root / "tables/table_1.csv"))
    for setting, motifs in paper.items():
        for motif, printed in motifs.items():
            ours = table[(table.setting == setting) & (table.motif == motif)]
            yield from _cells(f"Table 1: {setting}, motif {ascii_uppercase[motif - 1]}", printed, ours)


def _tables_2_and_s1(root: Path, paper: dict[str, Any]) -> Rows:
    for noise, motifs in paper.items():
        number = "S1" if noise == MIXED else "2"
        table = read_scores(str(root / f"tables/table_{number}.csv"))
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
