"""report.html. It holds everything, or else a fair sample that the page then calls so."""

import base64
import hashlib
import re
from collections.abc import Sequence
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from jinja2 import Environment, FileSystemLoader

from funbialign import __version__
from funbialign.core.curves import Curves, amplitude_label, value_label
from funbialign.core.tables import Kind, evenly, occurrence_table
from funbialign.core.times import began_apart, duration_unit, scaled_axis, time_unit
from funbialign.core.units import per_unit, plural_unit
from funbialign.data.labels.reading import IGNORE
from funbialign.data.read.recipe import record_in_words
from funbialign.report.entries import Scope, fair_share, search_entry, told_apart
from funbialign.report.origin import DOWNLOAD, Origin, Searches
from funbialign.report.traces import stride_for, time_axes, trace
from funbialign.search.verdicts import NOTHING
from funbialign.statistics.design import Design
from funbialign.statistics.measures import carriers_of, leading_channels

TEMPLATES = Path(__file__).with_name("templates")
MOST_CURVES, MOST_CHANNELS = 1000, 32


def render_page(
    searches: Searches,
    design: Design | None,
    comparisons: Sequence[pd.DataFrame],
    origin: Origin,
    files: Sequence[str],
) -> str:
    """The page links to the `files` beside it."""
    first = searches[0][1]
    curves = first.curves
    groups = design.samples.groups if design and not design.is_trend else [""] * len(curves)
    carriers = [carriers_of(first, motif) for motif in first.motifs.motif]
    places, channels = _places(groups), leading_channels(carriers, len(curves.channels), MOST_CHANNELS)
    lanes = {curves.names[place]: lane for lane, place in enumerate(places)}
    stride = stride_for(len(channels) * sum(len(curves.values[place]) for place in places))
    scope = Scope(lanes, channels, len(searches), stride > 1, origin.changes.rows)
    (label, size), times = scaled_axis(curves.times), max(curves.times, key=len)
    axes, axis_of = time_axes([curves.times[place] for place in places])
    data: dict[str, Any] = {
        "axes": axes,
        "channels": [value_label(curves, channel) for channel in channels],
        "timeLabel": label,
        "timeScale": size,
        "amplitudeLabel": amplitude_label(curves),
        "timeUnit": per_unit(time_unit(curves.times)[0]),
        "durationUnit": plural_unit(duration_unit(curves.times)[0]),
        "sinceStart": began_apart(curves.times),
        "stride": stride,
        "curves": [
            _curve(curves, place, scope, stride) | {"group": groups[place], "axis": axis}
            for place, axis in zip(places, axis_of, strict=True)
        ],
        "totalCurves": len(curves),
        "totalChannels": len(curves.channels),
        "design": design and {"by": design.by, "isTrend": design.is_trend, "isWithin": design.is_within},
        "areMatches": first.kind is Kind.MATCHED,
        "searches": [
            search_entry(*search, design, comparisons[place] if comparisons else None, scope)
            for place, search in enumerate(searches)
        ],
        "examples": _examples(curves, origin),
        "rerun": [command.split(DOWNLOAD) for command in origin.rerun],
        # A browser keeps the marks under this name, which all pages of these curves share.
        "key": [checksum_of(curves), origin.title, *map(str, (*times[:1], *times[-1:]))],
    }
    environment = Environment(loader=FileSystemLoader(TEMPLATES), autoescape=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment.get_template("dataset.html").render(
        origin=origin,
        noun="Matches" if data["areMatches"] else "Motifs",
        nothing=NOTHING,
        changes=[told_apart(line, first) for line in origin.changes.lines],
        summary=curves.describe(),
        version=__version__,
        settings={**origin.settings, **(record_in_words(origin.reading) if origin.reading else {})},
        inputs=origin.checksums or {"the curves' values": checksum_of(curves)},
        files=files,
        bokeh=_bokeh_script(),
        data=data,
    )


def _bokeh_script() -> str:
    """BokehJS, from its Python package, which is slow to import and is not otherwise needed."""
    folder = Path(str(distribution("bokeh").locate_file("bokeh/server/static/js")))
    code = "\n".join((folder / name).read_text("utf-8") for name in ("bokeh.min.js", "bokeh-api.min.js"))
    return re.sub(r"<(?=/script|!--)", r"\\x3C", code)


def checksum_of(curves: Curves) -> str:
    return hashlib.sha256(np.concatenate(curves.values).tobytes()).hexdigest()


def _places(groups: list[str]) -> list[int]:
    """The curves to draw, by group. If there are too many, the larger groups give up some at even steps."""
    members = pd.Series(groups).groupby(groups).indices
    most = max(1, fair_share([len(own) for own in members.values()], MOST_CURVES))
    return [int(place) for own in members.values() for place in own[evenly(len(own), most)]]


def _curve(curves: Curves, place: int, scope: Scope, stride: int) -> dict[str, Any]:
    values = curves.values[place]
    is_missing = np.isnan(values).any(axis=1)
    return {
        "name": str(curves.names[place]),
        "points": len(values),
        "missing": base64.b64encode(np.packbits(is_missing).tobytes().rstrip(b"\0")).decode(),
        "traces": [trace(values[:, channel], stride) for channel in scope.channels],
    }


def _examples(curves: Curves, origin: Origin) -> list[dict[str, Any]]:
    """Those that were given, so that the table which the page writes holds them too."""
    examples = []
    for name, spans in (origin.examples.named | {IGNORE: origin.examples.ignored}).items():
        rows = occurrence_table(curves, np.zeros(len(spans)), spans[:, 0], np.diff(spans)[:, 0])
        texts = {column: list(map(str, rows[column])) for column in ("curve", "start_time", "end_time")}
        examples += rows[["start", "stop"]].assign(name=name, **texts).to_dict("records")
    return examples
