"""The files of one data set."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from funbialign.api.motifs import Motifs, save_motifs
from funbialign.api.result import Result
from funbialign.core.files import AnyPath, write_csv, write_text
from funbialign.core.tables import with_names
from funbialign.data.labels.writing import label_files
from funbialign.data.read.samples import Groups, samples_of
from funbialign.report.folder import GROUPS, PAGE, SAVED, TABLES, check_folder, replacing_results
from funbialign.report.page import Searches, render_page
from funbialign.statistics.groups import compare_groups


def write_report(
    searches: Motifs | Sequence[tuple[Result | None, Motifs]],
    folder: AnyPath,
    *,
    title: str,
    settings: Mapping[str, object] | None = None,
    checksums: Mapping[str, str] | None = None,
    groups: Groups | None = None,
    by: str = "group",
    export: Sequence[str] = (),
) -> Path:
    """Write the tables of a search, and a page that works offline.

    Parameters
    ----------
    searches
        What `find_motifs` or `discover` returned; or some results, each paired with its shortlist. With
        several, each table begins with the columns length and min_occurrences.
    folder
        It is made if need be. Earlier results in it are replaced, once all new ones are written.
    title
        Of the page.
    settings
        To state on the page, by name.
    checksums
        The SHA-256 of the input files, by name. By default the page states that of the curves' values.
    groups, by
        As for `Motifs.compare`. The comparison goes on the page, and into groups.csv.
    export
        Formats for `Motifs.export`. Each gets a folder of its name, with the labels of the first shortlist.

    Returns
    -------
    pathlib.Path
        Of the page.

    Raises
    ------
    InputError
        If a file that funbialign did not write would be replaced.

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
    out = Path(folder)
    check_folder(out, groups is not None, export)
    samples = None if groups is None else samples_of(groups, searches[0][1].curves.names, by)
    with replacing_results(out) as new:
        if comparisons := write_results(searches, samples, new, title, settings or {}, checksums or {}):
            write_stacked(comparisons, _settings_of(searches), new / GROUPS)
        for kind in export:
            write_labels(searches[0][1], kind, new / kind)
    return out / PAGE


def write_labels(found: Motifs, kind: str, folder: Path) -> None:
    for name, text in label_files(found, kind).items():
        write_text(text, folder / name)


def write_results(
    searches: Searches,
    samples: pd.DataFrame | None,
    out: Path,
    title: str,
    settings: Mapping[str, object],
    checksums: Mapping[str, str],
) -> list[pd.DataFrame]:
    """Write the files that every data set has, and return the comparisons of groups that its page shows."""
    shortlists = [short for _, short in searches]
    comparisons = [] if samples is None else [compare_groups(short, samples) for short in shortlists]
    page = render_page(searches, samples, comparisons, title, settings, checksums)
    tables = [_tables(result or short, short, samples) for result, short in searches]
    for name, parts in zip(TABLES, zip(*tables, strict=True), strict=True):
        write_stacked(parts, _settings_of(searches), out / name)
    save_motifs(shortlists, out / SAVED)
    write_text(page, out / PAGE)
    return comparisons


def write_stacked(parts: Sequence[pd.DataFrame], settings: Sequence[tuple[Any, Any]], path: AnyPath) -> None:
    """A table per search, one below the other. Several begin with their length and min_occurrences."""
    if len(parts) > 1:
        parts = [
            pd.concat(parts, keys=settings, names=["length", "min_occurrences", None]).reset_index([0, 1])
        ]
    write_csv(parts[0], path)


def _settings_of(searches: Searches) -> list[tuple[Any, Any]]:
    return [(short.length, result and result.min_occurrences) for result, short in searches]


def _tables(every: Motifs, short: Motifs, samples: pd.DataFrame | None) -> list[pd.DataFrame]:
    by_curve = short.by_curve()
    if samples is not None:
        by_curve = by_curve.join(samples.loc[samples.index.repeat(len(short.motifs))].reset_index(drop=True))
    shapes, odd = with_names(_shapes(short), short), short.anomalies()
    return [short.motifs, short.occurrences, shapes, every.motifs, every.occurrences, by_curve, odd]


def _shapes(found: Motifs) -> pd.DataFrame:
    """A row per motif, channel and point."""
    rows = []
    for motif in found.motifs.motif[found.motifs.n_occurrences > 0]:
        for channel, values in zip(found.curves.channels, np.atleast_2d(found.shape(motif).T), strict=True):
            rows += [(motif, channel, point, value) for point, value in enumerate(values)]
    return pd.DataFrame(rows, columns=["motif", "channel", "point", "value"])
