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
    keys = [*compared(grid, varied), "method"]
    rows = [
        [*(row[key] for key in keys), *(_with_margin(row[one], row[f"{one}_margin"]) for one in MEASURES)]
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


def _with_margin(mean: float, margin: float) -> str:
    return f"{mean:.2f}" if pd.isna(margin) else f"{mean:.2f} ± {margin:.2f}"
