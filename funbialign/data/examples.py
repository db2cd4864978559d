"""Real, public-domain series that come with statsmodels, so that a first run needs no download."""

import pandas as pd

from funbialign.core.curves import Curves
from funbialign.core.errors import unknown
from funbialign.options import OptionValue

UNITS = {"elnino": "Sea surface temperature (°C)", "co2": "CO₂ (ppm)", "sunspots": "Sunspot number"}


def example_curves(name: str, **options: OptionValue) -> Curves:
    """One of three public-domain series that come with statsmodels.

    Parameters
    ----------
    name
        "elnino": monthly sea surface temperature off Peru, 1950 to 2010 (NOAA). "co2": weekly carbon dioxide
        at Mauna Loa, 1958 to 2001, with gaps (Keeling and Whorf). "sunspots": yearly sunspot numbers, 1700 to
        2008 (NOAA).
    **options
        Those of `read_curves`, such as `start`, `end` and `resample`.

    Returns
    -------
    Curves
        One curve.

    Raises
    ------
    InputError
        If there is no such example.

    Examples
    --------
    >>> from funbialign.data import example_curves
    >>> example_curves("sunspots", start=2000)
    <Curves: 1 curve, 9 points, from 2000 to 2008, step 1, no gaps>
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
    return Curves.of({name: series}, unit=str(options.pop("unit", None) or UNITS[name]), **options)
