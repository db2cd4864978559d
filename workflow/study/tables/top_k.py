"""How good the first few motifs of each ranking are."""

from collections.abc import Iterator

import pandas as pd

from study.experiments.methods import BASELINES
from study.experiments.scores import read_scores
from study.items import Item, Section
from study.paths import Study
from study.tables.typesetting import Display, Text

CAPTION = """Our extension, not part of the paper: mean top-k F1 on the grid, at n_min = {min_occurrences}.
It measures how well the first k motifs reported match the k embedded ones. {told}Bold is best."""


def items(study: Study) -> Iterator[Item]:
    told = "SCRIMP-MP is told the true number of occurrences. " if study.switched_on(["scrimp"]) else ""
    caption = CAPTION.format(min_occurrences=study.grid.shown_min_occurrences, told=told)
    baselines = [study.comparison_file(f"{name}_top_k.csv") for name in study.switched_on(BASELINES)]
    inputs = {"scores": [*study.cell_files("top_k", ".csv"), *baselines]}
    yield Item("table_shortlist", Section.EXTENSION, tidy, caption, inputs)


def tidy(scores: list[str]) -> pd.DataFrame:
    return read_scores(*scores)[["motif_set", "occurrences", "noise", "ranking", "f1"]].round(6)


def rankings_in(table: pd.DataFrame) -> list[str]:
    return sorted(table.ranking.unique(), key=str.casefold)


def display(table: pd.DataFrame) -> Display:
    rankings, rows = rankings_in(table), []
    for noise, group in [*table.groupby("noise", sort=False), ("all", table)]:
        means = group.groupby("ranking").f1.mean()[rankings].round(2)
        rows.append([Text(noise), *(Text(f"{mean:.2f}", bold=mean == means.max()) for mean in means)])
    return Display(["σ", *rankings], rows)
