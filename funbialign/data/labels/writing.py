"""Occurrences as the label files of Audacity, Raven, MNE and genome browsers. None includes its end."""

import logging
import re
from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import numpy as np
import pandas as pd

from funbialign.core.errors import listing, unknown
from funbialign.core.tables import MotifTables, names_of
from funbialign.data.labels.scales import edges_in_bases, edges_in_seconds, warn_of_seconds

logger = logging.getLogger(__name__)

RAVEN_HEADER = (
    "Selection\tView\tChannel\tBegin Time (s)\tEnd Time (s)\tLow Freq (Hz)\tHigh Freq (Hz)\tAnnotation\n"
)


class Format(NamedTuple):
    """`row` is filled in for each occurrence, and `forbidden` matches what its name cannot hold."""

    suffix: str
    header: str
    row: str
    forbidden: str
    edges: Callable[[pd.Index], np.ndarray] = edges_in_seconds


FORMATS = {
    "audacity": Format(".txt", "", "{start:.{digits}f}\t{stop:.{digits}f}\t{name}\n", r'[^\S ]|^"'),
    "raven": Format(
        ".selections.txt",
        RAVEN_HEADER,
        "{number}\tSpectrogram 1\t1\t{start:.{digits}f}\t{stop:.{digits}f}\t0.0\t{nyquist:.6f}\t{name}\n",
        r'[^\S ]|^"',
    ),
    # MNE reads the lines with NumPy, which knows neither quotes nor most letters beyond ASCII.
    # It rejects the data under a name that starts with "bad".
    "mne": Format(
        ".txt",
        "# MNE-Annotations\n# onset, duration, description\n",
        "{start:.{digits}f},{duration:.{digits}f},{name}\n",
        r'(?i)[^ -~]|[,#]|^"|^(?=bad)',
    ),
    "bed": Format(".bed", "", "{curve}\t{start}\t{stop}\t{name}\n", r'[^!-~]|^["#]', edges_in_bases),
}


def label_files(found: MotifTables, kind: str) -> dict[str, str]:
    """Texts by file name: one for each curve or, in BED, one for all."""
    if kind not in FORMATS:
        raise unknown("format", kind, FORMATS)
    form, curves = FORMATS[kind], found.curves
    given = {motif: f"motif_{motif}" for motif in found.motifs.motif} | names_of(found)
    names = {motif: re.sub(form.forbidden, "_", name) for motif, name in given.items()}
    if changed := [names[motif] for motif, name in given.items() if name != names[motif]]:
        logger.warning("The format %s cannot hold every name as it is, so it has %s.", kind, listing(changed))

    texts, places = {}, found.occurrences.groupby("curve").indices
    for curve, stem, times in zip(curves.names, file_stems(curves.names), curves.times, strict=True):
        rows = found.occurrences.iloc[places.get(curve, [])].sort_values(["start", "stop"], kind="stable")
        edges = form.edges(times)
        rate = (len(edges) - 1) / np.ptp(edges)
        shared = {"curve": stem, "nyquist": rate / 2, "digits": max(6, int(np.log10(rate)) + 2)}
        spans = zip(edges[rows.start], edges[rows.stop], rows.motif.map(names), strict=True)
        texts[stem + form.suffix] = form.header + "".join(
            form.row.format(number=number, start=start, stop=stop, duration=stop - start, name=name, **shared)
            for number, (start, stop, name) in enumerate(spans, 1)
        )
    if kind == "bed":
        return {"events.bed": "".join(texts.values())}
    warn_of_seconds(list(curves.times))
    return texts


def file_stems(names: tuple[object, ...]) -> list[str]:
    """The curves' names, as they can stand in a file's name and in a cell of BED. None is another's name."""
    stems: dict[str, str] = {}  # by their lower case, since some file systems ignore the case
    reserved = {str(name).casefold() for name in names}
    for name in map(str, names):
        stem = safe = re.sub(r"[^\w.-]+", "_", name)[:100].strip("._") or "_"
        numbers = count(2)
        while stem.casefold() in stems or (stem != name and stem.casefold() in reserved):
            stem = f"{safe}_{next(numbers)}"
        stems[stem.casefold()] = stem
    return list(stems.values())
