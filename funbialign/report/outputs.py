"""The files of one data set."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from funbialign.api.checking import comparison_of
from funbialign.api.motifs import Motifs, save_motifs
from funbialign.api.result import Result
from funbialign.core.files import AnyPath, write_csv, write_text
from funbialign.core.samples import Samples
from funbialign.core.tables import with_names
from funbialign.core.threads import meanwhile
from funbialign.data.labels.locating import ExamplesLike, examples_again
from funbialign.data.labels.writing import label_files
from funbialign.data.read.samples import Groups, samples_of
from funbialign.report.changes import changes_since
from funbialign.report.folder import (
    GROUPS,
    METHODS,
    PAGE,
    PAPER_TABLES,
    SAVED,
    TABLES,
    case_study_files,
    check_folder,
    replacing_results,
    result_files,
)
from funbialign.report.methods import methods_of
from funbialign.report.origin import Origin, Searches, results_of
from funbialign.report.page import render_page
from funbialign.statistics.design import Design


def write_report(
    searches: Motifs | Sequence[tuple[Result | None, Motifs]],
    folder: AnyPath,
    *,
    title: str,
    settings: Mapping[str, object] | None = None,
    checksums: Mapping[str, str] | None = None,
    groups: Groups | None = None,
    by: str = "group",
    adjust: Sequence[str] = (),
    reference: object = None,
    subject: str | None = None,
    categories: Sequence[str] | None = None,
    export: Sequence[str] = (),
    examples: ExamplesLike | None = None,
) -> Path:
    """Write the tables, figures and methods of a search, and a page that works offline.

    Parameters
    ----------
    searches
        What `find_motifs` or `discover` returned; or some results, each paired with its shortlist. With
        several, each table begins with the columns length and min_occurrences, and stability.csv is added.
    folder
        It is made if need be. Earlier results in it are replaced, and the page says what changed since.
    title
        Of the page.
    settings
        To state on the page, by name.
    checksums
        The SHA-256 of the input files, by name. By default the page states that of the curves' values.
    groups, by, adjust, reference, subject, categories
        As for `Motifs.compare`. The comparison goes on the page, and into groups.csv.
    export
        Formats for `Motifs.export`. Each gets a folder of its name, with the labels of the first shortlist.
    examples
        Those that the search was given. The page's marks then start from them.

    Returns
    -------
    pathlib.Path
        Of the page.

    Raises
    ------
    InputError
        If the folder holds an earlier result that was edited, or a file of your own would be replaced.

    Examples
    --------
    >>> import funbialign
    >>> curve = [0, 5, 1, 9, 2, 7, 3, 8, 4, 0, 9, 10, 15, 11, 4]
    >>> result = funbialign.discover(curve, length=3, min_occurrences=3)
    >>> import pathlib, tempfile
    >>> folder = pathlib.Path(tempfile.mkdtemp())
    >>> from funbialign.report import write_report
    >>> write_report(result, folder, title="a tiny curve").name
    'report.html'
    """
    if isinstance(searches, Result):
        searches = [(searches, searches.shortlist())]
    elif isinstance(searches, Motifs):
        searches = [(None, searches)]
    out, curves = Path(folder), searches[0][1].curves
    check_folder(out, [*result_files(len(results_of(searches)), groups is not None), *export])
    design = None
    if groups is not None:
        design = Design(samples_of(groups, curves.names, by, adjust, reference, subject, categories), curves)
    origin = Origin(title, settings or {}, checksums or {}, examples=examples_again(examples, curves))
    write_folder(searches, design, out, origin._replace(changes=changes_since(out / SAVED, searches)), export)
    return out / PAGE


def write_folder(
    searches: Searches, design: Design | None, out: Path, origin: Origin, export: Sequence[str]
) -> list[pd.DataFrame]:
    """Replace all results in a folder, and return the comparison of groups for each search."""
    with replacing_results(out) as new, meanwhile(partial(_draw_motifs, searches, new)):
        comparisons = [comparison_of(short, design) for _, short in searches] if design else []
        write_results(searches, design, comparisons, new, origin)
        if results := results_of(searches):
            write_paper_tables(results, new)
        if design:
            write_stacked(comparisons, _settings_of(searches), new / GROUPS)
            _draw_groups(searches, design, comparisons[0], new)
        for kind in export:
            write_labels(searches[0][1], kind, new / kind)
    return comparisons


def _draw_motifs(searches: Searches, out: Path) -> None:
    from funbialign.plots import plot_overview  # matplotlib is slow to import
    from funbialign.report.figures import page_style, save_beside_page, write_case_study

    found, results = searches[0][1], results_of(searches)
    with page_style():
        write_case_study(results, [out / name for name in case_study_files(len(results))])
        save_beside_page(plot_overview(found), searches, out / "shortlist")


def _draw_groups(searches: Searches, design: Design, comparison: pd.DataFrame, out: Path) -> None:
    from funbialign.report.figures import groups_figure, page_style, save_beside_page

    with page_style():
        save_beside_page(groups_figure(searches[0][1], design, comparison), searches, out / "groups")


def write_labels(found: Motifs, kind: str, folder: Path) -> None:
    for name, text in label_files(found, kind).items():
        write_text(text, folder / name)


def write_results(
    searches: Searches, design: Design | None, comparisons: Sequence[pd.DataFrame], out: Path, origin: Origin
) -> None:
    """The files that every data set has, apart from its figures."""
    files = result_files(len(results_of(searches)), bool(design), origin.suffixes)
    linked = [name for name in files if name not in (PAGE, SAVED)]
    page = render_page(searches, design, comparisons, origin, linked)
    write_text(methods_of(searches, design, origin), out / METHODS)
    samples = design.samples if design else None
    tables = [_tables(short, samples) for _, short in searches]
    for name, parts in zip(TABLES, zip(*tables, strict=True), strict=True):
        write_stacked(parts, _settings_of(searches), out / name)
    save_motifs([short for _, short in searches], out / SAVED)
    write_text(page, out / PAGE)


def write_paper_tables(results: Mapping[tuple[int, int], Result], out: Path) -> None:
    tables = [(result.motifs, result.occurrences) for result in results.values()]
    for name, parts in zip(PAPER_TABLES, zip(*tables, strict=True), strict=True):
        write_stacked(parts, list(results), out / name)


def write_stacked(parts: Sequence[pd.DataFrame], settings: Sequence[tuple[Any, Any]], path: AnyPath) -> None:
    """A table per search, one below the other. Several begin with their length and min_occurrences."""
    if len(parts) > 1:
        parts = [
            pd.concat(parts, keys=settings, names=["length", "min_occurrences", None]).reset_index([0, 1])
        ]
    write_csv(parts[0], path)


def _settings_of(searches: Searches) -> list[tuple[Any, Any]]:
    return [(short.length, result and result.min_occurrences) for result, short in searches]


def _tables(short: Motifs, samples: Samples | None) -> list[pd.DataFrame]:
    by_curve = short.by_curve()
    if samples is not None:
        for column, values in ("sample", samples.subjects), ("group", samples.groups):
            by_curve[column] = np.repeat(values, len(short.motifs))
    shapes, odd = with_names(_shapes(short), short), short.anomalies()
    return [short.motifs, short.occurrences, shapes, by_curve, odd, short.by_time(), short.recovery()]


def _shapes(found: Motifs) -> pd.DataFrame:
    """A row per motif, channel and point."""
    parts = []
    for motif in found.motifs.motif[found.motifs.n_occurrences > 0]:
        shape = np.atleast_2d(found.shape(motif).T)
        channels, points = np.indices(shape.shape).reshape(2, -1)
        names = pd.Index(found.curves.channels)[channels]
        parts.append(
            pd.DataFrame({"motif": motif, "channel": names, "point": points, "value": shape.ravel()})
        )
    return pd.concat(
        parts or [pd.DataFrame(columns=["motif", "channel", "point", "value"])], ignore_index=True
    )
