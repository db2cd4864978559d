"""FAOSTAT's tables: bulk archives (wide or normalised) and exports from its web pages."""

import re
from collections.abc import Iterable
from dataclasses import replace
from difflib import get_close_matches

import pandas as pd

from funbialign.core.errors import InputError, listing
from funbialign.core.remedies import trying
from funbialign.data.read.cells import Table, with_numbers
from funbialign.data.read.draft import Draft, Frames
from funbialign.data.read.names import plain
from funbialign.data.read.values import values_in
from funbialign.options import ReadOptions

MONTH_CODES = {str(7000 + month): month for month in range(1, 13)}
# The same column holds seasons and whole years: the annual value, and the meteorological year.
SEASON_CODES = ("7016", "7017", "7018", "7019")
YEAR_CODES = ("7021", "7020")
YEAR_COLUMN = re.compile(r"y\d{4}")
AREA_CODE_COLUMNS = ("area code", "area code (fao)", "area code (m49)")
KINDS_OF_AREA = ("countries", "regions")
MOST_LISTED = 60
# FAO's own codes for regions and other groups of countries begin at 5000. The UN's lie among the countries'.
M49_REGIONS = {
    *map(
        str,
        (1, 2, 5, 9, 11, 13, 14, 15, 17, 18, 19, 21, 29, 30, 34, 35, 39, 53, 54, 57, 61, 97, 142, 143, 145),
    ),
    *map(str, (150, 151, 154, 155, 199, 202, 419, 432, 722, 901, 902)),
}


def is_faostat(table: Table) -> bool:
    names = {plain(name) for name in table.cells}
    has_values = {"year", "value"} <= names or any(map(YEAR_COLUMN.fullmatch, names))
    return "area" in names and has_values and not names.isdisjoint(AREA_CODE_COLUMNS)


def draft_of_areas(table: Table, options: ReadOptions) -> Draft:
    """A monthly or yearly series for each chosen area."""
    areas = _areas(pd.DataFrame(table.cells).set_axis(table.lines).rename(columns=plain), options)
    are_listed = any(plain(name) not in KINDS_OF_AREA for name in options.curves)

    def narrowed(parts: list[pd.DataFrame], wanted: str, advice: str) -> list[pd.DataFrame]:
        """An area with an empty part is left out, unless it was asked for by name."""
        lacking = [_name(area) for area, part in zip(areas, parts, strict=True) if part.empty]
        if len(lacking) == len(areas) or (lacking and are_listed):
            raise InputError(
                f"it has no {wanted} for {listing(lacking)}. {advice}",
                [trying("without them", exclude=lacking)],
            )
        if lacking:
            table.account.notes.append(f"{listing(lacking)} left out for having no {wanted}")
        return [part for part in parts if len(part)]

    for column, name in ("item", options.item), ("element", options.element):
        if name is not None and column in areas[0]:
            held = listing(dict.fromkeys(one for area in areas for one in area[column].unique()), MOST_LISTED)
            parts = [_matching(area, column, name) for area in areas]
            areas = narrowed(parts, f"{column} {name!r}", f"Choose the {column} from {held}.")
    months = [_monthly(area) for area in areas]
    if any(map(len, months)):
        areas = narrowed(months, "months", "Read monthly and yearly areas separately.")
    for area in areas:
        _check_one_series(area)
    if not any(map(len, months)):
        areas = [_yearly(area) for area in areas]
    series: Frames = {_name(area): _series(table, area, options) for area in areas}
    first = areas[0].iloc[0]
    label = first.get("item", first.get("element", "Value"))
    unit = str(first.get("unit", "")).replace("°c", "°C")
    return Draft(series, "FAOSTAT", f"{label} ({unit})" if unit else label, table.account)


