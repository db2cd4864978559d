"""A list of motifs in one picture."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from io import BytesIO
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import rc_context, rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from funbialign.core.curves import Curves
from funbialign.core.drawing import as_drawn, colours_of
from funbialign.core.errors import InputError, counted, unknown
from funbialign.core.tables import Kind, MotifTables, evenly, known_shape, names_of, titles_of
from funbialign.core.times import axis_of_lengths, duration_label, offsets_axis
from funbialign.plots.motifs import plot_curves, plot_motif
from funbialign.plots.style import POINTS_PER_INCH, STYLE, add_fonts, literal, shortened, wrapped
from funbialign.plots.timeline import fit_time_axis, plot_timeline
from funbialign.search.verdicts import COMMON_CAUSE, NOTHING, evidence_for
from funbialign.statistics.measures import carriers_of, leading_channels
from funbialign.statistics.timeline import common_axis

MOST_MOTIFS = 6
NOTHING_SHORTLISTED = "No shortlist motif is beyond chance."
# Of curves with channels, at least the second number are shown.
MOST_STACKED, FEWEST_CURVES = 30, 3
# So many curves with one time axis get a timeline of this height, in sizes of the text.
FEWEST_IN_PANEL, TIMELINE_HEIGHT = 10, 11
# In sizes of the text: the least width of a motif's panel, and the heights of it, the curves and each row.
PANEL_WIDTH, PANEL_HEIGHT, CURVES_HEIGHT, ROW_HEIGHT = 19, 20, 18, 1.2
# The longest line of a label beside the curves, beside a panel, and of its title.
LABEL_LETTERS, PANEL_LETTERS, TITLE_LETTERS = 28, 18, 26


def plot_overview(
    found: MotifTables,
    motifs: Sequence[int | str] | int | None = None,
    *,
    start: object = None,
    end: object = None,
    most: int | None = None,
) -> Figure:
    """Draw where some motifs occur and what they look like, each in the colour that it has on the page.

    Parameters
    ----------
    found
        The result of a search.
    motifs
        A list of their numbers or names. A number that is in no list stands for `most`.
    start, end
        The first and last time at which the curves are drawn. A date such as "2020-09" includes its whole
        month. The motifs' own panels still show all occurrences.
    most
        Without a list, so many of the first motifs are drawn: by default six, and all that have a name. Those
        that may be chance are drawn only if there are no others, or if motifs are named.

    Returns
    -------
    matplotlib.figure.Figure
        As wide as matplotlib's settings say, and as high as it needs.

    Raises
    ------
    InputError
        If there is no such motif, or no value between `start` and `end`.

    Examples
    --------
    >>> import funbialign
    >>> curve = [0, 5, 1, 9, 2, 7, 3, 8, 4, 0, 9, 10, 15, 11, 4]
    >>> result = funbialign.discover(curve, length=3, min_occurrences=3)
    >>> from funbialign.plots import plot_overview
    >>> len(plot_overview(result, [1], start=2, end=12).axes)
    2
    """
    if isinstance(motifs, int | np.integer):
        motifs, most = None, motifs
    judged = dict(zip(found.motifs.motif, evidence_for(found.motifs), strict=True))
    founded, named = [motif for motif, said in judged.items() if said.is_any], names_of(found)
    listed = _numbers(found, motifs) if motifs is not None else list(judged if named else founded or judged)
    top = listed[: most if most is not None or motifs is not None else max(MOST_MOTIFS, *named, 0)]
    carriers = {motif: carriers_of(found, motif, known_shape(found, motif)) for motif in top}
    drawn = as_drawn(found)
    lanes, notes = _lanes(drawn, _between(drawn.curves, start, end), carriers)
    n_cut = (np.abs(np.concatenate(found.curves.values) - np.concatenate(drawn.curves.values)) > 0).sum()
    notes += [f"The scale cuts off {counted(n_cut, 'extreme value')}."] * bool(n_cut)
    notes += ["The panels below hold the occurrences of all times."] * ((start, end) != (None, None))
    is_panel = len(found.curves) >= FEWEST_IN_PANEL and common_axis(found.curves) is not None

    width, unit = rcParams["figure.figsize"][0], rcParams["font.size"] / POINTS_PER_INCH
    columns = max(1, min(int(width / unit / PANEL_WIDTH), 3))
    above = [CURVES_HEIGHT + ROW_HEIGHT * len(lanes.curves)]
    if top and is_panel:
        above.append(TIMELINE_HEIGHT)
    heights = [sum(above), max(2, PANEL_HEIGHT * math.ceil(len(top) / columns))]
    figure = Figure((width, unit * sum(heights)), layout="constrained")
    upper, lower = figure.subfigures(2, height_ratios=heights, squeeze=False).flat
    ax, *below = upper.subplots(len(above), height_ratios=above, sharex=True, squeeze=False).flat
    for timeline in below:
        plot_timeline(found, top, timeline)
    plot_curves(lanes, top, ax=ax)
    notes.append(fit_time_axis(ax, lanes.curves.times))
    for timeline in below:
        timeline.set_xlabel(ax.get_xlabel())
        ax.set_xlabel("")
    ax.set_ylabel("\n".join(wrapped(line, LABEL_LETTERS, 3) for line in ax.get_ylabel().split("\n")))
    if legend := ax.get_legend():  # the panels say which colour is which
        legend.remove()
    ax.set_title("\n".join(filter(None, notes)), loc="left")
    is_nothing = all(said == COMMON_CAUSE for said in map(judged.get, founded))
    if top and is_nothing and found.kind is not Kind.MATCHED:
        upper.suptitle(NOTHING_SHORTLISTED if found.kind is Kind.SHORTLIST else NOTHING)
    if not top:
        nothing = NOTHING if "beyond_chance" in found.motifs else "No motif was found."
        lower.text(0.5, 0.5, nothing, ha="center")
    elif len(top) < len(listed):
        lower.supxlabel(f"The list has {counted(len(listed) - len(top), 'more motif')}.", fontsize="medium")
    titles = shortened(map(titles_of(found).get, top))
    for index, (motif, colour) in enumerate(colours_of(found, top).items()):
        ax = lower.add_subplot(math.ceil(len(top) / columns), columns, index + 1)
        _panel(drawn, motif, titles[index], judged[motif].verdict, carriers[motif][0], colour, ax)
        if index % columns and len(found.curves.channels) == 1:
            ax.set_ylabel("")
    add_fonts(figure)
    return figure


def _numbers(found: MotifTables, motifs: Sequence[int | str]) -> list[int]:
    known: dict[int | str, int] = {motif: motif for motif in found.motifs.motif}
    known |= {name: motif for motif, name in names_of(found).items()}
    given = [motifs] if isinstance(motifs, str) else list(motifs)
    for motif in given or ["[]"]:
        if motif not in known:
            raise unknown("motif", motif, known)
    return list(dict.fromkeys(known[motif] for motif in given))


def _between(curves: Curves, start: Any, end: Any) -> Curves:
    """With gaps at all other times."""
    if start is None and end is None:
        return curves
    kept = tuple(np.full_like(values, np.nan) for values in curves.values)
    for own, values, times in zip(kept, curves.values, curves.times, strict=True):
        axis = times.total_seconds() if isinstance(times, pd.TimedeltaIndex) else times
        form = float if axis.dtype.kind in "iuf" else str
        with suppress(KeyError, TypeError, ValueError):  # such a time is none of this curve's
            inside = axis.slice_indexer(*(None if time is None else form(time) for time in (start, end)))
            own[inside] = values[inside]
    if all(np.isnan(own).all() for own in kept):
        raise InputError(f"no value lies between start and end. The data are {curves.describe()}.")
    return replace(curves, values=kept)


def _panel(
    found: MotifTables, motif: int, name: str, verdict: str, channel: int, colour: str, ax: Axes
) -> None:
    quantity = plot_motif(found, motif, colour=colour, channel=channel, ax=ax).get_ylabel()
    ax.set_ylabel(wrapped(quantity, PANEL_LETTERS, 3))
    length = found.length or int(found.motifs.set_index("motif").length[motif])
    times = axis_of_lengths(found.curves.times)
    details = [counted(len(found.occurrences_of(motif)), "time"), verdict.lower()]
    if (known := known_shape(found, motif)) is not None:
        ax.plot(offsets_axis(times, length)[0] * np.arange(length), known[:, channel], "k:", linewidth=1.5)
        details[1] = "dotted: the shape looked for"
    lines = [f"{name}: {duration_label(length, times)}", "; ".join(filter(None, details))]
    title = "\n".join(wrapped(line, TITLE_LETTERS, 3) for line in lines)
    ax.set_title(literal(title), loc="left", color=colour)


def _lanes(
    found: MotifTables, curves: Curves, carriers: dict[int, list[int]]
) -> tuple[MotifTables, list[str]]:
    """A curve of one channel for each row of the picture, and what the picture leaves out.

    Of several channels, each is drawn at its own scale, with only the motifs that it carries.
    """
    seen = np.flatnonzero([np.isfinite(values).any() for values in curves.values])
    every = range(len(curves.channels))
    channels = leading_channels(carriers.values(), len(every), MOST_STACKED // min(len(seen), FEWEST_CURVES))
    places = seen[evenly(len(seen), MOST_STACKED // len(channels))]
    taken = f"{len(places)} of the {len(curves):,} curves"
    notes = {
        f"{taken}, taken at even steps through their list": len(places) < len(seen),
        f"Left out for lack of values: {counted(len(curves) - len(seen), 'curve')}": len(seen) < len(curves),
        f"{len(channels)} of the {len(every)} channels, first those with motifs": len(channels) < len(every),
    }

    held = found.occurrences[found.occurrences.curve.isin([curves.names[place] for place in places])]
    traces, rows = [], [held[:0]]
    for place, channel in product(places, channels):
        name, own = curves.names[place], curves.values[place][:, [channel]]
        carried = [motif for motif, some in carriers.items() if channel in some]
        shown = held[held.curve.isin([name]) & held.motif.isin(carried)]
        if len(every) > 1:
            name = f"{name}: " * (len(curves) > 1) + curves.channels[channel]
            own, shown = own / (pd.Series(own[:, 0]).std() or 1), shown.assign(curve=name)
        traces.append((name, own, curves.times[place]))
        rows.append(shown)
    names, values, times = zip(*traces, strict=True)
    unit = "Standard deviations" if len(every) > 1 else curves.unit
    lanes = Curves(names, values, times, unit=unit)
    return MotifTables(lanes, found.length, found.motifs, pd.concat(rows), kind=found.kind), [
        one for one in notes if notes[one]
    ]


def overview_png(found: MotifTables) -> bytes:
    """As a notebook shows it."""
    picture = BytesIO()
    with rc_context(STYLE | {"figure.figsize": (8, 1), "savefig.dpi": 110}):
        plot_overview(found).savefig(picture, format="png")
    return picture.getvalue()
