"""From config files and --config to checked settings, before any job starts."""

from collections.abc import Mapping, Sequence
from functools import reduce
from pathlib import Path
from typing import Any

from funbialign.analysis import check
from funbialign.core.errors import concerning
from study.experiments.simulations import check_grid, check_scenarios
from study.published.archive import SETTINGS
from study.settings.datasets import check_dataset
from study.settings.experiments import Experiment, check_name, options_of
from study.settings.layers import Settings, Untyped, overlaid, read_layer, upgraded, with_text_as
from study.settings.schema import conformed, validate


def published_settings() -> Settings:
    return conformed(read_layer(SETTINGS))


def load_settings(
    files: Sequence[Path], given: Mapping[str, Any] | None = None, origin: str = "--config"
) -> Settings:
    """Each file is laid over those before it, and what is `given` over all. Messages name its `origin`."""
    layers, names = [read_layer(file) for file in files], [file.name for file in files]
    if given:
        layers.append(with_text_as(given, Untyped))
        names.append(origin)
    with concerning(" with ".join(dict.fromkeys(reversed(names)))):
        settings = conformed(reduce(overlaid, map(upgraded, layers)))
        validate(settings)
        entries = settings["datasets"] or {}
        settings["datasets"] = {name: entry for name, entry in entries.items() if entry}
        for name in settings["datasets"]:
            with concerning(f"datasets.{name}"):
                check_dataset(name, settings["datasets"])
        with concerning("simulation"):
            check_grid(settings["simulation"])
        if settings.get("probkma"):
            with concerning("probkma"):
                check_scenarios(settings["probkma"], settings["simulation"]["spline"])
        settings |= {name: settings.get(name) for name in ("probkma", "scrimp")}
        entries = settings.get("experiments") or {}
        settings["experiments"] = {name: entry for name, entry in entries.items() if entry is not None}
        for name in settings["experiments"]:
            with concerning(f"experiments.{name}"):
                check_name(name)
                for cell in Experiment.of(settings["experiments"][name], settings).cells.values():
                    check(options_of(cell))
    return settings
