"""Figures of real data sets."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from funbialign import Forest, InputError, Motifs, Result
from funbialign.plots import plot_curves, plot_motif
from study.figures.panels import colour, heading, page, panels, parts

RANKINGS = {"rank_fmsr": "fMSR", "rank_variance": "variance", "rank_sum": "rank sum"}
# Each data set's n_min and representative.
Cuts = list[tuple[int, str]]
MOST_STACKED = 20


def inflation(forests: list[str], cuts: Cuts) -> Figure:
    figure = page(7)
    for index, (part, result) in enumerate(zip(parts(figure, 2), _results(forests, cuts), strict=True)):
        axes = part.subplot_mosaic([["curves", "0"], ["curves", "1"]], width_ratios=[2.3, 1])
        top = _leaders(result, ["rank_fmsr", "rank_variance"])
        plot_curves(result, top, stacked=False, ax=axes["curves"])
        if len(result.curves) > 1:  # one region's spike would flatten all the others
            values = np.concatenate(result.curves.values)
            axes["curves"].set_ylim(np.nanmin(values) - 1, np.nanquantile(values, 0.996))
        heading(axes["curves"], index, ["World", "Regions"][index], pad=20)
        for place, motif in enumerate(top):
            _overlay(axes[str(place)], result, motif, colour(place))
    return figure


def temperature(forests: list[str], cuts: Cuts) -> Figure:
    (result,) = _results(forests, cuts)
    figure = page(7)
    top = _leaders(result, ["rank_variance", "rank_fmsr", "rank_sum"])
    left, right = parts(figure, 1, 2, width_ratios=[1.9, 1])
    heading(plot_curves(result, top, ax=left.subplots()), 0, pad=20)
    for index, (ax, (motif, label)) in enumerate(zip(panels(right, len(top), 1), top.items(), strict=True)):
        _overlay(ax, result, motif, colour(index))
        heading(ax, index + 1, f"{label}\n{ax.get_title('left')}", fontsize=7)
    return figure


def best(forests: list[str], cuts: Cuts, column: str) -> Figure:
    (result,) = _results(forests, cuts)
    chosen = result.motifs.nsmallest(8, column)
    figure = page(4.2)
    for index, (ax, row) in enumerate(zip(panels(figure, len(chosen), 4), chosen.itertuples(), strict=True)):
        plot_motif(result, row.motif, centred=False, colour=colour(0), ax=ax)
        figure.supxlabel(ax.get_xlabel(), fontsize="medium")
        figure.supylabel(ax.get_ylabel(), fontsize="medium")
        ax.set(xlabel="", ylabel="")
        heading(
            ax,
            index,
            f"{row.n_occurrences} occurrences\nfMSR {row.fmsr:.2g}, variance {row.variance:.3g}",
            fontsize=7,
        )
    return figure


def shortlist(found: Motifs) -> Figure:
    """The top of a shortlist: where the motifs occur, and what they look like."""
    top = found.motifs.head(3)
    names = found.occurrences.curve[found.occurrences.motif.isin(top.motif)].unique()
    names = list(names[:MOST_STACKED]) or list(found.curves.names[:MOST_STACKED])
    upper_height = 2 + 0.13 * len(names)
    figure = page(upper_height + 1.9)
    upper, lower = parts(figure, 2, height_ratios=[upper_height, 1.9])
    plot_curves(found, top.motif.tolist(), curves=names, ax=upper.subplots())
    if top.empty:
        lower.text(0.5, 0.5, "No motif was found.", ha="center")
        return figure
    for index, (ax, row) in enumerate(zip(panels(lower, len(top), 3), top.itertuples(), strict=True)):
        plot_motif(found, row.motif, colour=colour(index), ax=ax).set_ylabel("" if index else "Centred value")
        evidence = f"score {row.score:.3g}" if np.isnan(row.p_value) else f"p = {row.p_value:.2g}"
        ax.set_title(f"Motif {row.motif}: {row.n_occurrences} times, {evidence}", loc="left")
    return figure


def _results(forests: list[str], cuts: Cuts) -> list[Result]:
    results = []
    for path, (count, representative) in zip(forests, cuts, strict=True):
        results.append(Forest.load(path).discover(count, representative=representative))
        if results[-1].motifs.empty:
            raise InputError(f"{path}: there is no motif to draw. Lower this data set's min_occurrences.")
    return results


def _leaders(result: Result, columns: list[str]) -> dict[int, str]:
    """The first motif of each ranking, with its label; one motif may lead several."""
    leads: dict[int, list[str]] = {}
    for column in columns:
        leads.setdefault(int(result.motifs.motif[result.motifs[column].idxmin()]), []).append(
            RANKINGS[column]
        )
    return {motif: "Top " + " and ".join(rankings) for motif, rankings in leads.items()}


def _overlay(ax: Axes, result: Result, motif: int, shade: str) -> None:
    plot_motif(result, motif, centred=False, colour=shade, ax=ax)
    ax.yaxis.label.set_fontsize(7)
    ax.xaxis.label.set_fontsize(7)
    ax.set_title(
        f"{len(result.occurrences_of(motif))} occurrences, fMSR rank {motif}", loc="left", fontsize=7
    )
