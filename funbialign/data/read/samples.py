"""Sample sheets: which sample, such as a patient, each curve comes from, and which group that is in."""

import logging
import re
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from funbialign.core.errors import InputError, concerning, listing
from funbialign.core.files import AnyPath
from funbialign.core.remedies import trying
from funbialign.core.samples import MOST_CODES, Samples
from funbialign.data.read.cells import as_text, decimal_mark, labels_of, numbers_in
from funbialign.data.read.formats.opening import read_rows
from funbialign.data.read.formats.text import is_comment
from funbialign.data.read.names import on_letter_case, pick, plain, stem_of, unique_names
from funbialign.options import ReadOptions

logger = logging.getLogger(__name__)

Groups: TypeAlias = Mapping[Any, Any] | pd.Series | pd.DataFrame | AnyPath

# The first of these that a sheet has names the curves, and says which belong together.
NAME_COLUMNS = ("file", "curve", "sample")
SAMPLE_COLUMNS = ("subject", "patient", "participant", "sample")
# A column may name the subjects if so many of its values are in several rows, and have this share of all.
FEWEST_SUBJECTS = 4
REPEATED_SHARE = 0.9
# Up to so many whole numbers that repeat may be codes.
MOST_DOUBTFUL_CODES = 10
TRAIT = re.compile(r"(?<![a-z])(ages?|sex|gender)(?![a-z])")
BLANKS = ("", "na", "n/a", "#n/a", "nan")


def samples_of(
    groups: Groups,
    names: Sequence[Hashable],
    by: str | None,
    adjust: Sequence[str] = (),
    reference: object = None,
    subject: str | None = None,
    categories: Sequence[str] | None = None,
) -> Samples:
    """Each named curve's subject, its group from the column `by`, if any, and the covariates in `adjust`."""
    source = str(groups) if isinstance(groups, str | PathLike) else "The sample sheet"
    if isinstance(groups, Mapping | pd.Series):
        groups, by = pd.DataFrame(list(groups.items()), columns=["curve", "group"], dtype=object), "group"
    if not isinstance(groups, pd.DataFrame | str | PathLike):
        raise InputError("groups must map each curve's name to its group, or be a sample sheet.")
    with concerning(source):
        sheet = _as_sheet(groups) if isinstance(groups, pd.DataFrame) else _read_sheet(Path(groups))
        by = None if by is None else pick("column", by, sheet.columns)
        adjust, coded = (_columns(some, sheet) for some in (adjust, categories or ()))
        rows, subjects = _assigned(sheet, names, by, [*adjust, *coded], subject)
        if by is None:
            return Samples(source, subjects, [], "", None, [], {})
        labels = labels_of([rows[by]])
        if labels.nunique() < 2:
            raise InputError(f"all samples are in the group {labels.iloc[0]!r}. Give at least two groups.")
        trend = _numbers(labels, by) if reference is None and by not in coded else None
        for note in on_letter_case("groups", labels):
            logger.warning("%s", note)
        cells = {name: _filled(labels_of([rows[name]]).astype(object)) for name in adjust}
        return Samples(
            source,
            subjects,
            labels.tolist(),
            by,
            None if reference is None else _reference(reference, labels),
            [] if trend is None else trend.tolist(),
            {
                name: _covariate(own, name, None if categories is None else name in coded)
                for name, own in cells.items()
            },
            [name for name, own in cells.items() if categories is None and _may_be_codes(own.dropna(), name)],
        )


def _columns(given: Sequence[str], sheet: pd.DataFrame) -> list[str]:
    names = [given] if isinstance(given, str) else given
    return [pick("column", one, sheet.columns) for one in names if plain(one) != "none"]


def _filled(cells: pd.Series) -> pd.Series:
    return cells.mask(cells.map(plain).isin(BLANKS))


def _may_be_codes(cells: pd.Series, name: str) -> bool:
    numbers = pd.to_numeric(cells, errors="coerce")
    is_few = 2 < numbers.nunique() <= min(MOST_DOUBTFUL_CODES, len(cells) / 2)
    return bool(is_few and (numbers % 1 == 0).all() and not TRAIT.search(plain(name)))


def _reference(given: object, labels: pd.Series) -> str:
    """A config gives 0 for a group that the sheet spells 0.0."""
    same = labels[pd.to_numeric(labels, errors="coerce") == pd.to_numeric(str(given), errors="coerce")]
    return same.iloc[0] if same.nunique() == 1 else pick("group", given, labels.unique())


def _covariate(cells: pd.Series, name: str, is_coded: bool | None) -> list[str | float | None]:
    """The user says whether it `is_coded`, or else its contents do."""
    filled = cells.dropna()
    numbers = None if is_coded else _numbers(filled, name, may_count=is_coded is None)
    values = (filled if numbers is None else numbers).reindex(cells.index)
    return values.astype(object).where(values.notna(), None).tolist()


def _numbers(cells: pd.Series, name: str, may_count: bool = True) -> pd.Series | None:
    """Of a column that holds a quantity. Any two values, and codes such as 1, 2, 3, are categories."""
    try:
        read = numbers_in(cells, decimal_mark([as_text(cells)], ""), ReadOptions())
    except InputError:
        raise InputError(f"the commas in the column {name!r} may be decimal marks. Use points.") from None
    numbers = pd.Series(np.nan if read.marks else read.values, cells.index)
    is_number = np.isfinite(numbers)
    counts = numbers[is_number].value_counts().sort_index()
    if not is_number.all() and len(counts) > MOST_CODES:
        raise InputError(
            f"the column {name!r} holds numbers, but also {listing(cells[~is_number].unique())}. "
            "Make it all numbers or all categories."
        )
    is_coded = any(counts.index.tolist() == list(range(first, first + len(counts))) for first in (0, 1))
    is_coded = is_coded and may_count and len(counts) <= MOST_CODES and counts.min() > 1
    return numbers if is_number.all() and len(counts) > 2 and not is_coded else None


