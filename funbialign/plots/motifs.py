"""Where motifs occur, and what they look like."""

import math
from collections.abc import Hashable, Mapping, Sequence
from itertools import chain

import numpy as np
import pandas as pd
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from funbialign.core.curves import value_label
from funbialign.core.drawing import MOTIF_COLOURS, colours_of
from funbialign.core.errors import InputError, unknown
from funbialign.core.tables import MotifTables, evenly, titles_of
from funbialign.core.times import (
    axis_label,
    axis_of_lengths,
    began_apart,
    elapsed,
    offsets_axis,
    scaled_axis,
    time_label,
)
from funbialign.plots.style import add_fonts, literal, shortened, wrapped

BACKGROUND = "0.72"
THIN_LINE = 0.6
BOLD_LINE = 1.3
# In a curve of more points, a bold line would cover the events beside an occurrence.
MOST_POINTS_BOLD = 5000
MOST_LINES = 10  # for each motif; further occurrences share these, since each line is slow to draw
BREAK = np.full((1, 2), np.nan)  # a motif is one line with breaks, since each line takes time to draw
LEGEND_LETTERS = 18
ROW_SPACING_IN_DEVIATIONS = 6
ROW_LABELS = 30
# Beyond the second number, each occurrence is drawn fainter.
MOST_OVERLAID, OPAQUE_LINES = 200, 25


def plot_curves(
    found: MotifTables,
    motifs: int | Sequence[int] | Mapping[int, str] = 1,
    *,
    curves: Sequence[Hashable] | None = None,
    stacked: bool = True,
    channel: int = 0,
    ax: Axes | None = None,
) -> Axes:
    """Draw the curves in grey, with the occurrences of some motifs in colour.

    Parameters
    ----------
    found
        The result of a search.
    motifs
        Their numbers, or a mapping from each number to its label in the legend. Where occurrences overlap,
        the earlier motif lies on top.
    curves
        The names of those to draw; by default all.
    stacked
        Draw several curves one above the other, at a common scale.
    channel
        Its place, from 0.
    ax
        Where to draw; by default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        What was drawn on.

    Raises
    ------
    InputError
        If there is no such motif, curve or channel.

    Examples
    --------
    >>> import funbialign
    >>> curve = [0, 5, 1, 9, 2, 7, 3, 8, 4, 0, 9, 10, 15, 11, 4]
    >>> result = funbialign.discover(curve, length=3, min_occurrences=3)
    >>> from matplotlib.figure import Figure
    >>> from funbialign.plots import plot_curves
    >>> len(plot_curves(result, 1, ax=Figure().subplots()).lines)
    5
    """
    quantity, ax = _value_label(found, channel), _axes(ax)
    data = found.curves
    if not isinstance(motifs, Mapping):
        titles = titles_of(found)
        motifs = {int(number): titles.get(number, "") for number in np.atleast_1d(motifs)}
    curves = data.names if curves is None or not len(curves) else list(curves)
    for name in curves:
        if name not in data.names:
            raise unknown("curve", name, data.names)
    lines = {name: data.values[data.names.index(name)][:, channel] for name in curves}
    axes = {name: data.times[data.names.index(name)] for name in lines}
    is_apart, (label, size) = began_apart(list(axes.values())), scaled_axis(list(axes.values()))
    times = {
        name: elapsed(axis) / size if is_apart and len(axis) else plottable(axis)
        for name, axis in axes.items()
    }
    if stacked and len(lines) > 1:
        lines = _stacked(lines, quantity, ax)
    else:
        ax.set_ylabel(literal(quantity))
    grey = {name: ax.plot(times[name], lines[name], color=BACKGROUND, lw=THIN_LINE)[0] for name in lines}
    points = {name: np.asarray(line.get_xydata()) for name, line in grey.items()}
    handles, is_dense = [], max(np.isfinite(values).sum() for values in lines.values()) > MOST_POINTS_BOLD
    for index, (motif, colour) in enumerate(colours_of(found, motifs).items()):
        width, layer = THIN_LINE if is_dense else BOLD_LINE, Line2D.zorder + 1 / (3 + index)
        rows = found.occurrences_of(motif)
        spans = rows.loc[rows.curve.isin(lines), ["curve", "start", "stop"]].to_numpy(object)
        for some in np.array_split(spans, min(len(spans), MOST_LINES)) if len(spans) else ():
            pieces = [(points[name][start:stop], BREAK) for name, start, stop in some]
            ax.plot(*np.concatenate([*chain(*pieces)]).T, color=colour, linewidth=width, zorder=layer)
        title = literal(wrapped(str(motifs[motif]), LEGEND_LETTERS, 3))
        handles.append(Line2D([], [], color=colour, label=title))
    if handles:
        ax.legend(handles=handles, loc="lower left", bbox_to_anchor=(0, 1), ncols=4, borderaxespad=0.1)
    axis = data.times[0]
    if is_apart:
        ax.set_xlabel(literal(label))
    elif isinstance(axis, pd.DatetimeIndex):
        locator = dates.AutoDateLocator(minticks=3, maxticks=8)
        ax.xaxis.set(major_locator=locator, major_formatter=dates.ConciseDateFormatter(locator))
        ax.set_xlabel("Date" if np.ptp(ax.get_xlim()) > 2 else "Time")  # the limits count days
    else:
        ax.set_xlabel(literal(axis_label(axis)))
    ax.margins(x=0.01)
    add_fonts(ax)
    return ax


