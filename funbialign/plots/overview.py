"""A list of motifs in one picture."""

import math
import textwrap
from io import BytesIO
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import rc_context, rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from funbialign.core.curves import Curves
from funbialign.core.errors import counted
from funbialign.core.tables import MotifTables, are_matches, evenly, known_shape, names_of
from funbialign.core.times import axis_of_lengths, duration_label, offsets_axis
from funbialign.plots.motifs import plot_curves, plot_motif
from funbialign.plots.style import COLOURS, POINTS_PER_INCH, STYLE, literal
from funbialign.plots.timeline import plot_timeline
from funbialign.search.verdicts import COMMON_CAUSE, NOTHING, evidence_for
from funbialign.statistics.measures import carriers_of
from funbialign.statistics.timeline import common_axis

# Of curves with channels, at least the second number are shown.
MOST_STACKED, FEWEST_CURVES = 30, 3
# So many curves with one time axis get a timeline of this height, in sizes of the text.
FEWEST_IN_PANEL, TIMELINE_HEIGHT = 10, 11
# In sizes of the text: the least width of a motif's panel, and the heights of it, the curves and each row.
PANEL_WIDTH, PANEL_HEIGHT, CURVES_HEIGHT, ROW_HEIGHT = 19, 20, 18, 1.2
# The longest line of a label beside the curves, beside a panel, and of its title.
LABEL_LETTERS, PANEL_LETTERS, TITLE_LETTERS = 28, 18, 26


def plot_overview(found: MotifTables, most: int = 6) -> Figure:
    """Draw where the first motifs occur and what they look like, in one colour each.

    Parameters
    ----------
    found
        The result of a search.
    most
        So many motifs are drawn, up to 7. Those that may be chance are drawn only if there are no others,
        or if they are named.

    Returns
    -------
    matplotlib.figure.Figure
        As wide as matplotlib's settings say, and as high as it needs.

    Examples
    --------
    >>> import funbialign
    >>> curve = [0, 5, 1, 9, 2, 7, 3, 8, 4, 0, 9, 10, 15, 11, 4]
    >>> result = funbialign.discover(curve, length=3, min_occurrences=3)
    >>> from funbialign.plots import plot_overview
    >>> len(plot_overview(result, 1).axes)
    2
    """
    judged, given = (
        list(zip(found.motifs.itertuples(), evidence_for(found.motifs), strict=True)),
        names_of(found),
    )
    founded = [(row, said) for row, said in judged if said.is_any]
    listed = judged if given else founded or judged
    top = listed[: min(most, len(COLOURS) - 1)]
    carriers = {row.motif: carriers_of(found, row.motif, known_shape(found, row.motif)) for row, _ in top}
    lanes, chosen = _lanes(found, carriers)
    has_timeline = (
        bool(top) and len(found.curves) >= FEWEST_IN_PANEL and common_axis(found.curves) is not None
    )

    width, unit = rcParams["figure.figsize"][0], rcParams["font.size"] / POINTS_PER_INCH
    columns = max(1, min(int(width / unit / PANEL_WIDTH), 3))
    above = [CURVES_HEIGHT + ROW_HEIGHT * len(lanes.curves), *[TIMELINE_HEIGHT] * has_timeline]
    heights = [sum(above), max(2, PANEL_HEIGHT * math.ceil(len(top) / columns))]
    figure = Figure((width, unit * sum(heights)), layout="constrained")
    upper, lower = figure.subfigures(2, height_ratios=heights, squeeze=False).flat
    ax, *below = upper.subplots(len(above), height_ratios=above, sharex=True, squeeze=False).flat
    for timeline in below:
        plot_timeline(found, list(carriers), timeline)
    plot_curves(lanes, list(carriers), ax=ax)
    for timeline in below:
        timeline.set_xlabel(ax.get_xlabel())
        timeline.margins(x=0.01)
        ax.set_xlabel("")
    ax.set_ylabel("\n".join(textwrap.fill(line, LABEL_LETTERS) for line in ax.get_ylabel().split("\n")))
    if legend := ax.get_legend():  # the panels say which colour is which
        legend.remove()
    ax.set_title(chosen, loc="left")
    if top and not are_matches(found) and all(said == COMMON_CAUSE for _, said in founded):
        upper.suptitle(NOTHING)
    if not top:
        lower.text(
            0.5, 0.5, NOTHING if "beyond_chance" in found.motifs else "No motif was found.", ha="center"
        )
    elif len(top) < len(listed):
        lower.supxlabel(f"The list has {counted(len(listed) - len(top), 'more motif')}.", fontsize="medium")
    for index, (row, said) in enumerate(top):
        ax = lower.add_subplot(math.ceil(len(top) / columns), columns, index + 1)
        _panel(found, row, said.verdict, carriers[row.motif][0], COLOURS[index], ax)
        if index % columns and len(found.curves.channels) == 1:
            ax.set_ylabel("")
    return figure


