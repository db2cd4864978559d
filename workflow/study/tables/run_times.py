"""The run times of the compared methods."""

from collections.abc import Iterator

import pandas as pd

from study.experiments.methods import BASELINES
from study.experiments.scores import read_scores
from study.items import Item, Section
from study.paths import Study
from study.tables.typesetting import Display, Text

CAPTION = (
    "Median run times on one thread, without compilation. Unlike the other tables, they vary between runs."
)


def items(study: Study) -> Iterator[Item]:
    names = [*(f"probkma_{setting}" for setting in study.scenarios), *study.switched_on(BASELINES)]
    times = [study.comparison_file(f"{name}_times.csv") for name in names]
    if times:
        yield Item("table_run_times", Section.COMPARISONS, tidy, CAPTION, {"times": times})


def tidy(times: list[str]) -> pd.DataFrame:
    groups = read_scores(*times).groupby(["data", "method", "work"], sort=False)
    return groups.seconds.median().round(4).reset_index()


def display(table: pd.DataFrame) -> Display:
    rows = [
        [*map(Text, labels), Text(f"{seconds:.2g}")] for *labels, seconds in table.itertuples(index=False)
    ]
    return Display(["Data", "Method", "Work", "Seconds"], rows)
