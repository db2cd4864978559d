"""An experiment's report.html."""

from typing import Any

import pandas as pd

from study.experiments.scores import read_scores
from study.experiments.summary import MEASURES, compared, means
from study.report.pages import embedded, render


def render_experiment(
    name: str, built: list[str], settings: dict[str, Any], varied: list[str], suffix: str
) -> str:
    grid = read_scores(next(path for path in built if path.endswith("grid.csv")))
    keys = [*compared(varied), "method"]
    rows = [
        [*(row[key] for key in keys), *(_with_interval(row, one) for one in MEASURES)]
        for row in means(grid, keys).to_dict("records")
    ]
    image = embedded(next(path for path in built if path.endswith(suffix)))
    return render(
        "experiment.html",
        built,
        settings,
        name=name,
        image=image,
        header=[*keys, *MEASURES.values()],
        rows=rows,
    )


def _with_interval(row: dict[str, Any], measure: str) -> str:
    mean, low, high = (row[measure + part] for part in ("", "_low", "_high"))
    return f"{mean:.2f}" if pd.isna(low) else f"{mean:.2f} ({low:.2f} to {high:.2f})"
