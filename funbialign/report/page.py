"""The data behind report.html. Everything is thinned to a budget, so the page stays small at any size."""

from collections.abc import Hashable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from jinja2 import Environment, FileSystemLoader

from funbialign import __version__
from funbialign.curves import Curves
from funbialign.forest import Result
from funbialign.motifs import Motifs
from funbialign.timegrid import steps_label, time_label

TEMPLATES = Path(__file__).with_name("templates")
GENERATOR = '<meta name="generator" content="funbialign">'
MOST_CURVES = 300
MOST_CHANNELS = 4
MOST_CURVE_POINTS = 300_000
POINTS_PER_CURVE = 2400
# Of the paper's motifs, so many from the top of each ranking, shared among the searches.
MOST_PER_RANKING = 150
MOST_MARKS = 200_000
MOST_LISTED = 30
MOST_OVERLAID = 20
POINTS_PER_OVERLAY = 120
LEVELS = 999


def render_page(searches: Sequence[tuple[Result | None, Motifs]], title: str) -> str:
    curves = searches[0][1].curves
    per_ranking = max(3, MOST_PER_RANKING // len(searches) // min(len(curves.channels), MOST_CHANNELS))
    ranks = ["rank_fmsr", "rank_sum", "rank_variance"]
    leading = [
        result.motifs[result.motifs[ranks].min(axis=1) <= per_ranking] if result else pd.DataFrame()
        for result, _ in searches
    ]
    marks = MOST_MARKS // max(
        1, sum(len(top) + len(short.motifs) for top, (_, short) in zip(leading, searches, strict=True))
    )
    lanes = _lanes(curves, [found for result, short in searches for found in (short, result) if found])
    data = {
        "unit": curves.unit or "Value",
        "stepsLabel": steps_label(curves.times[0]),
        "channels": curves.channels[:MOST_CHANNELS],
        "curves": [_curve(curves, name, len(lanes)) for name in lanes],
        "totalCurves": len(curves),
        "searches": [
            {
                "length": short.length,
                "minOccurrences": result and result.min_occurrences,
                "total": result and len(result.motifs),
                "perRanking": per_ranking,
                "shortlist": _motifs(short, short.motifs[short.motifs.n_occurrences > 0], lanes, 10 * marks),
                "paper": result and _motifs(result, top, lanes, marks),
            }
            for top, (result, short) in zip(leading, searches, strict=True)
        ],
    }
    environment = Environment(loader=FileSystemLoader(TEMPLATES), autoescape=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment.get_template("dataset.html").render(
        generator=GENERATOR, title=title, summary=curves.describe(), version=__version__, data=data
    )


def _lanes(curves: Curves, found: list[Motifs]) -> dict[Hashable, int]:
    """The curves to draw, by place on the page. If there are too many, those of the best motifs."""
    used = [name for motifs in found for name in motifs.occurrences.curve.unique()]
    chosen = set(list(dict.fromkeys([*used, *curves.names]))[:MOST_CURVES])
    return {name: lane for lane, name in enumerate(name for name in curves.names if name in chosen)}


def _curve(curves: Curves, name: Hashable, n_drawn: int) -> dict[str, Any]:
    index = curves.names.index(name)
    values, times = curves.values[index][:, :MOST_CHANNELS], curves.times[index]
    most = min(POINTS_PER_CURVE, MOST_CURVE_POINTS // (n_drawn * values.shape[1]))
    ticks = _spread(len(times), 6)
    return {
        "name": str(name),
        "points": len(values),
        "ticks": [(int(tick), time_label(times[tick])) for tick in ticks],
        "traces": [_quantised(_envelope(channel, most)[None]) for channel in values.T],
    }


def _envelope(values: np.ndarray, most: int) -> np.ndarray:
    """The lowest and highest value of each stretch, which keeps spikes that plain thinning would lose."""
    if len(values) <= most:
        return values
    edges = np.linspace(0, len(values), most // 2, endpoint=False).astype(int)
    return np.column_stack([np.fmin.reduceat(values, edges), np.fmax.reduceat(values, edges)]).ravel()


def _motifs(
    found: Motifs, table: pd.DataFrame, lanes: dict[Hashable, int], marks: int
) -> list[dict[str, Any]]:
    entries = []
    for row in table.astype(object).where(table.notna(), None).to_dict("records"):
        rows, portions = found.occurrences_of(row["motif"]), found.portions_of(row["motif"])
        portions = (portions - portions.mean(axis=1, keepdims=True))[:, :, :MOST_CHANNELS]
        lines = np.concatenate([portions.mean(axis=0)[None], portions[_spread(len(portions), MOST_OVERLAID)]])
        places = list(zip(rows.curve, rows.start, rows.stop, strict=True))
        length = portions.shape[1]
        listed = zip(
            *(rows[name].array[:MOST_LISTED] for name in ("curve", "start_time", "end_time")), strict=True
        )
        entries.append(
            {
                "row": row,
                "length": length,
                "marks": [(lanes[name], start, stop) for name, start, stop in places if name in lanes][
                    :marks
                ],
                "listed": [(str(name), time_label(first), time_label(last)) for name, first, last in listed],
                "overlays": [_quantised(c.T) for c in lines[:, _spread(length, POINTS_PER_OVERLAY)].T],
            }
        )
    return entries


def _spread(count: int, most: int) -> np.ndarray:
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)


def _quantised(lines: np.ndarray) -> dict[str, Any]:
    """Lines as whole numbers from 0 (at `low`) to LEVELS (at `high`), with -1 at gaps."""
    seen = lines[np.isfinite(lines)]
    low, high = (float(seen.min()), float(seen.max())) if len(seen) else (0.0, 0.0)
    levels = np.nan_to_num((lines - low) / (high - low or 1) * LEVELS, nan=-1)
    return {"low": low, "high": high, "lines": levels.round().astype(int).tolist()}
