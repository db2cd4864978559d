"""One cell of a named experiment: one method at one setting, on every motif set. And all cells together."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from funbialign import Forest, InputError, build_forest
from funbialign.analysis import prepare
from funbialign.options import Stage
from funbialign.simulation import Simulation, embed, score, top_k_f1
from funbialign.simulation.distortion import distort
from study.experiments.cases import Case, forest_file
from study.experiments.methods.interface import Method
from study.experiments.scores import COUNTS, RANKS, read_scores
from study.experiments.simulations import Stream, grid_designs, simulated_curves
from study.settings.experiments import options_of

Settings = dict[str, Any]
SPLINE = ("order", "knot_spacing", "beta", "bounds")
COLUMNS = ["motif_set", "occurrences", "noise", "min_occurrences", "motif", "sigma", *COUNTS, *RANKS, "f1"]


def curves_of(cell: Settings) -> dict[int, Simulation]:
    """By motif set. Without distortions, they are the curves of the paper's grid at the same settings."""
    seed, count = cell["seed"], cell["occurrences"]
    keys = ("motif_sets", "motifs_per_set", "curve_length", "motif_length")
    spline = {key: cell[key] for key in SPLINE if key in cell}
    amounts = {key: cell[key] for key in ("stretch", "scale", "point_noise")}
    curves = {}
    for number, plan in grid_designs(count, seed, spline=spline, **{key: cell[key] for key in keys}).items():
        made = embed(plan, cell["sigma"], [seed, Stream.NOISE, number, count], shift=cell["shift"])
        is_walk = cell["background"] == "random_walk"
        curves[number] = distort(
            made, [seed, Stream.DISTORTION, number, count], random_walk=is_walk, **amounts
        )
    return curves


def save_forests(cell: Settings, folder: str) -> None:
    """They are whole, so that they serve any min_occurrences."""
    for number, case in _cases(cell | {"min_occurrences": 2}):
        forest = build_forest(case.curves, case.length, threads=1, **case.options.at(Stage.FOREST))
        forest.save(forest_file(folder, number))


def run_cell(method: type[Method], cell: Settings, forests: str | None = None) -> pd.DataFrame:
    tables = []
    for number, case in _cases(cell):
        if forests:
            case = replace(case, forest=Forest.load(forest_file(forests, number), threads=1))
        search, truth = method(case, cell["protocol"]), _by_centres(case.truth, cell["motif_length"])
        found = _by_centres(search.ranking(), cell["motif_length"])
        table = score(found, truth).join(search.ranks().astype("Int64"), on="found")
        sigma = np.broadcast_to(np.array(cell["sigma"], float), len(table))
        tables.append(table.assign(motif_set=number, sigma=sigma, f1=round(top_k_f1(found, truth), 6)))
    return pd.concat(tables).assign(
        **{key: cell[key] for key in ("occurrences", "noise", "min_occurrences")}
    )[COLUMNS]


def _cases(cell: Settings) -> Iterator[tuple[int, Case]]:
    """By motif set, with the curves prepared as the cell's options say."""
    length, options = cell["search_length"], options_of(cell)
    if length * 2 > cell["curve_length"]:
        raise InputError(f"search_length {length} is more than half the curve. Choose a shorter one.")
    for number, made in curves_of(cell).items():
        values = np.hstack(prepare(simulated_curves(dict(enumerate(made.values))), options).values).T
        yield (
            number,
            Case(values, made.truth, length, cell["min_occurrences"], made.derivatives, options=options),
        )


def gather_cells(parts: list[tuple[str, Settings]]) -> pd.DataFrame:
    """Each part is a cell's file, and the columns to add to it."""
    tables = []
    for path, settings in parts:
        columns = {key: _in_a_column(value) for key, value in settings.items()}
        tables.append(read_scores(path).assign(**columns))
    return pd.concat(tables)


def _in_a_column(value: Any) -> Any:
    if isinstance(value, dict):
        return " ".join([value["method"], *(str(one) for key, one in value.items() if key != "method")])
    return "off" if value is None else str(value) if isinstance(value, list) else value


def _by_centres(occurrences: pd.DataFrame, length: int) -> pd.DataFrame:
    """All at the motif's length about their own centres, so that scoring by starts is fair to any length."""
    starts = (occurrences.start + occurrences.stop - length) // 2
    return occurrences.assign(start=starts, stop=starts + length)
