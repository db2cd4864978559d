"""The figures of a data set, as the command and the workflow both draw them."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
from matplotlib import rc_context
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.text import Text

from funbialign.api.checking import values_by_sample
from funbialign.api.motifs import Motifs
from funbialign.core.curves import amplitude_label
from funbialign.core.files import atomic, write_csv
from funbialign.plots import plot_rankings
from funbialign.plots.groups import plot_groups
from funbialign.plots.stability import plot_stability
from funbialign.plots.style import METADATA, STYLE, add_fonts, literal, save_figure
from funbialign.report.folder import STABILITY, SUFFIXES
from funbialign.report.origin import Searches, results_of
from funbialign.report.summary import SECOND_VIEW, are_worth_showing, of_the_shortlist, setting_in_words
from funbialign.statistics.design import Design
from funbialign.statistics.stability import Results, stability

PAGE_WIDTH = 7  # in inches
_DRAWING = threading.Lock()  # matplotlib cannot draw in two threads at once


def groups_figure(found: Motifs, design: Design, comparison: pd.DataFrame) -> Figure:
    """Of the motifs that are named or for which there is evidence, or else of the first."""
    numbers = found.motifs.motif
    motifs = numbers[are_worth_showing(found.motifs)].tolist() or numbers[:1].tolist()
    label = amplitude_label(found.curves)
    return plot_groups(values_by_sample(found, design), comparison, motifs, design, label)


def as_second_view(figure: Figure, found: Motifs, settings: Sequence[tuple[int, int]]) -> Figure:
    """If the paper's method was run at any settings, a figure says that it shows the first's shortlist."""
    if settings:
        for text in figure.findobj(Text):
            text.set_text(of_the_shortlist(text.get_text()))
        setting = literal(setting_in_words(found.curves, *settings[0]))
        setting += f"; first of {len(settings)} settings" * (len(settings) > 1)
        title = f"{SECOND_VIEW}\n{setting}\n{figure.get_suptitle()}"
        figure.suptitle(title.strip(), fontsize="medium", wrap=True)
    return figure


def write_case_study(results: Results, paths: Sequence[Path]) -> None:
    """The files that `case_study_files` names."""
    table = stability(results) if len(results) > 1 else pd.DataFrame()
    for path in paths:
        if path.name == STABILITY:
            write_csv(table, path)
        elif path.stem == "stability":
            save_figure(plot_stability(table), path)
        elif path.suffix == ".pdf":
            with atomic(path) as partial, PdfPages(partial, metadata=METADATA[".pdf"]) as pages:
                for setting in results:
                    pages.savefig(_rankings_figure(results, setting))
        else:
            others = f"\nThe first of {len(results)} settings; rankings.pdf has a page for each."
            save_figure(_rankings_figure(results, next(iter(results)), others * (len(results) > 1)), path)


def _rankings_figure(results: Results, setting: tuple[int, int], note: str = "") -> Figure:
    figure, title = plot_rankings(results[setting]), setting_in_words(results[setting].curves, *setting)
    figure.suptitle(literal(title) + note, fontsize="medium", wrap=True)
    add_fonts(figure)
    return figure


@contextmanager
def page_style() -> Iterator[None]:
    with _DRAWING, rc_context(STYLE | {"figure.figsize": (PAGE_WIDTH, 1)}):
        yield


def save_beside_page(figure: Figure, searches: Searches, stem: Path) -> None:
    shown = as_second_view(figure, searches[0][1], list(results_of(searches)))
    save_figure(shown, *map(stem.with_suffix, SUFFIXES))
