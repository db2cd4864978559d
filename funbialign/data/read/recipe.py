"""A recipe is the options that read a file in the same way again, with every guess filled in."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from funbialign.core.files import AnyPath
from funbialign.data.read.folders import files_of
from funbialign.options import ReadOptions, declared

Recipe = dict[str, Any]
# Each of these makes sense only with the other.
TOGETHER = {"header", "skip"}


def completed(given: ReadOptions, guessed: Recipe) -> Recipe:
    """In the order of the options, and without those that are at their defaults."""
    values = asdict(given) | guessed
    return {
        entry.name: list(values[entry.name]) if entry.several else values[entry.name]
        for entry in declared(given)
        if values[entry.name] not in (entry.default, [], "")
    }


def common_to(recipes: Sequence[Recipe]) -> Recipe:
    """Of several files. What differs between them is left to be found in each."""
    names = {name for recipe in recipes for name in recipe}
    differing = {name for name in names if any(one.get(name) != recipes[0].get(name) for one in recipes)}
    if differing & TOGETHER:
        differing |= TOGETHER
    return {name: value for name, value in recipes[0].items() if name not in differing}


def record_in_words(record: Mapping[str, Any]) -> dict[str, str]:
    """Of a reading, for the settings on a page."""
    options = ", ".join(_entries(record["recipe"]))
    account = "; ".join(record["account"]) or "nothing was lost or invented"
    return ({"recipe": f"{{{options}}}"} if options else {}) | {"account": account}


def as_config(recipe: Recipe, paths: Sequence[AnyPath]) -> str:
    """An entry for config.yaml."""
    path = Path(paths[0])
    if len(paths) > 1:
        path = path.parent if files_of(path.parent) == files_of(paths) else path.parent / f"*{path.suffix}"
    named = path.absolute().parent if re.search(r"[*?]", path.name) else path.absolute()
    name = re.sub(r"[^A-Za-z0-9]+", "_", named.name.partition(".")[0]).strip("_") or "mine"
    lines = [f"    {entry}" for entry in _entries({"file": str(path)} | recipe)]
    if files_of(path) != files_of(paths):
        lines[0] += "  # Change this so that it stands for just your files."
    return "\n".join(["datasets:", f"  {json.dumps(name)}:", *lines])


def _entries(recipe: Recipe) -> list[str]:
    """JSON's spelling of the values is valid YAML, and keeps text from being taken for a number or a date."""
    return [f"{key}: {json.dumps(value, ensure_ascii=False)}" for key, value in recipe.items()]
