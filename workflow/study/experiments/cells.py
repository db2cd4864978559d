"""One cell of a named experiment: one method at one setting, on every motif set. And all cells together."""

from typing import Any

import numpy as np
import pandas as pd

from funbialign import InputError
from funbialign.simulation import Simulation, embed, score, top_k_f1
from funbialign.simulation.distortion import distort
from study.experiments.cases import Case
from study.experiments.methods.interface import Method
from study.experiments.scores import COUNTS, RANKS, read_scores
from study.experiments.simulations import Stream, grid_designs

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


def run_cell(method: type[Method], cell: Settings) -> pd.DataFrame:
    if cell["search_length"] * 2 > cell["curve_length"]:
        raise InputError(
            f"search_length {cell['search_length']} is more than half the curve. Choose a shorter one."
        )
    tables = []
    for number, made in curves_of(cell).items():
        truth, forest = _by_centres(made.truth, cell["motif_length"]), None
        for count in cell["min_occurrences"]:
            case = Case(made.values, made.truth, cell["search_length"], count, made.derivatives, forest)
            search = method(case, cell["protocol"])
            forest = getattr(search, "forest", None)
            found = _by_centres(search.ranking(), cell["motif_length"])
            table = score(found, truth).join(search.ranks().astype("Int64"), on="found")
            sigma = np.broadcast_to(np.array(cell["sigma"], float), len(table))
            f1 = round(top_k_f1(found, truth), 6)
            tables.append(table.assign(motif_set=number, min_occurrences=count, sigma=sigma, f1=f1))
    return pd.concat(tables).assign(occurrences=cell["occurrences"], noise=cell["noise"])[COLUMNS]


def gather_cells(parts: list[tuple[str, Settings]]) -> pd.DataFrame:
    """Each part is a cell's file, and the columns to add to it."""
    tables = []
    for path, settings in parts:
        columns = {key: str(value) if isinstance(value, list) else value for key, value in settings.items()}
        tables.append(read_scores(path).assign(**columns))
    return pd.concat(tables)


def _by_centres(occurrences: pd.DataFrame, length: int) -> pd.DataFrame:
    """All at the motif's length about their own centres, so that scoring by starts is fair to any length."""
    starts = (occurrences.start + occurrences.stop - length) // 2
    return occurrences.assign(start=starts, stop=starts + length)
