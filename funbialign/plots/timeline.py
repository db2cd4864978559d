"""The time axis of the overview, and how many curves of a panel are in each motif along it."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from funbialign.core.drawing import colours_of
from funbialign.core.tables import MotifTables
from funbialign.core.times import began_apart, scaled_axis
from funbialign.plots.motifs import plottable
from funbialign.statistics.timeline import curves_by_time

LONG_GAP = 0.01  # this and the next three are shares of the axis
GAPS_FILL = 0.4  # long gaps are narrowed if they fill more
NARROWED_GAP = 0.015
TICKS_APART = 0.14


def plot_timeline(found: MotifTables, motifs: Sequence[int], ax: Axes) -> None:
    """In the colours that `plot_curves` gives the same motifs."""
    axis, observed, counts = curves_by_time(found)
    ax.fill_between(plottable(axis), observed, color="0.93", linewidth=0)
    for motif, colour in reversed(colours_of(found, motifs).items()):
        ax.plot(plottable(axis), counts[pd.Index(found.motifs.motif).get_loc(motif)], color=colour)
    ax.set(ylabel="Curves", ylim=(0, len(found.curves)))
    ax.set_title(
        f"How many of all {len(found.curves):,} curves are in each motif; in grey, have a value", loc="left"
    )


def fit_time_axis(ax: Axes, axes: Sequence[pd.Index]) -> str:
    """Fit it to the lines of `plot_curves`, in a readable unit and with long gaps narrowed. Say if any is."""
    points = np.concatenate([line.get_xydata() for line in ax.lines[: len(axes)]])
    x = np.unique(points[np.isfinite(points[:, 1]), 0])
    if len(x) < 2:
        return ""
    (label, size), steps = ("", 1) if began_apart(axes) else scaled_axis(axes), np.diff(x)
    is_gap = steps > max(LONG_GAP * np.ptp(x), 10 * np.median(steps))
    is_gap &= steps[is_gap].sum() > GAPS_FILL * np.ptp(x)
    places = np.append(0, np.where(is_gap, NARROWED_GAP, steps / steps[~is_gap].sum()).cumsum())
    is_dated = isinstance(ax.xaxis.get_major_locator(), dates.DateLocator)
    if is_gap.any():
        ax.set_xscale(
            "function", functions=(partial(np.interp, xp=x, fp=places), partial(np.interp, xp=places, fp=x))
        )
    if is_gap.any() or size != 1:
        ticks: dict[float, float] = {}  # by their places
        for part in np.split(x, np.flatnonzero(is_gap) + 1):
            for tick in _round_times(part[0], part[-1], size, is_dated):
                if (place := np.interp(tick, x, places)) >= max(ticks, default=-1) + TICKS_APART * places[-1]:
                    ticks[place] = tick
        shown = np.array(list(ticks.values()))
        if is_dated:
            names = pd.to_datetime(shown, unit="D").round("ms").astype(str).str.replace(" ", "\n")
        else:
            names = [f"{tick:,.12g}" for tick in shown / size]
        ax.set_xticks(shown, names)
    for gap in np.flatnonzero(is_gap):
        ax.axvspan(x[gap], x[gap + 1], facecolor="none", edgecolor="0.8", hatch="////", linewidth=0)
    ax.set(xlim=x[[0, -1]], xlabel=ax.get_xlabel() if size == 1 else label)
    return "Long gaps are narrowed and hatched." if is_gap.any() else ""


def _round_times(first: float, last: float, size: float, is_dated: bool) -> list[float]:
    if is_dated and last > first:
        ticks = dates.AutoDateLocator(minticks=2).tick_values(*dates.num2date([first, last]))
    else:
        ticks = size * np.array(MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(first / size, last / size))
    return [tick for tick in ticks if first <= tick <= last]
