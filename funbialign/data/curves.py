"""Making curves of arrays and other libraries' objects: the work of `Curves.of`."""

import logging
from dataclasses import replace
from functools import partial

from funbialign.core.curves import Curves, CurvesLike
from funbialign.core.errors import InputError
from funbialign.data.read.asking import read, warn_of
from funbialign.data.read.objects import draft_of, first_rows_of
from funbialign.options import ReadOptions

logger = logging.getLogger(__name__)


def as_curves(data: CurvesLike) -> Curves:
    """For a function whose argument `curves` takes anything that `Curves.of` does."""
    try:
        return Curves.of(data)
    except InputError as error:
        hint = "\nPass funbialign.Curves.of(curves, ...) with one of these options." if error.remedies else ""
        raise InputError(error.cause + hint, error.remedies) from None


def _read_object(data: CurvesLike, unit: str, options: dict[str, object]) -> Curves:
    if isinstance(data, Curves) and not options:
        return replace(data, unit=unit) if unit else data
    checked = ReadOptions.checked(options | {"unit": unit or None})
    reading = read(partial(draft_of, data), checked, partial(first_rows_of, data))
    if remarks := reading.remarks():
        level = logging.WARNING if reading.is_surprising() else logging.INFO
        logger.log(level, "%s; %s.", "; ".join(remarks), reading.curves.describe())
    warn_of(reading.account.doubts)
    if not isinstance(data, Curves):
        return reading.curves
    raw = (
        data.unsmoothed
        and read(partial(draft_of, replace(data, values=data.unsmoothed)), checked).curves.values
    )
    return replace(reading.curves, preparation=data.preparation, unsmoothed=raw, rounding=data.rounding)


Curves._reader = _read_object  # noqa: SLF001
