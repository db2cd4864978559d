"""Options that get past a refusal or a warning, written so that they can be pasted."""

import json
import re
import shlex
from collections.abc import Iterable
from contextvars import ContextVar
from typing import Any, NamedTuple


class Remedy(NamedTuple):
    """Options of the reader, and what they lead to."""

    options: dict[str, Any]
    outcome: str = ""


class Doubt(NamedTuple):
    """A warning."""

    message: str
    remedies: list[Remedy]


def trying(outcome: str = "", /, **options: Any) -> Remedy:
    return Remedy(options, outcome)


def as_keywords(options: dict[str, Any]) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in options.items())


def as_config_keys(options: dict[str, Any]) -> str:
    return ", ".join(f"{name}: {json.dumps(value, ensure_ascii=False)}" for name, value in options.items())


def as_flags(options: dict[str, Any]) -> str:
    return " ".join(_flag(name, value) for name, value in options.items())


# Warnings are logged deep in the reader, which cannot know whether the command or the workflow called it.
SPELLING = ContextVar("spelling", default=as_keywords)


def spelled(options: dict[str, Any]) -> str:
    return SPELLING.get()(options)


def with_advice(message: str, remedies: Iterable[Remedy]) -> str:
    lines = [message]
    for options, outcome in remedies:
        comment = f"   # {' '.join(outcome.split())}" if outcome else ""
        lines.append(f"Try: {spelled(options)}{comment}")
    return "\n".join(lines)


def _flag(name: str, value: Any) -> str:
    flag = "--" + name.replace("_", "-")
    if value is True:
        return flag
    words = [str(word) for word in (value if isinstance(value, list) else [value])]
    # A word that begins with a dash is taken for a flag, unless it is a plain number or follows "=".
    if any(re.fullmatch(r"-(?!\d*\.?\d+$).*", word) for word in words):
        return " ".join(f"{flag}={shlex.quote(word)}" for word in words)
    return f"{flag} {shlex.join(words)}"
