"""The data behind report.html. Everything keeps to a budget, so the page stays small at any size."""

import hashlib
import re
from collections.abc import Hashable, Mapping, Sequence
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from jinja2 import Environment, FileSystemLoader

from funbialign import __version__
from funbialign.api.motifs import Motifs
from funbialign.api.result import Result
from funbialign.core.curves import Curves
from funbialign.core.samples import Samples
from funbialign.core.tables import evenly
from funbialign.core.times import (
    began_apart,
    duration_label,
    since_start_label,
    steps_label,
    time_label,
    time_unit,
)
from funbialign.core.units import per_unit
from funbialign.report.traces import stride_for, time_axis, trace
from funbialign.search.verdicts import NOTHING, evidence_for

TEMPLATES = Path(__file__).with_name("templates")
GENERATOR = '<meta name="generator" content="funbialign">'
MOST_CURVES = 300
MOST_CHANNELS = 4
# Of the paper's motifs, so many from the top of each ranking, shared among the searches.
MOST_PER_RANKING = 100
RANKS = ["rank_fmsr", "rank_sum", "rank_variance"]
MOST_MARKS = 40_000
MOST_LISTED = 30
MOST_OVERLAID = 12
POINTS_PER_OVERLAY = 120
# If the curves are thinned, the listed occurrences of each shortlisted motif get so many values in full.
EXCERPT_VALUES = 12_000

Searches = Sequence[tuple[Result | None, Motifs]]


