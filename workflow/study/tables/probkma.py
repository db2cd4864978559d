"""Table 1: funBIalign beside probKMA."""

from collections.abc import Iterator
from string import ascii_uppercase

import pandas as pd

from study.experiments.scores import COUNTS, read_scores
from study.items import Item, Section
from study.paths import Study
from study.tables.typesetting import PAIRS_EXPLAINED, Display, Text, pair


def items(study: Study) -> Iterator[Item]:
    if not study.scenarios:
        return
    repetitions = study.settings["probkma"]["repetitions"]
    caption = f"funBIalign and probKMA (medians of {repetitions} repetitions). {PAIRS_EXPLAINED}"
    if study.is_published:
        caption += " The L = 500 curves are regenerated: the authors' were never archived."
    yield Item("table_1", Section.COMPARISONS, tidy, caption, {"scores": score_files(study)})


def score_files(study: Study) -> list[str]:
    return [study.comparison_file(f"probkma_{setting}.csv") for setting in study.scenarios]


def tidy(scores: list[str]) -> pd.DataFrame:
    keys = ["setting", "motif", "method", "min_occurrences"]
    medians = read_scores(*scores).groupby(keys, dropna=False, sort=False)[COUNTS].median().reset_index()
    return medians.convert_dtypes()


def display(table: pd.DataFrame) -> Display:
    rows = [
        [Text(setting), Text(ascii_uppercase[motif - 1]), *map(pair, group.itertuples())]
        for (setting, motif), group in table.groupby(["setting", "motif"], sort=False)
    ]
    ours = [f"funBIalign, n_min = {count}" for count in table.min_occurrences.dropna().unique()]
    return Display(["Setting", "Motif", "probKMA", *ours], rows)
