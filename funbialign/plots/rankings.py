"""The paper's picture of a case study: the motifs that rank first, where they occur and their shapes."""

import textwrap
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase

from funbialign.core.errors import InputError, unknown
from funbialign.core.tables import Kind, MotifTables
from funbialign.plots.layout import heading, is_narrow, page, parts, small_text
from funbialign.plots.motifs import plot_curves, plot_motif
from funbialign.plots.style import COLOURS
from funbialign.statistics.stability import RANKINGS

SHADES = dict(zip(RANKINGS, COLOURS, strict=False))
MOST_CHANNELS = 3
MOST_ROWS = 30  # of curves, in all channels together
PANEL_HEIGHT = 1.7  # in inches
ROW_HEIGHT = 0.28  # that each curve adds to its panel
TALLEST = 7  # of all panels of curves together
# From an occurrence to its bar, and from there to the next motif's, in heights of a row and of the panel.
BAR_STEP, LARGEST_BAR_STEP = 0.12, 0.025
LABEL_LETTERS = 26
BESIDE = {"columns": 2, "width_ratios": [2, 1]}
# By motif, the rankings in which it is first.
Leaders = dict[int, list[str]]


def plot_rankings(
    result: MotifTables, rankings: Sequence[str] = tuple(RANKINGS), *, centred: bool = True
) -> Figure:
    """Draw the first motif of each of the paper's rankings, as in its Figures 5 and 6.

    Parameters
    ----------
    result
        What `discover` returned. If it has too many curves or channels, the figure says which it shows.
    rankings
        Some of the columns rank_fmsr, rank_sum and rank_variance.
    centred
        Subtract each occurrence's level before laying them over each other. The paper does not.

    Returns
    -------
    matplotlib.figure.Figure
        Where the motifs occur, and their occurrences laid over each other with the mean dashed. It is as
        wide as matplotlib's settings say.

    Raises
    ------
    InputError
        If the motifs are not the paper's, or there is no such ranking.

    Examples
    --------
    >>> import funbialign
    >>> from funbialign.plots import plot_rankings
    >>> curve = [0, 5, 1, 9, 2, 7, 3, 8, 4, 0, 9, 10, 15, 11, 4]
    >>> len(plot_rankings(funbialign.discover(curve, length=3, min_occurrences=3), ["rank_sum"]).axes)
    2
    """
    if result.kind is not Kind.PAPER:
        raise InputError("only the paper's motifs have rankings. Give what discover returned.")
    for name in set(rankings) - set(RANKINGS):
        raise unknown("ranking", name, RANKINGS)
    figure = page(1)
    axes, height = draw_rankings(figure, result, rankings, centred)
    figure.set(figheight=figure.get_figheight() * height, layout_engine="constrained")
    for index, ax in enumerate(axes):
        heading(ax, index, ax.get_title("left"), fontsize=small_text())
    return figure


def draw_rankings(
    part: FigureBase, result: MotifTables, rankings: Sequence[str], centred: bool
) -> tuple[list[Axes], float]:
    """Return the first panel of the curves and that of each motif, and a height in inches that suits them."""
    leaders: Leaders = {}
    for ranking in rankings:
        for motif in result.motifs.motif[result.motifs[ranking] == 1]:
            leaders.setdefault(motif, []).append(ranking)
    channels = min(len(result.curves.channels), MOST_CHANNELS - is_narrow())
    names, note = _chosen(result, leaders, channels)
    above = min(channels * (PANEL_HEIGHT + ROW_HEIGHT * len(names)), TALLEST)
    rows = 1 if is_narrow() and channels * len(leaders) == 2 else len(leaders)  # two panels fit side by side
    heights, is_stacked = [above, PANEL_HEIGHT * (rows + 0.5)], is_narrow() or channels > 1
    split: Any = {"rows": 2, "height_ratios": heights} if is_stacked else BESIDE
    where, shapes = parts(part, **split)
    lanes = where.subplots(channels, sharex=True, squeeze=False)[:, 0]
    for channel, ax in enumerate(lanes):
        _where(ax, result, leaders, names, channel)
    lanes[0].set_title(note if leaders else f"No motif was found. {note}", loc="left")
    grid: Any = shapes.subplots(rows, channels * len(leaders) // rows, squeeze=False) if leaders else []
    for row, (motif, led) in zip(np.reshape(grid, (-1, channels)), leaders.items(), strict=True):
        _overlay(row, result, motif, led, centred)
    return [lanes[0], *np.ravel(grid)[::channels]], sum(heights) if is_stacked else max(heights)


def _chosen(result: MotifTables, leaders: Leaders, channels: int) -> tuple[list[Hashable], str]:
    """All curves or, of too many, those with each motif in turn; and what the figure leaves out."""
    curves, names, notes = result.curves, list(result.curves.names), []
    if len(names) > (most := MOST_ROWS // channels):
        held = result.occurrences[result.occurrences.motif.isin(leaders)]
        in_turn = held.curve.iloc[held.groupby("motif").cumcount().argsort(kind="stable")]
        kept = set(in_turn.unique()[:most]) or set(names[:most])
        names, shown = [name for name in names if name in kept], held.curve.isin(kept).sum()
        notes.append(f"{len(names)} of {len(curves):,} curves, with {shown} of {len(held):,} occurrences")
    if channels < len(curves.channels):
        notes.append(f"The first {channels} of {len(curves.channels)} channels")
    return names, "\n".join(notes)


def _where(ax: Axes, result: MotifTables, leaders: Leaders, names: list[Hashable], channel: int) -> None:
    """Two motifs may cover the same stretch, so each occurrence also gets a bar."""
    lines = dict(zip(names, plot_curves(result, [], curves=names, channel=channel, ax=ax).lines, strict=True))
    low, high = ax.get_ylim()
    step = (high - low) * min(BAR_STEP / len(names), LARGEST_BAR_STEP)
    for place, (motif, led) in enumerate(leaders.items(), 1):
        rows, shade = result.occurrences_of(motif), SHADES[led[0]]
        for row in rows[rows.curve.isin(names)].itertuples():
            times, values = (np.asarray(part)[row.start : row.stop] for part in lines[row.curve].get_data())
            ax.plot(times, values, color=shade, linewidth=1.2, zorder=2 + 1 / place)  # the first on top
            level = (max(values.min(), np.median(values) - step) if len(names) > 1 else low) - place * step
            ax.plot(times[[0, -1]], [level] * 2, color=shade, linewidth=1.8, solid_capstyle="butt")
    ax.label_outer()


def _overlay(axes: Sequence[Axes], result: MotifTables, motif: int, led: list[str], centred: bool) -> None:
    count, shade = len(result.occurrences_of(motif)), SHADES[led[0]]
    for channel, ax in enumerate(axes):
        plot_motif(result, motif, centred=centred, colour=shade, channel=channel, ax=ax)
        ax.set_xlabel(ax.get_xlabel(), fontsize=small_text())
        ax.set_ylabel(textwrap.fill(ax.get_ylabel(), LABEL_LETTERS), fontsize=small_text())
    title = f"Top {', '.join(RANKINGS[one] for one in led)}\nMotif {motif}, {count:,} occurrences"
    axes[0].set_title(title, loc="left", fontsize=small_text(), color=shade)
