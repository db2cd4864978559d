"""Checking config.yaml before any job starts, and bringing it to one form."""

import json
import re
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError, validators

from funbialign import InputError
from funbialign.data.faostat import archive_name
from funbialign.data.options import ReadOptions
from funbialign.data.smoothing import check_settings
from funbialign.errors import concerning, listing, unknown
from study.simulations import grid_designs, scenario_design

Settings = dict[str, Any]
WORKFLOW = Path(__file__).parents[2]
READING_KEYS = tuple(field.name for field in fields(ReadOptions))
SOURCES = ("file", "url", "faostat", "example")
# Keys that take one value or a list.
LISTS = {
    "simulation": ("motif_sets", "occurrences", "noise", "min_occurrences"),
    "probkma": ("min_occurrences", "clusters", "min_lengths"),
    "scrimp": ("neighbours", "radii"),
}
# JSON Schema takes 24.0 for an integer, which nothing after it would.
_TYPES = Draft202012Validator.TYPE_CHECKER.redefine("integer", lambda _, value: type(value) is int)
Validator = validators.extend(Draft202012Validator, type_checker=_TYPES)


def read_yaml(name: str) -> Any:
    return yaml.safe_load((WORKFLOW / name).read_text(encoding="utf-8"))


def published_settings() -> Settings:
    return _normalised(read_yaml("published/settings.yaml"))


def checked_settings(config: Settings, files: Sequence[object] = ("config.yaml",)) -> Settings:
    # YAML turns 2001-01-31 into a date and a name such as 2024 into a number; here both are text.
    settings = json.loads(json.dumps(config, default=str))
    with concerning(" with ".join(dict.fromkeys(Path(str(file)).name for file in reversed(files)))):
        errors = Validator(read_yaml("schemas/config.schema.yaml")).iter_errors(settings)
        # A misspelt key also makes one go missing; the spelling is the thing to report.
        first = min(errors, key=lambda error: error.validator != "additionalProperties", default=None)
        if first:
            with concerning(".".join(map(str, first.absolute_path)) or "top level"):
                raise _explained(first)
        settings = _normalised(settings)
        for name, dataset in settings["datasets"].items():
            with concerning(f"datasets.{name}"):
                _check_dataset(name, dataset)
        with concerning("simulation"):
            _check_grid(settings["simulation"])
        with concerning("probkma"):
            _check_scenarios(settings["probkma"], settings["simulation"]["spline"])
    return settings


def _explained(error: ValidationError) -> InputError:
    if error.validator == "additionalProperties":
        known = error.schema["properties"]
        return unknown("key", next(key for key in error.instance if key not in known), known, most=40)
    if error.validator == "enum":
        return unknown("value", error.instance, error.validator_value)
    if error.validator == "const":
        return InputError(f"this funbialign reads version {error.validator_value}. Upgrade it.")
    return InputError(f"{error.message}. Correct it as docs/configuration.md describes.")


def _normalised(settings: Settings) -> Settings:
    datasets = {name: entry for name, entry in (settings["datasets"] or {}).items() if entry}
    lists: list[tuple[Settings, Sequence[str]]] = [
        (entry, ("length", "min_occurrences")) for entry in datasets.values()
    ]
    lists += [(settings[section], keys) for section, keys in LISTS.items()]
    for section, keys in [*lists, (settings["simulation"]["showcase"], ("noise",))]:
        section.update({key: [section[key]] for key in keys if not isinstance(section[key], list)})
    for entry in datasets.values():
        if smoothing := entry.pop("smoothing", None):
            smoothing = {"method": smoothing} if isinstance(smoothing, str) else smoothing
            entry["smoothing"] = {key: value for key, value in smoothing.items() if value is not None}
    return {"datasets": datasets} | {section: settings[section] for section in LISTS}


def _check_dataset(name: str, dataset: Settings) -> None:
    if not re.fullmatch(r"\w[\w.-]*", name):
        raise InputError("a data set's name becomes a folder. Use only letters, digits, '_', '-' and '.'.")
    sources = [key for key in SOURCES if key in dataset]
    if len(sources) != 1:
        raise InputError(f"give exactly one of {listing(SOURCES)}, not {listing(sources) or 'none'}.")
    if re.search("[{}]", dataset.get("file", "")):
        raise InputError(f"Snakemake takes the braces in {dataset['file']} for a pattern. Rename the file.")
    if "file" in dataset and not (path := Path(dataset["file"]).expanduser()).is_file():
        raise InputError(f"there is no file {path.absolute()}. Paths start from the folder of the run.")
    if "faostat" in dataset:
        archive_name(dataset["faostat"])
    if smoothing := dict(dataset.get("smoothing", {})):
        check_settings(smoothing.pop("method"), smoothing)


def _check_grid(grid: Settings) -> None:
    if len(grid["mixed_noise"]) not in (0, grid["motifs_per_set"]):
        raise InputError(f"mixed_noise needs a sigma for each of the {grid['motifs_per_set']} motifs, or [].")
    keys = ("seed", "motifs_per_set", "curve_length", "motif_length", "spline")
    grid_designs(max(grid["occurrences"]), motif_sets=[1], **{key: grid[key] for key in keys})


def _check_scenarios(probkma: Settings, spline: Settings) -> None:
    if len({len(kind["holds"]) for kind in probkma["curves"]}) > 1:
        raise InputError(
            "every entry of curves must hold a count for each motif. Make the lists equally long."
        )
    for setting in probkma["settings"]:
        scenario_design(setting["curve_length"], 0, spline, probkma["motif_length"], probkma["curves"])
        if not max(probkma["min_lengths"]) <= probkma["max_length"] <= setting["curve_length"]:
            raise InputError("max_length must lie between the largest of min_lengths and the curve_length.")
