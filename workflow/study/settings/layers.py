"""Reading config files strictly, and laying one over another."""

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


class _StrictLoader(yaml.SafeLoader):
    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        node, lines = super().compose_mapping_node(anchor), dict[str, int]()
        for key, _ in node.value:
            name, line = str(key.value), key.start_mark.line + 1
            if name in lines and name != "<<":
                raise InputError(
                    f"line {line}: the key {name!r} is already on line {lines[name]}, and only one "
                    "would count. Put all that belongs under it in one place."
                )
            lines[name] = line
        return node


def read_layer(path: Path) -> Settings:
    with concerning(path):
        try:
            text = path.read_text(encoding="utf-8-sig")
        except OSError as error:
            raise InputError(f"{error.strerror}. Check the path.") from None
        except UnicodeDecodeError:
            raise InputError("it is not in UTF-8. Save it again in that encoding.") from None
        _check_yaml(text.expandtabs() if text.lstrip().startswith("{") else text)  # JSON allows tabs
    return with_text_as(load_configfile(path), str)


def upgraded(layer: Settings) -> Settings:
    """Renames `lengths`, which stored configs have in place of `length_range`."""
    for section in layer.get("datasets"), layer.get("experiments"):
        for name, entry in section.items() if isinstance(section, dict) else ():
            if isinstance(entry, dict) and "lengths" in entry:
                if "length_range" in entry:
                    raise InputError(f"{name}: lengths is the earlier name of length_range. Remove it.")
                entry["length_range"] = entry.pop("lengths")
    return layer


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


def with_text_as(value: Any, text: type[str]) -> Any:
    """YAML turns 2001-01-31 into a date and a name such as 2024 into a number; here both are text."""
    if isinstance(value, Mapping):
        return {str(key): with_text_as(item, text) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [with_text_as(item, text) for item in value]
    return value if value is None or isinstance(value, int | float) else text(value)


def _check_yaml(text: str) -> None:
    try:
        document = yaml.load(text, _StrictLoader)
    except yaml.MarkedYAMLError as error:
        # An unclosed bracket or quote is noticed far below the place where it opens.
        is_unclosed = error.context and ("flow" in error.context or "quoted" in error.context)
        mark = error.context_mark if is_unclosed else error.problem_mark
        place = f"line {mark.line + 1}" if mark else "it"
        raise InputError(
            f"{place} is not valid YAML: {error.problem}. Check the indentation (spaces, not tabs), "
            "the colons, the brackets and the quotes."
        ) from None
    except InputError:
        raise
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"a value cannot be read ({' '.join(str(error).split())}). Correct it.") from None
    if not isinstance(document, dict):
        raise InputError("it holds no settings. Write them as `key: value`, as in config.yaml.")