def render_page(
    searches: Searches,
    samples: Samples | None,
    comparisons: Sequence[pd.DataFrame],
    title: str,
    settings: Mapping[str, object],
    inputs: Mapping[str, str],
) -> str:
    curves = searches[0][1].curves
    channels = curves.channels[:MOST_CHANNELS]
    groups = samples.groups if samples else [""] * len(curves)
    order = samples.trend if samples and samples.trend else groups
    places = _places(curves, order, [one for result, short in searches for one in (short, result) if one])
    trend = None
    if samples and samples.trend:
        trend = {"label": samples.by, "values": [samples.trend[index] for index in places]}
    lanes = {curves.names[index]: lane for lane, index in enumerate(places)}
    stride = stride_for(len(channels) * sum(len(curves.values[index]) for index in places))
    unit, size = time_unit(curves.times)
    data: dict[str, Any] = {
        "channels": channels if len(curves.channels) > 1 else [curves.unit or "Value"],
        "stepsLabel": steps_label(curves.times[0]),
        "timeUnit": per_unit(unit),
        "sinceStart": began_apart(curves.times) and {"label": since_start_label(unit), "size": size},
        "stride": stride,
        "trend": trend,
        "curves": [_curve(curves, index, stride, len(lanes)) | {"group": groups[index]} for index in places],
        "totalCurves": len(curves),
        "totalChannels": len(curves.channels),
        "searches": [_search(result, short, lanes, len(searches), stride > 1) for result, short in searches],
    }
    for search, comparison in zip(data["searches"], comparisons, strict=False):
        finite = comparison.replace([np.inf, -np.inf], np.nan)
        search["groups"] = {row["motif"]: row for row in _records(finite)}
    environment = Environment(loader=FileSystemLoader(TEMPLATES), autoescape=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment.get_template("dataset.html").render(
        generator=GENERATOR,
        title=title,
        nothing=NOTHING,
        summary=curves.describe(),
        version=__version__,
        settings=settings,
        inputs=inputs or {"the curves' values": _checksum(curves)},
        bokeh=_bokeh_script(),
        data=data,
    )


def _bokeh_script() -> str:
    """BokehJS, from its Python package, which is slow to import and is not otherwise needed."""
    folder = Path(str(distribution("bokeh").locate_file("bokeh/server/static/js")))
    code = "\n".join(
        (folder / f"{name}.min.js").read_text(encoding="utf-8") for name in ("bokeh", "bokeh-api")
    )
    return re.sub(r"<(?=/script|!--)", r"\\x3C", code)


def _checksum(curves: Curves) -> str:
    return hashlib.sha256(np.concatenate(curves.values).tobytes()).hexdigest()


def _places(curves: Curves, groups: Sequence[Any], found: list[Motifs]) -> list[int]:
    """The curves to draw, sorted by group. If there are too many, those of the best motifs."""
    used = [name for motifs in found for name in motifs.occurrences.curve.unique()]
    filled = [name for name, values in zip(curves.names, curves.values, strict=True) if len(values)]
    chosen = set(list(dict.fromkeys([*used, *filled]))[:MOST_CURVES])
    return sorted(
        (index for index, name in enumerate(curves.names) if name in chosen), key=groups.__getitem__
    )


def _records(table: pd.DataFrame) -> list[dict[str, Any]]:
    return table.astype(object).where(table.notna(), None).to_dict("records")


def _located(rows: pd.DataFrame, lanes: dict[Hashable, int]) -> dict[str, Any]:
    """The lane and span of each row, and the times of the first few."""
    times = zip(rows.start_time[:MOST_LISTED], rows.end_time[:MOST_LISTED], strict=True)
    return {
        "marks": np.column_stack([rows.curve.map(lanes), rows.start, rows.stop]).astype(int).tolist(),
        "listed": [[time_label(first), time_label(last)] for first, last in times],
    }


def _curve(curves: Curves, index: int, stride: int, curves_drawn: int) -> dict[str, Any]:
    values = curves.values[index]
    return {
        "name": str(curves.names[index]),
        "points": len(values),
        "axis": time_axis(curves.times[index], curves_drawn),
        "traces": [trace(channel, stride) for channel in values.T[:MOST_CHANNELS]],
    }


def _search(
    result: Result | None, short: Motifs, lanes: dict[Hashable, int], n_searches: int, is_thinned: bool
) -> dict[str, Any]:
    listed = short.motifs[short.motifs.n_occurrences > 0]
    entries = _motifs(short, listed, lanes, MOST_MARKS // n_searches, is_thinned)
    rates, anomalies = short.by_curve(), short.anomalies()
    rates = rates[rates.curve.isin(lanes)].sort_values("curve", key=lambda names: names.map(lanes))
    for entry, evidence in zip(entries, evidence_for(listed), strict=True):
        motif = entry["row"]["motif"]
        odd = anomalies[(anomalies.motif == motif) & anomalies.curve.isin(lanes)]
        entry["evidence"] = evidence._asdict()
        entry["rates"] = [row["rate"] for row in _records(rates.loc[rates.motif == motif, ["rate"]])]
        entry["odd"] = _located(odd[:MOST_LISTED], lanes) | {
            "kinds": odd.kind[:MOST_LISTED].tolist(),
            "total": len(odd),
        }
    if result is None:
        return {"shortlist": entries}
    per_ranking = max(3, MOST_PER_RANKING // n_searches // min(len(result.curves.channels), MOST_CHANNELS))
    leading = result.motifs[result.motifs[RANKS].min(axis=1) <= per_ranking]
    return {
        "shortlist": entries,
        "name": f"Length {result.length}, at least {result.min_occurrences} occurrences",
        "paper": _motifs(result, leading, lanes, MOST_MARKS // n_searches // 4, False),
        "total": len(result.motifs),
        "perRanking": per_ranking,
    }


def _motifs(
    found: Motifs, table: pd.DataFrame, lanes: dict[Hashable, int], marks: int, is_thinned: bool
) -> list[dict[str, Any]]:
    entries, times = [], max(found.curves.times, key=len)
    for row in _records(table):
        rows, portions = found.occurrences_of(row["motif"]), found.portions_of(row["motif"])
        rows, length = rows[rows.curve.isin(lanes)], portions.shape[1]
        rows = rows.iloc[evenly(len(rows), max(MOST_LISTED, marks // len(table)))]
        portions = (portions - portions.mean(axis=1, keepdims=True))[:, :, :MOST_CHANNELS]
        lines = np.concatenate([portions.mean(axis=0)[None], portions[evenly(len(portions), MOST_OVERLAID)]])
        steps, first = evenly(length, POINTS_PER_OVERLAY), rows.head(MOST_LISTED)
        entries.append(
            {
                "row": row,
                "length": length,
                "duration": duration_label(length, times),
                **_located(rows, lanes),
                "steps": steps.tolist(),
                # By channel, the mean and then some occurrences, end to end.
                "overlays": [trace(channel.ravel()) for channel in lines[:, steps].transpose(2, 0, 1)],
                "excerpts": _excerpts(found.curves, first, lanes) if is_thinned else [],
            }
        )
    return entries


def _excerpts(curves: Curves, rows: pd.DataFrame, lanes: dict[Hashable, int]) -> list[dict[str, Any]]:
    """Each occurrence with half its length on either side, as the page shows it."""
    excerpts, room = [], EXCERPT_VALUES
    for name, start, stop in zip(rows.curve, rows.start, rows.stop, strict=True):
        first = max(0, start - (stop - start) // 2 - 2)
        values = curves.values[curves.names.index(name)][
            first : stop + (stop - start) // 2 + 2, :MOST_CHANNELS
        ]
        room -= values.size
        if room < 0:
            break
        excerpts.append({"lane": lanes[name], "first": first, "traces": [trace(one) for one in values.T]})
    return excerpts
