"""The study's simulated curves, and their files. Every seed derives from the curve's own settings."""

from collections.abc import Mapping
from dataclasses import replace
from enum import IntEnum
from typing import Any

import numpy as np
import pandas as pd

from funbialign import Curves, InputError
from funbialign.core.files import load_archive, save_archive, write_csv
from funbialign.simulation import Design, Simulation, SplineModel, design, embed
from funbialign.simulation.distortion import distort

SPLINE = ("order", "knot_spacing", "beta", "bounds")
TRUTH_COLUMNS = ["motif", "curve", "start", "stop"]
# The values and the truth of each motif set's curve.
CellCurves = dict[int, tuple[np.ndarray, pd.DataFrame]]


class Stream(IntEnum):
    MOTIFS = 1
    BACKGROUND = 2
    PLACES = 3
    NOISE = 4
    EXTENSION = 5
    DISTORTION = 6


def simulated_curves(rows: Mapping[int, np.ndarray]) -> Curves:
    """Made without the reader, so that a change to that does not touch the simulations."""
    values = tuple(np.array(row, float)[:, None] for row in rows.values())
    return Curves(tuple(rows), values, tuple(pd.RangeIndex(len(row)) for row in values))


def curves_of(cell: dict[str, Any]) -> dict[int, Simulation]:
    """By motif set. The same draws serve every level of noise and distortion, scaled by it."""
    seed, count, curves = cell["seed"], cell["occurrences"], {}
    model = SplineModel(**{key: cell[key] for key in SPLINE if key in cell})
    amounts = {key: cell.get(key, 0) for key in ("stretch", "scale", "point_noise")}
    is_walk = cell.get("background") == "random_walk"
    for number in cell["motif_sets"]:
        background = model.draw(1, cell["curve_length"], [seed, Stream.BACKGROUND, number, count])
        motifs = model.draw(cell["motifs_per_set"], cell["motif_length"], [seed, Stream.MOTIFS, number])
        plan = design(model, background, motifs, count, [seed, Stream.PLACES, number, count])
        made = embed(plan, cell["sigma"], [seed, Stream.NOISE, number, count], shift=cell["shift"])
        curves[number] = distort(
            made, [seed, Stream.DISTORTION, number, count], random_walk=is_walk, **amounts
        )
    return curves


def scenario_design(
    curve_length: int, seed: int, spline: dict[str, Any], motif_length: int, curves: list[dict[str, Any]]
) -> Design:
    """Scenario (1) of the probKMA paper. Motif sets count from 1, so 0 gives it streams of its own."""
    model = SplineModel(**spline)
    counts = np.array([kind["holds"] for kind in curves for _ in range(kind["count"])])
    background = model.draw(len(counts), curve_length, [seed, Stream.BACKGROUND, 0])
    motifs = model.draw(counts.shape[1], motif_length, [seed, Stream.MOTIFS, 0])
    return design(model, background, motifs, counts, [seed, Stream.PLACES, 0])


def scenario_curves(base: Design, seed: int, curve_length: int, noise: float) -> Simulation:
    """Longer curves only append background. Occurrences keep their level, since probKMA compares levels."""
    background = base.model.draw(len(base.background), curve_length, [seed, Stream.EXTENSION, curve_length])
    background[:, : base.background.shape[1]] = base.background
    return embed(replace(base, background=background), noise, [seed, Stream.NOISE, 0], shift=0)


def check_grid(grid: dict[str, Any]) -> None:
    if len(grid["mixed_noise"]) not in (0, grid["motifs_per_set"]):
        raise InputError(f"mixed_noise needs a sigma for each of the {grid['motifs_per_set']} motifs, or [].")
    curves_of(
        grid | grid["spline"] | {"occurrences": max(grid["occurrences"]), "motif_sets": [1], "sigma": 0}
    )


def check_scenarios(probkma: dict[str, Any], spline: dict[str, Any]) -> None:
    if len({len(kind["holds"]) for kind in probkma["curves"]}) > 1:
        raise InputError(
            "every entry of curves must hold a count for each motif. Make the lists equally long."
        )
    for setting in probkma["settings"]:
        scenario_design(setting["curve_length"], 0, spline, probkma["motif_length"], probkma["curves"])
        if not max(probkma["min_lengths"]) <= probkma["max_length"] <= setting["curve_length"]:
            raise InputError("max_length must lie between the largest of min_lengths and the curve_length.")


def save_cell(cell: CellCurves, curves_path: str, truth_path: str) -> None:
    """Each curve is named by the number of its motif set."""
    simulated_curves({number: values for number, (values, _) in cell.items()}).save(curves_path)
    write_csv(pd.concat(truth.assign(curve=number) for number, (_, truth) in cell.items()), truth_path)


def save_scenario(simulation: Simulation, path: str) -> None:
    save_archive(path, "scenario", {}, {part: np.asarray(array) for part, array in vars(simulation).items()})


def load_scenario(path: str) -> Simulation:
    arrays = load_archive(path, "scenario")[1]
    truth = pd.DataFrame(arrays["truth"], columns=TRUTH_COLUMNS)
    return Simulation(arrays["values"], arrays["derivatives"], truth)
