"""Options that get past a refusal or a warning, written so that they can be pasted."""

import json
import re
import shlex
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import Enum, auto
from typing import Any, NamedTuple


class Remedy(NamedTuple):
    """Options of the reader, and what they lead to."""

    options: dict[str, Any]
    outcome: str = ""


class Dialect(Enum):
    """How advice is written, if not as Python's keyword arguments."""

    COMMAND = auto()
    CONFIG = auto()
    # For a function that takes curves, but not the reader's options.
    CURVES_ARGUMENT = auto()


_spoken: ContextVar[Dialect | None] = ContextVar("dialect", default=None)


def trying(outcome: str = "", /, **options: Any) -> Remedy:
    return Remedy(options, outcome)


@contextmanager
def speaking(dialect: Dialect) -> Iterator[None]:
    """The outermost caller decides, since it is the one that the user called."""
    token = _spoken.set(_spoken.get() or dialect)
    try:
        yield
    finally:
        _spoken.reset(token)


def with_advice(message: str, remedies: Iterable[Remedy]) -> str:
    lines = [message]
    for options, outcome in remedies:
        comment = f"   # {' '.join(outcome.split())}" if outcome else ""
        lines.append(f"Try: {_written(options)}{comment}")
    return "\n".join(lines)


def _written(options: dict[str, Any]) -> str:
    dialect = _spoken.get()
    if dialect is Dialect.COMMAND:
        return " ".join(_flag(name, value) for name, value in options.items())
    if dialect is Dialect.CONFIG:
        return ", ".join(
            f"{name}: {json.dumps(value, ensure_ascii=False)}" for name, value in options.items()
        )
    keywords = ", ".join(f"{name}={value!r}" for name, value in options.items())
    return (
        f"curves=funbialign.Curves.of(curves, {keywords})" if dialect is Dialect.CURVES_ARGUMENT else keywords
    )


def _flag(name: str, value: Any) -> str:
    flag = "--" + name.replace("_", "-")
    if value is True:
        return flag
    words = [str(word) for word in (value if isinstance(value, list) else [value])]
    # A word that begins with a dash is taken for a flag, unless it is a plain number or follows "=".
    if any(re.fullmatch(r"-(?!\d*\.?\d+$).*", word) for word in words):
        return " ".join(f"{flag}={shlex.quote(word)}" for word in words)
    return f"{flag} {shlex.join(words)}"
