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


class Doubt(NamedTuple):
    """A warning."""

    message: str
    remedies: list[Remedy]


class Spelling(Enum):
    """How options are written in advice, if not as Python's keyword arguments."""

    FLAGS = auto()
    CONFIG = auto()
    # For a function that takes curves, but not the reader's options.
    CURVES_ARGUMENT = auto()


_spelling: ContextVar[Spelling | None] = ContextVar("spelling", default=None)


def trying(outcome: str = "", /, **options: Any) -> Remedy:
    return Remedy(options, outcome)


@contextmanager
def options_spelled_as(spelling: Spelling) -> Iterator[None]:
    """The outermost caller decides, since it is the one that the user called."""
    token = _spelling.set(_spelling.get() or spelling)
    try:
        yield
    finally:
        _spelling.reset(token)


def with_advice(message: str, remedies: Iterable[Remedy]) -> str:
    lines = [message]
    for options, outcome in remedies:
        comment = f"   # {' '.join(outcome.split())}" if outcome else ""
        lines.append(f"Try: {spelled(options)}{comment}")
    return "\n".join(lines)


def spelled(options: dict[str, Any]) -> str:
    spelling = _spelling.get()
    if spelling is Spelling.FLAGS:
        return " ".join(_flag(name, value) for name, value in options.items())
    if spelling is Spelling.CONFIG:
        return ", ".join(
            f"{name}: {json.dumps(value, ensure_ascii=False)}" for name, value in options.items()
        )
    keywords = ", ".join(f"{name}={value!r}" for name, value in options.items())
    if spelling is Spelling.CURVES_ARGUMENT:
        return f"curves=funbialign.Curves.of(curves, {keywords})"
    return keywords


def _flag(name: str, value: Any) -> str:
    flag = "--" + name.replace("_", "-")
    if value is True:
        return flag
    words = [str(word) for word in (value if isinstance(value, list) else [value])]
    # A word that begins with a dash is taken for a flag, unless it is a plain number or follows "=".
    if any(re.fullmatch(r"-(?!\d*\.?\d+$).*", word) for word in words):
        return " ".join(f"{flag}={shlex.quote(word)}" for word in words)
    return f"{flag} {shlex.join(words)}"
