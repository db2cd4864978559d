"""Real, public-domain series that come with statsmodels, so that a first run needs no download."""

from typing import Any

import pandas as pd

from funbialign.curves import Curves
from funbialign.errors import unknown

UNITS = {"elnino": "Sea surface temperature (°C)", "co2": "CO₂ (ppm)", "sunspots": "Sunspot number"}


def example_curves(name: str, **options: Any) -> Curves:
    """One of three series, with the reader's options such as `start`, `end` and `resample`.

    elnino: monthly Pacific sea surface temperature off Peru, 1950 to 2010 (NOAA).
    co2: weekly carbon dioxide at Mauna Loa, 1958 to 2001, with gaps (Keeling and Whorf).
    sunspots: yearly sunspot numbers, 1700 to 2008 (NOAA).
    """
    from statsmodels import datasets

    if name not in UNITS:
        raise unknown("example", name, UNITS)
    table = getattr(datasets, name).load_pandas().data
    if name == "elnino":
        values = table.drop(columns="YEAR").to_numpy().ravel()
        series = pd.Series(values, pd.date_range(f"{table.YEAR.min():.0f}", periods=len(values), freq="MS"))
    elif name == "sunspots":
        series = table.SUNACTIVITY.set_axis(table.YEAR.astype(int).rename("year"))
    else:
        series = table.co2
    return Curves.of({name: series}, **options | {"unit": options.get("unit") or UNITS[name]})
