"""FAOSTAT's tables: bulk archives (wide or normalised) and exports from its web pages."""

import re
from collections.abc import Hashable

import pandas as pd

from funbialign.data.options import ReadOptions, plain
from funbialign.data.tables.cells import Table, parse_numbers
from funbialign.errors import InputError, listing, unknown

BULK_URL = "https://bulks-faostat.fao.org/production/"
# The wide archive of each domain. Other domains are given by the archive's own name.
ARCHIVES = {
    "CP": "ConsumerPriceIndices_E_All_Data.zip",
    "ET": "Environment_Temperature_change_E_All_Data.zip",
}
MONTH_CODES = {str(7000 + month): month for month in range(1, 13)}
YEAR_COLUMN = re.compile(r"y\d{4}")
AREA_CODE_COLUMNS = ("area code", "area code (fao)", "area code (m49)")


def archive_name(domain: str) -> str:
    if re.fullmatch(r"[\w()-]+\.zip", domain):
        return domain
    if domain.upper() not in ARCHIVES:
        raise InputError(
            f"the FAOSTAT domain {domain!r} is not known. Use {listing(ARCHIVES)}, or the name of the "
            "domain's bulk archive, such as 'Prices_E_All_Data.zip'."
        )
    return ARCHIVES[domain.upper()]


def is_faostat(table: Table) -> bool:
    names = {plain(name) for name in table.cells.columns}
    has_values = {"year", "value"} <= names or any(map(YEAR_COLUMN.fullmatch, names))
    return "area" in names and has_values and not names.isdisjoint(AREA_CODE_COLUMNS)


def split_into_areas(table: Table, options: ReadOptions) -> tuple[dict[Hashable, pd.Series], str]:
    """A monthly or yearly series for each chosen area, and the label of their values."""
    rows = table.cells.rename(columns=plain)
    if "months code" in rows:
        # Seasons and whole years share the column with the months.
        monthly = rows["months code"].astype(str).isin(MONTH_CODES)
        rows = rows[monthly] if monthly.any() else rows.drop(columns="months code")
    chosen = [_narrow(area, "item", options.item) for area in _areas(rows, options)]
    chosen = [_narrow(area, "element", options.element) for area in chosen]
    series = {area["area"].iloc[0]: _series(table, area, options) for area in chosen}
    first = chosen[0].iloc[0]
    label = first.get("item", first.get("element", "Value"))
    unit = str(first.get("unit", "")).replace("°c", "°C")
    return series, f"{label} ({unit})" if unit else label


def _areas(rows: pd.DataFrame, options: ReadOptions) -> list[pd.DataFrame]:
    code_column = next(name for name in AREA_CODE_COLUMNS if name in rows)
    by_code = {_code(code): area for code, area in rows.groupby(code_column, sort=False)}
    if not by_code:
        raise InputError("it holds no rows. Download it again.")
    names = {code: area["area"].iloc[0] for code, area in by_code.items()}
    codes = {plain(name): code for code, name in names.items()}
    areas = []
    for wanted in options.curves or by_code:
        code = codes.get(plain(wanted), _code(wanted))
        if code not in by_code:
            raise unknown("area", wanted, [f"{name} ({code})" for code, name in names.items()], most=400)
        areas.append(by_code[code])
    return areas


def _code(text: object) -> str:
    return str(text).strip().lstrip("'0")


def _narrow(area: pd.DataFrame, column: str, wanted: str | None) -> pd.DataFrame:
    """The area's rows for one item or element."""
    if column not in area:
        return area
    held = area[column].unique()
    if wanted is None and len(held) == 1:
        return area
    if wanted is not None:
        names = area[column].map(plain)
        name = plain(wanted).replace(";", ",")
        codes = area.get(f"{column} code", names).astype(str)
        # Newer releases give a region's series only as a weighted average and a median.
        for match in (names == name, codes == name, names == f"{name}, weighted average"):
            if match.any():
                return area[match]
    cause = f"has several {column}s" if wanted is None else f"has no {column} {wanted!r}"
    raise InputError(
        f"{area['area'].iloc[0]} {cause}. Set the option {column} to one of {listing(held, 60)}."
    )


def _series(table: Table, area: pd.DataFrame, options: ReadOptions) -> pd.Series:
    if "value" not in area:
        years = {name: name[1:] for name in area.columns if YEAR_COLUMN.fullmatch(name)}
        months = ["months code"] if "months code" in area else []
        area = area.rename(columns=years).melt(months, list(years.values()), "year", ignore_index=False)
    numbers = parse_numbers(table, area[["year", "value"]], options)
    if numbers.year.isna().any():
        raise InputError(f"line {numbers.year.isna().idxmax()} has no year. Fill it in, or remove the line.")
    times = pd.Index(numbers.year.astype(int), name="year")
    if "months code" in area:
        month = area["months code"].astype(str).map(MONTH_CODES).to_numpy()
        times = pd.DatetimeIndex(pd.to_datetime({"year": times.to_numpy(), "month": month, "day": 1}))
    return pd.Series(numbers.value.to_numpy(), times)
