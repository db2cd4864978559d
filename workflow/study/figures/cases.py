"""Figures 5, 6, S23 and S24: the paper's case studies."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from funbialign import Forest, InputError, Result
from funbialign.data.read.names import plain
from funbialign.options import Stage
from funbialign.plots import plot_curves, plot_motif
from study.figures.panels import colour_of, heading, is_narrow, page, panels, parts, small_text
from study.items import Item, Section
from study.paths import Study
from study.published.variance import case_study
from study.settings.datasets import archive_name
from study.settings.searches import search_options

RANKINGS = {"rank_fmsr": "fMSR", "rank_variance": "variance", "rank_sum": "rank sum"}
SHADES = {
    "rank_fmsr": colour_of("fmsr"),
    "rank_variance": colour_of("variance"),
    "rank_sum": colour_of("rank_sum"),
}
# In heights of a row: how far below its curve the first motif's bar lies, and each further one's below that.
BAR_DEPTH, BAR_STEP = 0.27, 0.11
# How each data set's forest is cut: the arguments of case_study.
Cuts = list[dict[str, Any]]
# What makes a data set a case study besides its name: FAOSTAT's domain, and its series by name or code.
FOOD_PRICES = ("cp", "item", ("food price inflation", "23014"))
CASE_STUDIES = {
    "world_inflation": FOOD_PRICES,
    "regional_inflation": FOOD_PRICES,
    "temperature": ("et", "element", ("temperature change", "7271")),
}

INFLATION = """Food price inflation in the world (A) and by region (B): the motifs that rank first by fMSR
and by variance. The left panels show where they occur, and the right panels lay their occurrences over each
other, with the mean dashed. In B, a bar below each occurrence marks its duration."""
TEMPERATURE = """Temperature change by region (A), and the motifs that rank first by variance, fMSR and rank
sum (B to D), with their means dashed. Two motifs may cover the same stretch, so in A each also has a bar
below its occurrences."""
BEST = "The eight best motifs of regional food price inflation by {ranking}; their means are dashed."


class Leader(NamedTuple):
    """A motif that ranks first, with its colour."""

    motif: int
    label: str
    shade: str


def items(study: Study) -> Iterator[Item]:
    regions = ("regional_inflation",)
    yield from _case(study, "figure_5", inflation, INFLATION, ("world_inflation", *regions))
    yield from _case(study, "figure_6", temperature, TEMPERATURE, ("temperature",))
    for name, column in ("figure_S23", "rank_fmsr"), ("figure_S24", "rank_variance"):
        yield from _case(study, name, best, BEST.format(ranking=RANKINGS[column]), regions, column=column)


def _case(
    study: Study,
    name: str,
    make: Callable[..., Figure],
    caption: str,
    datasets: tuple[str, ...],
    **options: Any,
) -> Iterator[Item]:
    if not all(_is_case_study(dataset, study.datasets.get(dataset, {})) for dataset in datasets):
        return
    cuts = [search_options(study.datasets[dataset]).at(Stage.CUT) for dataset in datasets]
    formula = {"variance_formula": study.settings.get("variance_formula", "pooled")}
    options["cuts"] = [cut | formula | {"min_occurrences": cut["min_occurrences"][0]} for cut in cuts]
    inputs = {"forests": [study.dataset_forests(dataset)[0] for dataset in datasets]}
    yield Item(name, Section.CASE_STUDIES, make, f"{caption} Data: FAOSTAT.", inputs, options, datasets)


def _is_case_study(name: str, entry: dict[str, Any]) -> bool:
    if "length" not in entry:
        return False
    if "faostat" not in entry:
        return "archived" in entry
    domain, key, spellings = CASE_STUDIES[name]
    # An archive's wide and normalised forms differ only in how their names end.
    is_domain = archive_name(entry["faostat"]).startswith(archive_name(domain).removesuffix(".zip"))
    return is_domain and plain(entry.get(key, "")).startswith(spellings)


def inflation(forests: list[str], cuts: Cuts) -> Figure:
    figure = page(8.6, narrow=11.5)
    halves = parts(figure, 2, height_ratios=[1, 1.5])
    for index, (part, result) in enumerate(zip(halves, _results(forests, cuts), strict=True)):
        if is_narrow():
            upper, lower = parts(
                part, 2, height_ratios=[1.2 + 1.2 * index, 1]
            )  # the names need room above only
            axes = upper.subplot_mosaic([["curves"]]) | lower.subplot_mosaic([["0", "1"]])
        else:
            axes = part.subplot_mosaic([["curves", "0"], ["curves", "1"]], width_ratios=[2.3, 1])
        top = _leaders(result, ["rank_fmsr", "rank_variance"])
        heading(
            _where(axes["curves"], result, top),
            index,
            ["World", "Regions"][index],
            pad=5 if is_narrow() else 20,
        )
        for place, leader in enumerate(top):
            _overlay(axes[str(place)], result, leader)
    return figure


def temperature(forests: list[str], cuts: Cuts) -> Figure:
    (result,) = _results(forests, cuts)
    figure = page(7, narrow=9.6)
    top = _leaders(result, ["rank_variance", "rank_fmsr", "rank_sum"])
    left, right = parts(figure, 2) if is_narrow() else parts(figure, 1, 2, width_ratios=[1.9, 1])
    heading(_where(left.subplots(), result, top), 0, pad=5 if is_narrow() else 20)
    for index, (ax, leader) in enumerate(zip(panels(right, len(top), 1), top, strict=True)):
        _overlay(ax, result, leader)
        heading(ax, index + 1, ax.get_title("left"), fontsize=small_text())
    return figure


def best(forests: list[str], cuts: Cuts, column: str) -> Figure:
    (result,) = _results(forests, cuts)
    chosen = result.motifs.nsmallest(8, column)
    figure = page(4.2, narrow=7.5)
    for index, (ax, row) in enumerate(zip(panels(figure, len(chosen), 4), chosen.itertuples(), strict=True)):
        plot_motif(result, row.motif, centred=False, colour=SHADES[column], ax=ax)
        figure.supxlabel(ax.get_xlabel(), fontsize="medium")
        figure.supylabel(ax.get_ylabel(), fontsize="medium")
        ax.set(xlabel="", ylabel="")
        heading(
            ax,
            index,
            f"{row.n_occurrences} occurrences\nfMSR {row.fmsr:.2g}, variance {row.variance:.3g}",
            fontsize=small_text(),
        )
    return figure


def _results(forests: list[str], cuts: Cuts) -> list[Result]:
    results = []
    for path, cut in zip(forests, cuts, strict=True):
        results.append(case_study(Forest.load(path, threads=1), **cut))
        if results[-1].motifs.empty:
            raise InputError(f"{path}: there is no motif to draw. Lower this data set's min_occurrences.")
    return results


def _leaders(result: Result, columns: list[str]) -> list[Leader]:
    """The first motif of each ranking. One motif may lead several."""
    leads: dict[int, list[str]] = {}
    for column in columns:
        leads.setdefault(int(result.motifs.motif[result.motifs[column].idxmin()]), []).append(column)
    return [
        Leader(motif, "Top " + " and ".join(RANKINGS[column] for column in led), SHADES[led[0]])
        for motif, led in leads.items()
    ]


def _where(ax: Axes, result: Result, leaders: list[Leader]) -> Axes:
    """The curves, each in a row under its name, with the occurrences in colour."""
    lines = dict(zip(result.curves.names, plot_curves(result, [], ax=ax).lines, strict=True))
    row_height = abs(np.diff(ax.get_yticks())[0])
    for place, leader in enumerate(leaders):
        for row in result.occurrences_of(leader.motif).itertuples():
            times, values = (np.asarray(part) for part in lines[row.curve].get_data())
            own = slice(row.start, row.stop)
            ax.plot(times[own], values[own], color=leader.shade, linewidth=1.2)
            if len(lines) > 1:
                level = np.nanmedian(values) - row_height * (BAR_DEPTH + BAR_STEP * place)
                ax.plot(
                    times[own][[0, -1]], [level] * 2, color=leader.shade, linewidth=1.8, solid_capstyle="butt"
                )
    if not is_narrow():  # there, the other panels' titles say what the colours mean
        handles = [Line2D([], [], color=leader.shade, label=leader.label) for leader in leaders]
        ax.legend(handles=handles, loc="lower left", bbox_to_anchor=(0, 1), ncols=3, borderaxespad=0.1)
    return ax


def _overlay(ax: Axes, result: Result, leader: Leader) -> None:
    plot_motif(result, leader.motif, centred=False, colour=leader.shade, ax=ax)
    ax.yaxis.label.set_fontsize(small_text())
    ax.xaxis.label.set_fontsize(small_text())
    facts = f"{len(result.occurrences_of(leader.motif))} occurrences, fMSR rank {leader.motif}"
    ax.set_title(f"{leader.label}\n{facts}", loc="left", fontsize=small_text())