def _as_sheet(table: pd.DataFrame) -> pd.DataFrame:
    table = table.reset_index(drop=table.index.name is None and table.index.dtype.kind == "i")
    return table.astype(object).where(table.notna(), "").map(str).rename(columns=str)


def _read_sheet(path: Path) -> pd.DataFrame:
    rows = [cells for _, cells in read_rows(path) if any(cells) and not is_comment(cells[0])]
    # A title stands alone in its row.
    first = next((place for place, cells in enumerate(rows) if sum(map(bool, cells)) > 1), 0)
    if len(rows) < first + 2:
        raise InputError(
            "it has no samples. Give it a row of column names, and then a row per file or curve."
        )
    header, body = rows[first], [cells + [""] * len(rows[first]) for cells in rows[first + 1 :]]
    sheet = pd.DataFrame([cells[: len(header)] for cells in body], columns=unique_names(header))
    # R and pandas write the numbers of the rows under an empty name.
    is_numbered = not header[0] and sheet.iloc[0, 0] in ("0", "1") and len(header) > 2
    return sheet.iloc[:, 1:] if is_numbered else sheet


def _assigned(
    sheet: pd.DataFrame, names: Sequence[Hashable], by: str | None, covariates: list[str], subject: str | None
) -> tuple[pd.DataFrame, list[str]]:
    """The row and the subject of each curve."""
    column_of = {re.sub(r"[ _]?(name|id)$", "", plain(name)): name for name in reversed(sheet.columns)}
    naming = next((column_of[name] for name in NAME_COLUMNS if name in column_of), sheet.columns[0])
    joining = next((column_of[name] for name in SAMPLE_COLUMNS if name in column_of), naming)
    joining = joining if subject is None else next(iter(_columns([subject], sheet)), naming)
    labels = sheet[naming].tolist()
    rows_of = rows_of_curves(labels, names)
    used = {row for rows in rows_of for row in rows}
    faults = {
        "No curve or file is named {}": [label for row, label in enumerate(labels) if row not in used],
        "There is no row for {}": [name for name, rows in zip(names, rows_of, strict=True) if not rows],
        "There are several rows for {}": [
            name for name, rows in zip(names, rows_of, strict=True) if rows[1:]
        ],
    }
    for role, column in ("sample", joining), ("group", by):
        if column not in (None, naming):  # a curve may be named NA
            faults[f"The {role} is blank for {{}}"] = sheet[naming][_filled(sheet[column]).isna()].tolist()
    if found := [fault.format(listing(culprits)) for fault, culprits in faults.items() if culprits]:
        raise InputError(
            f"the samples do not fit the curves. {'. '.join(found)}. Give each file or curve one row, "
            f"with its name in the column {naming!r}."
        )
    # A sample may be one of several from a subject.
    if by and subject is None and joining in (naming, column_of.get("sample")):
        _ask_for_subjects(sheet.drop(columns=[*covariates, joining]), sheet[by], sheet[joining])
    chosen = sheet.iloc[[rows[0] for rows in rows_of]].reset_index(drop=True)
    subjects = chosen[joining] if joining == naming else labels_of([chosen[joining]])
    return chosen, subjects.tolist()


def _ask_for_subjects(sheet: pd.DataFrame, groups: pd.Series, samples: pd.Series) -> None:
    ways = []
    for name, column in sheet.items():
        counts = _filled(column).value_counts()
        repeated = counts[counts > 1]
        is_other = column.groupby(groups).nunique().max() > 1 and len(counts) < samples.nunique()
        is_repeated = len(repeated) >= FEWEST_SUBJECTS and repeated.sum() >= REPEATED_SHARE * len(sheet)
        if is_repeated and is_other and not TRAIT.search(plain(name)):
            ways.append(trying(f"{len(counts)} subjects", subject=name))
    if ways:
        as_they_are = "none" if samples.is_unique else samples.name
        raise InputError(
            f"rows that agree in {listing([way.options['subject'] for way in ways])} may come from one "
            "subject, and would then not be independent. Say which column names the subjects, if any.",
            [*ways, trying(f"{samples.nunique()} independent samples", subject=as_they_are)],
        )


def rows_of_curves(labels: list[str], names: Sequence[Hashable]) -> list[list[int]]:
    """For each curve, the rows that name it or its file. A loose spelling must fit only one name."""
    places, spellings = defaultdict(list), defaultdict(set)
    for place, name in enumerate(map(str, names)):
        for own in {name, name.partition(": ")[0]}:  # the curves of one file are named like "P01: left"
            places[own].append(place)
            spellings[_loosely(own)].add(own)
    rows_of: list[list[int]] = [[] for _ in names]
    for row, label in enumerate(labels):
        texts = label, stem_of(re.split(r"[/\\]", label)[-1])
        alike = [spellings[_loosely(text)] for text in texts]
        loose = [own for some in alike if len(some) == 1 for own in some]
        for place in next((places[own] for own in (*texts, *loose) if own in places), []):
            rows_of[place].append(row)
    return rows_of


def _loosely(name: str) -> str:
    """Spreadsheets turn 007 into 7."""
    return str(int(name)) if name.isascii() and name.isdecimal() else plain(name)
