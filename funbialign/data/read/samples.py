"""Sample sheets: which sample, such as a patient, each curve comes from, and which group that is in."""

import logging
import re
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from funbialign.core.errors import InputError, concerning, listing
from funbialign.core.files import AnyPath
from funbialign.data.read.cells import unique_names
from funbialign.data.read.formats.header import is_comment
from funbialign.data.read.formats.opening import read_rows
from funbialign.data.read.names import pick, plain, stem_of
from funbialign.data.read.roles import curve_names

logger = logging.getLogger(__name__)

Groups: TypeAlias = Mapping[Any, Any] | pd.Series | pd.DataFrame | AnyPath

# The first of these that a sheet has names the curves, and says which belong together.
NAME_COLUMNS = ("file", "curve", "sample")
SAMPLE_COLUMNS = ("subject", "patient", "participant", "sample")
BLANKS = ("", "na", "n/a", "#n/a", "nan")


def samples_of(groups: Groups, names: Sequence[Hashable], by: str | None) -> pd.DataFrame:
    """The `sample` of each named curve, in their order, and its `group` from the column `by`, if any."""
    if isinstance(groups, str | PathLike):
        with concerning(groups):
            return _assigned(_read_sheet(Path(groups)), names, by)
    if isinstance(groups, pd.DataFrame):
        sheet = groups.reset_index(drop=groups.index.name is None and groups.index.dtype.kind == "i")
    elif isinstance(groups, Mapping | pd.Series):
        sheet, by = pd.DataFrame(list(groups.items()), columns=["curve", "group"], dtype=object), "group"
    else:
        raise InputError("groups must map each curve's name to its group, or be a sample sheet.")
    return _assigned(sheet.astype(object).where(sheet.notna(), "").map(str).rename(columns=str), names, by)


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
    is_numbered = (
        not header[0] and sheet.iloc[0, 0] in ("0", "1") and len(header) > 2
    )  # as R and pandas write
    return sheet.iloc[:, 1:] if is_numbered else sheet


def _assigned(sheet: pd.DataFrame, names: Sequence[Hashable], by: str | None) -> pd.DataFrame:
    column_of = {re.sub(r"[ _]?(name|id)$", "", plain(name)): name for name in reversed(sheet.columns)}
    naming = next((column_of[name] for name in NAME_COLUMNS if name in column_of), sheet.columns[0])
    joining = next((column_of[name] for name in SAMPLE_COLUMNS if name in column_of), naming)
    labels = sheet[naming].tolist()
    table = pd.DataFrame({"sample": sheet[joining] if joining == naming else curve_names(sheet[[joining]])})
    if by is not None:
        table["group"] = curve_names(sheet[[pick("column", by, sheet.columns)]])

    rows_of = rows_of_curves(labels, names)
    used = {row for rows in rows_of for row in rows}
    faults = {
        "No curve or file is named {}": [label for row, label in enumerate(labels) if row not in used],
        "There is no row for {}": [name for name, rows in zip(names, rows_of, strict=True) if not rows],
        "There are several rows for {}": [
            name for name, rows in zip(names, rows_of, strict=True) if rows[1:]
        ],
    }
    for column in table.columns.drop("sample") if joining == naming else table:  # a curve may be named NA
        faults[f"The {column} is blank for {{}}"] = sheet[naming][
            table[column].map(plain).isin(BLANKS)
        ].tolist()
    if by is not None:
        counts = table.groupby("sample").group.nunique()
        faults["A sample can be in only one group, which is not so for {}"] = counts.index[
            counts > 1
        ].tolist()
    if found := [fault.format(listing(culprits)) for fault, culprits in faults.items() if culprits]:
        raise InputError(
            f"the samples do not fit the curves. {'. '.join(found)}. Give each file or curve one row, "
            f"with its name in the column {naming!r}."
        )
    if by is not None and table.group.nunique() < 2:
        raise InputError(f"all samples are in the group {table.group.iloc[0]!r}. Give at least two groups.")
    if by is not None and joining == naming:
        _warn_of_subjects(sheet, table.group)
    return table.iloc[[rows[0] for rows in rows_of]].reset_index(drop=True)


def _warn_of_subjects(sheet: pd.DataFrame, groups: pd.Series) -> None:
    """A column that splits each group into several sets of rows may name the subjects."""
    for name, column in sheet.items():
        is_nested = (groups.groupby(column).nunique() == 1).all()
        if is_nested and 2 * groups.nunique() <= column.nunique() <= 2 / 3 * len(sheet):
            logger.warning(
                "Each row of the sample sheet counts as a sample of its own. If the rows that agree in the "
                "column %r come from one subject, rename that column to 'subject'.",
                name,
            )


def rows_of_curves(labels: list[str], names: Sequence[Hashable]) -> list[list[int]]:
    """For each curve, the rows that name it or its file."""
    exact, loose = defaultdict(list), defaultdict(list)
    for place, name in enumerate(map(str, names)):
        exact[name].append(place)
        # The curves of one file are named like "P01: left".
        for spelling in {_loosely(name), _loosely(name.partition(": ")[0])}:
            loose[spelling].append(place)
    rows_of: list[list[int]] = [[] for _ in names]
    for row, label in enumerate(labels):
        file = stem_of(re.split(r"[/\\]", label)[-1])
        for place in exact.get(label) or loose.get(_loosely(label)) or loose.get(_loosely(file), []):
            rows_of[place].append(row)
    return rows_of


def _loosely(name: str) -> str:
    """Spreadsheets turn 007 into 7."""
    return str(int(name)) if name.isascii() and name.isdecimal() else plain(name)