def _areas(rows: pd.DataFrame, options: ReadOptions) -> list[pd.DataFrame]:
    code_column = next(name for name in AREA_CODE_COLUMNS if name in rows)
    by_code = {_code(code): area for code, area in rows.groupby(code_column, sort=False)}
    if not by_code:
        raise InputError("it holds no rows. Download it again.")
    names = [_name(area) for area in by_code.values()]
    codes = dict(zip(map(plain, names), by_code, strict=True))
    is_m49 = code_column == "area code (m49)"
    regions = [code for code in by_code if (code in M49_REGIONS if is_m49 else len(code) >= 4)]
    # FAO's China is the sum of the mainland and three other areas.
    sums = [codes.get("china")] if "china, mainland" in codes else []
    kinds = {"regions": regions, "countries": [code for code in by_code if code not in regions + sums]}

    def codes_of(given: Iterable[str]) -> list[str]:
        found = {name: kinds.get(plain(name), [codes.get(plain(name), _code(name))]) for name in given}
        if lacking := [name for name, own in found.items() if not own or own[0] not in by_code]:
            guesses = "; ".join(f"{name!r} (nearest: {_nearest(name, names)})" for name in lacking)
            raise InputError(f"it has no area {guesses}. Use FAO's own names or codes.")
        return [code for own in found.values() for code in own]

    excluded = codes_of(options.exclude)
    kept = [code for code in dict.fromkeys(codes_of(options.curves) or by_code) if code not in excluded]
    if not kept:
        raise InputError("all its areas are excluded. Keep at least one.")
    return [by_code[code] for code in kept]


def _nearest(wanted: str, names: list[str]) -> str:
    holding = [name for name in names if plain(wanted) in plain(name)]  # as in "China, mainland"
    return listing(holding or get_close_matches(wanted, names, cutoff=0))


def _code(text: object) -> str:
    return str(text).strip().lstrip("'0")


def _name(area: pd.DataFrame) -> str:
    return area["area"].iloc[0]


def _monthly(rows: pd.DataFrame) -> pd.DataFrame:
    if "months code" not in rows:
        return rows.iloc[:0]
    return rows[rows["months code"].astype(str).isin(MONTH_CODES)]


def _check_one_series(area: pd.DataFrame) -> None:
    for column in area.columns.intersection(["item", "element"]):
        held = area[column].unique()
        if len(set(map(plain, held))) > 1:
            raise InputError(
                f"{_name(area)} has several {column}s. Choose one from {listing(held, MOST_LISTED)}.",
                [trying(**{column: name}) for name in held],
            )


def _matching(rows: pd.DataFrame, column: str, wanted: str) -> pd.DataFrame:
    """The rows with that name or code; else with that name in other punctuation; else its average."""
    # Newer releases give a region's series only as a weighted average and a median.
    for cells, spell, name in (
        (rows[column], plain, wanted),
        (rows.get(f"{column} code", rows[column]), plain, wanted),
        (rows[column], _words, wanted),
        (rows[column], _words, f"{wanted} weighted average"),
    ):
        if same := [held for held in cells.unique() if spell(held) == spell(name)]:
            return rows[cells.isin(same)]
    return rows.iloc[:0]


def _words(name: object) -> list[str]:
    """A name without its punctuation. Signs that carry meaning, as in "< 5%", count as words."""
    return re.findall(r"[^\W_]+|[<>%$+]", plain(name))


def _yearly(area: pd.DataFrame) -> pd.DataFrame:
    """One row per year, without the column of months."""
    if "months code" not in area:
        return area
    codes = area["months code"].fillna("").astype(str)
    held = list(codes.unique())
    years = [code for code in YEAR_CODES if code in held]
    candidates = years[:1] or [code for code in held if code not in SEASON_CODES] or held
    if len(candidates) > 1:
        raise InputError(
            f"{_name(area)} has neither months nor whole years, but the periods "
            f"{listing(area.get('months', codes).unique())}. Keep the rows of only one of them in the file."
        )
    return area[codes == candidates[0]].drop(columns="months code")


def _series(table: Table, area: pd.DataFrame, options: ReadOptions) -> pd.Series:
    if "value" not in area:
        years = {name: name[1:] for name in area.columns if YEAR_COLUMN.fullmatch(name)}
        months = ["months code"] if "months code" in area else []
        area = area.rename(columns=years).melt(months, list(years.values()), "year", ignore_index=False)
    own = replace(table, cells=dict(area[["year", "value"]].items()), lines=area.index.to_numpy())
    numbers = pd.DataFrame(
        values_in(with_numbers(own, options), list(own.cells), options), area.index, list(own.cells)
    )
    if numbers.year.isna().any():
        raise InputError(f"line {numbers.year.isna().idxmax()} has no year. Fill it in, or remove the line.")
    times = pd.Index(numbers.year.astype(int), name="year")
    if "months code" in area:
        month = area["months code"].astype(str).map(MONTH_CODES).to_numpy()
        times = pd.DatetimeIndex(pd.to_datetime({"year": times.to_numpy(), "month": month, "day": 1}))
    return pd.Series(numbers.value.to_numpy(), times)
