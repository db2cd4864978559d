"""The one exception raised for input that cannot be used, and helpers that word it."""

import difflib
import importlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from numbers import Integral
from types import ModuleType

from funbialign.core.remedies import Remedy, with_advice


class InputError(ValueError):
    """Data or settings that cannot be used. The message gives the cause and the remedy.

    Parameters
    ----------
    cause
        What is wrong, and what to do.
    remedies
        Options that get further. Each ends the message as a line "Try: ...".

    Examples
    --------
    >>> import funbialign
    >>> try:
    ...     funbialign.discover([1, 2, 3], length=9, min_occurrences=2)
    ... except funbialign.InputError as error:
    ...     print(str(error)[:21])
    length 9 does not fit
    """

    def __init__(self, cause: str = "", remedies: Iterable[Remedy] = ()) -> None:
        self.cause, self.remedies = cause, list(remedies)
        super().__init__(with_advice(cause, self.remedies))


@contextmanager
def concerning(subject: object) -> Iterator[None]:
    """Put the name of a file or curve in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{subject}: {error.cause}", error.remedies) from None


def listing(items: Iterable[object], most: int = 12) -> str:
    quoted = [repr(str(item)) for item in items]
    more = f" and {len(quoted) - most} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + more


def counted(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def unknown(kind: str, given: object, known: Iterable[object], most: int = 30) -> InputError:
    """An error for a name that is not among the known ones, pointing at the nearest."""
    names = [str(name) for name in known]
    nearest = difflib.get_close_matches(str(given), names, n=1)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    return InputError(f"there is no {kind} {str(given)!r}.{hint} Choose from {listing(names, most)}.")


def whole_number(name: str, value: object, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}.")
    return int(value)


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, naming the extra that brings it."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError:
        raise ModuleNotFoundError(
            f"{module} is not installed. It comes with the extra funbialign[{extra}]: in the "
            f'project\'s folder, run pip install ".[{extra}]".'
        ) from None
