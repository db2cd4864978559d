"""The files of one data set."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from funbialign.api.motifs import Motifs
from funbialign.api.result import Result
from funbialign.core.errors import InputError
from funbialign.core.files import AnyPath, write_csv, write_text
from funbialign.report.page import GENERATOR, render_page

TABLES = ("shortlist.csv", "shortlist_occurrences.csv", "shapes.csv", "motifs.csv", "occurrences.csv")
PAGE = "report.html"


def write_report(
    searches: Motifs | Sequence[tuple[Result | None, Motifs]],
    folder: AnyPath,
    *,
    title: str,
    settings: Mapping[str, object] | None = None,
    checksums: Mapping[str, str] | None = None,
) -> Path:
    """Write the tables of a search, and a page that works offline.

    Parameters
    ----------
    searches
        What `find_motifs` or `discover` returned; or some results, each paired with its shortlist. With
        several, each table begins with the columns length and min_occurrences.
    folder
        It is made if need be. Earlier results in it are replaced.
    title
        Of the page.
    settings
        To state on the page, by name.
    checksums
        The SHA-256 of the input files, by name. By default the page states that of the curves' values.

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
    check_folder(out)
    page = render_page(searches, title, settings or {}, checksums or {})
    tables = [
        (
            short.motifs,
            short.occurrences,
            _shapes(short),
            (result or short).motifs,
            (result or short).occurrences,
        )
        for result, short in searches
    ]
    keys = [(short.length, result and result.min_occurrences) for result, short in searches]
    for name, parts in zip(TABLES, zip(*tables, strict=True), strict=True):
        if len(parts) == 1:
            write_csv(parts[0], out / name)
        else:
            stacked = pd.concat(parts, keys=keys, names=["length", "min_occurrences", None])
            write_csv(stacked.reset_index([0, 1]), out / name)
    write_text(page, out / PAGE)
    return out / PAGE


def _shapes(found: Motifs) -> pd.DataFrame:
    """A row per motif, channel and point."""
    rows = []
    for motif in found.motifs.motif[found.motifs.n_occurrences > 0]:
        for channel, values in zip(found.curves.channels, np.atleast_2d(found.shape(motif).T), strict=True):
            rows += [(motif, channel, point, value) for point, value in enumerate(values)]
    return pd.DataFrame(rows, columns=["motif", "channel", "point", "value"])


def check_folder(folder: Path) -> None:
    """Earlier results may be replaced; a user's own file of the same name may not."""
    obstacle = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not obstacle.is_dir():
        raise InputError(f"{obstacle}: this is a file, not a folder. Choose another folder for the results.")
    for path in (folder / name for name in (*TABLES, PAGE)):
        if path.exists() and not _is_ours(path):
            raise InputError(
                f"{path}: funbialign did not write this, and will not replace it. Choose another folder."
            )


def _is_ours(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open(encoding="utf-8-sig", errors="replace") as stream:
        beginning = stream.read(300)
    header = beginning.partition("\n")[0].removeprefix("length,min_occurrences,")
    return GENERATOR in beginning or header in (
        "motif,curve,start,stop,start_time,end_time",
        "motif,curve,start,stop,start_time,end_time,distance",
        "motif,channel,point,value",
        "motif,length,n_occurrences",
        "motif,length,n_occurrences,score,p_value",
        "motif,length,n_occurrences,score,p_value,beyond_chance,made_of",
        "motif,n_occurrences,score,p_value,fmsr,variance",
        "motif,n_occurrences,score,p_value,fmsr,variance,beyond_chance",
        "motif,n_occurrences,fmsr,variance,rank_fmsr,rank_sum,rank_variance",
    )
