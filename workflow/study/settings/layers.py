"""Reading config files strictly, and laying one over another."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml
from snakemake.common.configfile import load_configfile

from funbialign import InputError
from funbialign.core.errors import concerning

Settings = dict[str, Any]
# The keys that say where a data set comes from.
SOURCES = ("file", "url", "faostat", "example")


class Untyped(str):
    """A value from --config. Snakemake leaves them all as text; the schema tells what each is."""


def read_layer(path: Path) -> Settings:
    with concerning(path):
        try:
            text = path.read_text(encoding="utf-8-sig")
        except OSError as error:
            raise InputError(f"{error.strerror}. Check the path.") from None
        except UnicodeDecodeError:
            raise InputError("it is not in UTF-8. Save it again in that encoding.") from None
        _check_yaml(text.expandtabs() if _is_json(text) else text)
    return _plain(load_configfile(path), str)


def command_line_layer(config: Mapping[str, Any]) -> Settings:
    return _plain(config, Untyped)


def overlaid(base: Any, layer: Any) -> Any:
    """Mappings merge key by key, but a data set given an example or another kind of source starts afresh."""
    if not isinstance(base, dict) or not isinstance(layer, dict):
        return layer
    old_source, new_source = (
        {key for key in SOURCES if isinstance(side.get(key), str)} for side in (base, layer)
    )
    if "example" in new_source or (old_source and new_source and old_source != new_source):
        return layer
    return base | {key: overlaid(base.get(key), value) for key, value in layer.items()}


def _plain(value: Any, text: type[str]) -> Any:
    """YAML turns 2001-01-31 into a date and a name such as 2024 into a number; here both are text."""
    if isinstance(value, Mapping):
        return {str(key): _plain(item, text) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item, text) for item in value]
    return value if value is None or isinstance(value, int | float) else text(value)


def _is_json(text: str) -> bool:
    try:
        json.loads(text)
    except ValueError:
        return False
    return True


def _check_yaml(text: str) -> None:
    try:
        document = yaml.compose(text, yaml.SafeLoader)
        yaml.safe_load(text)
    except yaml.MarkedYAMLError as error:
        # An unclosed bracket or quote is noticed far below the place where it opens.
        is_unclosed = error.context and ("flow" in error.context or "quoted" in error.context)
        mark = error.context_mark if is_unclosed else error.problem_mark
        place = f"line {mark.line + 1}" if mark else "it"
        raise InputError(
            f"{place} is not valid YAML: {error.problem}. Check the indentation (spaces, not tabs), "
            "the colons, the brackets and the quotes."
        ) from None
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"a value cannot be read ({' '.join(str(error).split())}). Correct it.") from None
    if not isinstance(document, yaml.MappingNode):
        raise InputError("it holds no settings. Write them as `key: value`, as in config.yaml.")
    _refuse_duplicates(document, set())


def _refuse_duplicates(node: yaml.Node, visited: set[int]) -> None:
    if id(node) in visited or isinstance(node, yaml.ScalarNode):
        return
    visited.add(id(node))
    if isinstance(node, yaml.SequenceNode):
        for item in node.value:
            _refuse_duplicates(item, visited)
        return
    lines: dict[str, int] = {}
    for key, value in node.value:
        line = key.start_mark.line + 1
        if key.value in lines and key.value != "<<":
            raise InputError(
                f"line {line}: the key {key.value!r} is already on line {lines[key.value]}, and only one "
                "would count. Put all that belongs under it in one place."
            )
        lines[key.value] = line
        _refuse_duplicates(value, visited)