def plot_motif(
    found: MotifTables,
    motif: int = 1,
    *,
    centred: bool = True,
    colour: str | None = None,
    channel: int = 0,
    ax: Axes | None = None,
) -> Axes:
    """Overlay a motif's occurrences on their mean, which is dashed.

    Of more than 200, as many are taken at even steps through their list, and the plot says so.

    Parameters
    ----------
    found
        The result of a search.
    motif
        Its number, from 1.
    centred
        Subtract each occurrence's level.
    colour
        Of all occurrences. By default each has its own, and a label for `ax.legend()`.
    channel
        Its place, from 0.
    ax
        Where to draw; by default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        What was drawn on.

    Raises
    ------
    InputError
        If there is no such motif or channel.

    Examples
    --------
    >>> import funbialign
    >>> curve = [0, 5, 1, 9, 2, 7, 3, 8, 4, 0, 9, 10, 15, 11, 4]
    >>> result = funbialign.discover(curve, length=3, min_occurrences=3)
    >>> from matplotlib.figure import Figure
    >>> from funbialign.plots import plot_motif
    >>> plot_motif(result, 1, ax=Figure().subplots()).get_xlabel()
    'Steps from the start'
    """
    quantity = _value_label(found, channel)
    portions = found.portions_of(motif)[:, :, channel]
    ax = _axes(ax)
    if centred:
        portions = portions - portions.mean(axis=1, keepdims=True)
    drawn = evenly(len(portions), MOST_OVERLAID)
    step, axis = offsets_axis(axis_of_lengths(found.curves.times), portions.shape[1])
    offsets = step * np.arange(portions.shape[1])
    alpha = np.clip(OPAQUE_LINES / max(len(drawn), 1), 0.15, 0.8)
    for index, row in enumerate(found.occurrences_of(motif).iloc[drawn].itertuples()):
        label = literal(f"{row.curve}, {time_label(row.start_time)}")
        own_colour = colour or MOTIF_COLOURS[index % len(MOTIF_COLOURS)]
        ax.plot(offsets, portions[drawn[index]], color=own_colour, alpha=alpha, linewidth=0.8, label=label)
    if len(portions):
        ax.plot(offsets, portions.mean(axis=0), "k--", label="Mean")
    if len(drawn) < len(portions):
        axis += f"\n({len(drawn)} of {len(portions):,}, evenly chosen)"
    ax.set_xlabel(literal(axis))
    ax.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=step == 1))
    ax.set_ylabel(literal(f"{quantity}, centred" if centred else quantity))
    add_fonts(ax)
    return ax


def _axes(ax: Axes | None) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        return pyplot.subplots(layout="constrained")[1]
    return ax


def _value_label(found: MotifTables, channel: int) -> str:
    channels = found.curves.channels
    if channel not in range(-len(channels), len(channels)):
        raise InputError(f"there is no channel {channel!r}. Give a number from 0 to {len(channels) - 1}.")
    return value_label(found.curves, channel)


def plottable(times: pd.Index) -> np.ndarray:
    if isinstance(times, pd.DatetimeIndex):
        return times.tz_localize(None).to_numpy()
    if isinstance(times, pd.TimedeltaIndex):
        return times.total_seconds().to_numpy()
    return times.to_numpy() if times.dtype.kind in "iuf" else np.arange(len(times))


def _stacked(lines: dict[Hashable, np.ndarray], label: str, ax: Axes) -> dict[Hashable, np.ndarray]:
    centred = {name: values - pd.Series(values).median() for name, values in lines.items()}
    deviation = np.nanstd(np.concatenate(list(centred.values())))
    spacing = float(f"{ROW_SPACING_IN_DEVIATIONS * deviation:.1g}") if deviation else 1.0  # a round number
    levels = -spacing * np.arange(len(lines))
    step = math.ceil(len(lines) / ROW_LABELS)
    ax.set_yticks(levels[::step], [literal(name) for name in shortened(lines)][::step])
    ax.set_ylabel(literal(f"{label}\n(curves offset by {spacing:g})"))
    return {name: values + level for (name, values), level in zip(centred.items(), levels, strict=True)}