def _panel(found: MotifTables, row: Any, verdict: str, channel: int, colour: str, ax: Axes) -> None:
    quantity = plot_motif(found, row.motif, colour=colour, channel=channel, ax=ax).get_ylabel()
    ax.set_ylabel(textwrap.fill(quantity, PANEL_LETTERS, max_lines=3))
    length, times = found.length or row.length, axis_of_lengths(found.curves.times)
    details = [f"{row.n_occurrences:,} time{'s' * (row.n_occurrences != 1)}", verdict.lower()]
    if (known := known_shape(found, row.motif)) is not None:
        ax.plot(offsets_axis(times, length)[0] * np.arange(length), known[:, channel], "k:", linewidth=1.5)
        details[1] = "dotted: the shape looked for"
    name = names_of(found).get(row.motif, f"Motif {row.motif}")
    lines = [f"{name}: {duration_label(length, times)}", "; ".join(filter(None, details))]
    title = "\n".join(textwrap.fill(line, TITLE_LETTERS, max_lines=2) for line in lines)
    ax.set_title(literal(title), loc="left", color=colour)


def _lanes(found: MotifTables, carriers: dict[int, list[int]]) -> tuple[MotifTables, str]:
    """A curve of one channel for each row of the picture, and what the picture leaves out.

    Of several channels, each is drawn at its own scale, with only the motifs that it carries.
    """
    curves = found.curves
    every = range(len(curves.channels))
    in_turn = [own[rank] for rank in every for own in carriers.values() if rank < len(own)]
    room = MOST_STACKED // min(len(curves), FEWEST_CURVES)
    channels = sorted(list(dict.fromkeys([*in_turn, *every]))[:room])
    places = evenly(len(curves), MOST_STACKED // len(channels))
    parts = [f"{len(places)} of the {len(curves):,} curves, taken at even steps through their list"]
    parts = parts * (len(places) < len(curves))
    parts += [f"{len(channels)} of the {len(every)} channels, first those with motifs"] * (
        len(channels) < len(every)
    )

    traces, rows = [], [found.occurrences[:0]]
    for place, channel in product(places, channels):
        name, own = curves.names[place], curves.values[place][:, [channel]]
        carried = [motif for motif, some in carriers.items() if channel in some]
        shown = found.occurrences[
            found.occurrences.curve.isin([name]) & found.occurrences.motif.isin(carried)
        ]
        if len(every) > 1:
            name = f"{name}: " * (len(curves) > 1) + curves.channels[channel]
            own, shown = own / (pd.Series(own[:, 0]).std() or 1), shown.assign(curve=name)
        traces.append((name, own, curves.times[place]))
        rows.append(shown)
    names, values, times = zip(*traces, strict=True)
    unit = "Standard deviations" if len(every) > 1 else curves.unit
    lanes = Curves(names, values, times, unit=unit)
    return MotifTables(lanes, found.length, found.motifs, pd.concat(rows)), ";\n".join(parts)


def overview_png(found: MotifTables) -> bytes:
    """As a notebook shows it."""
    picture = BytesIO()
    with rc_context(STYLE | {"figure.figsize": (8, 1), "savefig.dpi": 110}):
        plot_overview(found).savefig(picture, format="png")
    return picture.getvalue()
