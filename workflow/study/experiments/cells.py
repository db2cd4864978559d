"""A cell is one method at one setting, on every motif set. Those of the grid and of experiments run alike."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from funbialign import Forest, InputError
from funbialign.analysis import prepare
from funbialign.api.forest import USUAL_MIN_OCCURRENCES
from funbialign.core.files import write_text
from funbialign.simulation import score, top_k_f1
from study.experiments.cases import Case, forest_file, load_cell
from study.experiments.methods.interface import Method
from study.experiments.scores import COUNTS, RANKS, read_scores
from study.experiments.simulations import curves_of, simulated_curves
from study.experiments.timing import timed
from study.settings.experiments import options_of

Settings = dict[str, Any]
# The forests of a cell, and its curves and their truth, as far as they are stored.
Files = Mapping[str, str]
Cases = Iterable[tuple[int, Case]]
COLUMNS = ["motif_set", "occurrences", "noise", "min_occurrences", "motif", "sigma", *COUNTS, *RANKS, "f1"]
SECONDS = ".seconds"  # the file beside a forest that says how long it took to grow


def cases_of(cell: Settings, files: Files) -> Cases:
    """One for each motif set and each min_occurrences, with the curves prepared as the cell's options say."""
    length, options = cell["search_length"], options_of(cell)
    simulations = load_cell(files["curves"], files["truth"]) if "curves" in files else curves_of(cell)
    for number, made in simulations.items():
        if length * 2 > made.values.size:
            raise InputError(f"search_length {length} is more than half the curve. Choose a shorter one.")
        values = np.hstack(prepare(simulated_curves(dict(enumerate(made.values))), options).values).T
        forest = Forest.load(forest_file(files["forests"], number), threads=1) if "forests" in files else None
        for count in np.ravel(cell.get("min_occurrences", USUAL_MIN_OCCURRENCES)).tolist():
            yield number, Case(values, made.truth, length, count, made.derivatives, forest, options)


def save_forests(cell: Settings, files: Files, folder: str) -> None:
    """For a larger min_occurrences than the usual one, they grow further once opened."""
    for index, (number, case) in enumerate(cases_of(cell, files)):
        forest, seconds = timed(Case.grow_forest, case, is_first=not index)
        forest.save(forest_file(folder, number))
        write_text(f"{seconds}\n", forest_file(folder, number, SECONDS))


def score_cell(method: type[Method], cell: Settings, files: Files) -> pd.DataFrame:
    """A row for each case and embedded motif. The seconds include those that a saved forest took to grow."""
    tables = []
    for index, (number, case) in enumerate(cases_of(cell, files)):
        found, seconds = timed(lambda one: method(one, cell["protocol"]).ranking(), case, is_first=not index)
        if "forests" in files:
            seconds += float(forest_file(files["forests"], number, SECONDS).read_text())
        length = int((case.truth.stop - case.truth.start).iloc[0])
        found, truth = _by_centres(found, length), _by_centres(case.truth, length)
        ranks = found.drop_duplicates("motif").set_index("motif").reindex(columns=RANKS)
        table = score(found, truth).join(ranks.astype("Int64"), on="found")
        table["sigma"] = np.broadcast_to(np.array(cell["sigma"], float), len(table))
        table["f1"], table["seconds"] = round(top_k_f1(found, truth), 6), round(seconds, 6)
        tables.append(table.assign(motif_set=number, min_occurrences=case.min_occurrences))
    table = pd.concat(tables).assign(occurrences=cell["occurrences"], noise=cell["noise"])
    return table[[*COLUMNS, "seconds"]]


def gather_cells(parts: list[tuple[str, Settings]]) -> pd.DataFrame:
    """Each part is a cell's file, and the columns to add to it."""
    return pd.concat(
        read_scores(path).assign(**{key: _in_a_column(value) for key, value in settings.items()})
        for path, settings in parts
    )


def _in_a_column(value: Any) -> Any:
    if isinstance(value, dict):
        return " ".join([value["method"], *(str(one) for key, one in value.items() if key != "method")])
    return "off" if value is None else str(value) if isinstance(value, list) else value


def _by_centres(occurrences: pd.DataFrame, length: int) -> pd.DataFrame:
    """All at the motif's length about their own centres, so that scoring by starts is fair to any length."""
    starts = (occurrences.start + occurrences.stop - length) // 2
    return occurrences.assign(start=starts, stop=starts + length)
