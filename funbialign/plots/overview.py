"""A list of motifs in one picture."""

import math
import textwrap
from io import BytesIO

from matplotlib import rc_context, rcParams
from matplotlib.figure import Figure

from funbialign.core.tables import MotifTables, evenly, names_of
from funbialign.core.times import duration_label
from funbialign.plots.motifs import plot_curves, plot_motif
from funbialign.plots.style import COLOURS, STYLE, literal
from funbialign.plots.timeline import plot_timeline
from funbialign.search.verdicts import COMMON_CAUSE, NOTHING, evidence_for
from funbialign.statistics.timeline import common_axis

MOST_STACKED = 30
# So many curves with one time axis get a timeline of this height, in sizes of the text.
FEWEST_IN_PANEL, TIMELINE_HEIGHT = 10, 11
# In sizes of the text: the least width of a motif's panel, and the heights of it, the curves and each row.
PANEL_WIDTH, PANEL_HEIGHT, CURVES_HEIGHT, ROW_HEIGHT = 19, 17, 18, 1.2
POINTS_PER_INCH = 72
# The longest line of a label beside the curves, and beside a panel.
LABEL_LETTERS, PANEL_LETTERS = 28, 18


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
    listed = found.motifs[found.motifs.n_occurrences > 0]
    judged = list(zip(listed.itertuples(), evidence_for(listed), strict=True))
    founded, given = [(row, said) for row, said in judged if said.is_any], names_of(found)
    top = (judged if given else founded or judged)[: min(most, len(COLOURS) - 1)]
    numbers = [row.motif for row, _ in top]
    names = [found.curves.names[place] for place in evenly(len(found.curves), MOST_STACKED)]
    has_timeline = (
        bool(top) and len(found.curves) >= FEWEST_IN_PANEL and common_axis(found.curves) is not None
    )

    width, unit = rcParams["figure.figsize"][0], rcParams["font.size"] / POINTS_PER_INCH
    columns = max(1, min(int(width / unit / PANEL_WIDTH), 3))
    curves_heights = [CURVES_HEIGHT + ROW_HEIGHT * len(names), *[TIMELINE_HEIGHT] * has_timeline]
    heights = [sum(curves_heights), max(2, PANEL_HEIGHT * math.ceil(len(top) / columns))]
    figure = Figure((width, unit * sum(heights)), layout="constrained")
    upper, lower = figure.subfigures(2, height_ratios=heights, squeeze=False).flat
    ax, *below = upper.subplots(
        len(curves_heights), height_ratios=curves_heights, sharex=True, squeeze=False
    ).flat
    if has_timeline:
        plot_timeline(found, numbers, below[0])
    plot_curves(found, numbers, curves=names, ax=ax)
    if has_timeline:
        below[0].set_xlabel(ax.get_xlabel())
        below[0].margins(x=0.01)
        ax.set_xlabel("")
    ax.set_ylabel("\n".join(textwrap.fill(line, LABEL_LETTERS) for line in ax.get_ylabel().split("\n")))
    if legend := ax.get_legend():  # the panels say which colour is which
        legend.remove()
    if len(names) < len(found.curves):
        ax.set_title(
            f"{len(names)} of the {len(found.curves):,} curves, taken at even steps through their list",
            loc="left",
        )
    if top and all(said == COMMON_CAUSE for _, said in founded):
        upper.suptitle(NOTHING)
    if not top:
        lower.text(
            0.5, 0.5, NOTHING if "beyond_chance" in found.motifs else "No motif was found.", ha="center"
        )
    for index, (row, said) in enumerate(top):
        ax = lower.add_subplot(math.ceil(len(top) / columns), columns, index + 1)
        quantity = plot_motif(found, row.motif, colour=COLOURS[index], ax=ax).get_ylabel()
        ax.set_ylabel("" if index % columns else textwrap.fill(quantity, PANEL_LETTERS, max_lines=3))
        duration = duration_label(found.length or row.length, max(found.curves.times, key=len))
        details = "; ".join(filter(None, [f"{row.n_occurrences:,} times", said.verdict.lower()]))
        name = (
            textwrap.fill(given[row.motif], LABEL_LETTERS, max_lines=2) + "\n"
            if given
            else f"Motif {row.motif}: "
        )
        ax.set_title(literal(f"{name}{duration}\n{details}"), loc="left", color=COLOURS[index])
    return figure


def overview_png(found: MotifTables) -> bytes:
    """As a notebook shows it."""
    picture = BytesIO()
    with rc_context(STYLE | {"figure.figsize": (8, 1), "savefig.dpi": 110}):
        plot_overview(found).savefig(picture, format="png")
    return picture.getvalue()
