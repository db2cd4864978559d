"""The public entry to the reader: from any supported files to curves."""

import logging
from collections.abc import Sequence
from typing import Any

from funbialign.core.curves import Curves
from funbialign.core.files import AnyPath
from funbialign.data.read.asking import warn_of
from funbialign.data.read.draft import Reading
from funbialign.data.read.inspection import on_channels
from funbialign.data.read.paths import reading_of, subject_of
from funbialign.options import OptionValue

logger = logging.getLogger(__name__)


def read_curves(path: AnyPath | Sequence[AnyPath], **options: OptionValue) -> Curves:
    """Read a table, a recording such as EDF, WFDB or WAV, a NetCDF file, or the data of R or MATLAB.

    What the file leaves no doubt about is detected, and logged. The options settle the rest.

    Parameters
    ----------
    path
        A file. A folder, a pattern such as "ecg/*.csv" or a list of paths gives a curve per file.
    **options
        Those under Other Parameters.

    Other Parameters
    ----------------
    sheet : str
        The sheet of a workbook.
    variable : str
        The variable of a file that holds several, or the file in a zip archive.
    encoding : str
        The text encoding, such as cp1250.
    delimiter : str
        The character between cells; also tab or space.
    skip : list of str
        Lines to leave out, such as 1-3 7 "250-".
    header : int or str
        The line of the column names; or their lines, such as "3-4"; or 0 if there is none.
    decimal : str
        The decimal mark, "." or ",".
    missing : list of str
        Further spellings of a missing value, such as -999.
    zero : list of str
        Spellings of zero, such as a dash.
    layout : str
        A column per curve; curve, time and value; a row per curve; or rows that continue each other: columns,
        long, rows, wrapped.
    time_column : str
        The column of times, or none to number the rows.
    time_parts : list of str
        The columns of year, month, day, ..., or of what date_format names.
    date_format : str
        How dates are written, such as %d/%m/%Y.
    curve_column : str
        The column of curve names, or several joined by commas.
    columns : list of str
        The columns of values to read. "A..Z" stands for all from A to Z.
    channels : bool
        Read the columns of values as channels of one curve.
    curves : list of str
        The curves to keep; for FAOSTAT, area names or codes, or "countries" or "regions".
    exclude : list of str
        The curves to leave out.
    where : str
        Keep only the rows with this in a column, such as Type=Reading.
    item : str
        The FAOSTAT item, by name or code.
    element : str
        The FAOSTAT element, by name or code.
    sampling_rate : float
        The points per second, for data without times.
    timezone : str
        The zone of the times, such as Europe/Rome.
    start : str
        The first time to keep.
    end : str
        The last time to keep.
    repeats : str
        What to do with rows of the same time: mean, first, last, spread.
    consecutive : bool
        Let the values follow each other without gaps, and keep their times.
    resample : str
        Interpolate onto this step, such as 0.5, 1h or MS.
    average : bool
        Resample by the mean over each step.
    bridge : int
        Interpolate across gaps of up to so many points.
    unit : str
        What the values are, for axis labels.

    Returns
    -------
    Curves
        On even grids, with NaN at gaps.

    Raises
    ------
    InputError
        If the file cannot be read, or leaves doubt. It ends with the options that would settle it.

    Examples
    --------
    >>> from funbialign import read_curves
    >>> import pathlib, tempfile
    >>> folder = pathlib.Path(tempfile.mkdtemp())
    >>> _ = (folder / "rain.csv").write_text("year,mm\\n2001,5\\n2002,-99\\n2003,4")
    >>> read_curves(folder / "rain.csv", missing=-99)
    <Curves: 1 curve, 3 points, from 2001 to 2003, step 1, 1 missing in 1 gap>
    """
    return logged_reading(path, options).curves


def logged_reading(path: AnyPath | Sequence[AnyPath], options: dict[str, Any]) -> Reading:
    reading, subject = reading_of(path, options), subject_of(path)
    understood = [
        f"{reading.layout} layout",
        *reading.remarks(),
        reading.curves.describe(),
        *on_channels(reading),
    ]
    # A warning shows even where logging is not set up.
    logger.log(
        logging.WARNING if reading.is_surprising() else logging.INFO,
        "%s: %s.",
        subject,
        "; ".join(understood),
    )
    warn_of(reading.account.doubts, subject)
    return reading
