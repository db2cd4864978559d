"""Lists of motifs in a file, with their curves and their rules of membership. Nothing is pickled."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from funbialign.core.curves import pack_curves, unpack_curves
from funbialign.core.errors import InputError
from funbialign.core.files import AnyPath, load_archive, save_archive
from funbialign.core.tables import occurrence_table, spans_of
from funbialign.data.curves import Curves
from funbialign.search.membership import Rule, Rules
from funbialign.search.model import Model

# Version 1 was an intermediate file of the workflow, which held neither curves nor rules.
VERSION = 2
# These columns follow from the curves, and from where an occurrence lies on them.
DERIVED = ["curve", "start", "stop", "start_time", "end_time"]

# The arguments of a `Motifs`, by name.
Fields = dict[str, Any]


def save_lists(lists: Sequence[Fields], path: AnyPath) -> None:
    """All lists are of the same curves."""
    header, arrays = pack_curves(lists[0]["curves"])
    header |= {"version": VERSION, "lists": []}
    for index, fields in enumerate(lists):
        rows, rules = fields["occurrences"], fields["_rules"]
        arrays[f"spans_{index}"] = spans_of(fields["curves"], rows)
        arrays[f"motifs_{index}"] = _records(fields["motifs"])
        arrays[f"occurrences_{index}"] = _records(rows.drop(columns=DERIVED))
        settings = {name: fields[name] for name in ("length", "ignore_amplitude")}
        header["lists"].append(settings | {"rules": _plain(rules)})
    save_archive(path, "motifs", header, arrays)


def load_lists(path: AnyPath) -> list[Fields]:
    header, arrays = load_archive(path, "motifs", VERSION)
    try:
        curves = Curves(*unpack_curves(header, arrays))
        return [_fields(curves, saved, arrays, index) for index, saved in enumerate(header["lists"])]
    except (KeyError, IndexError, TypeError, ValueError):
        raise InputError(f"{path}: parts of the saved motifs are missing. Save them again.") from None


def _fields(curves: Curves, saved: dict[str, Any], arrays: dict[str, np.ndarray], index: int) -> Fields:
    measures, (starts, stops) = _table(arrays[f"occurrences_{index}"]), arrays[f"spans_{index}"].T
    rows = occurrence_table(curves, measures.pop("motif").to_numpy(), starts, stops - starts)
    return {
        "curves": curves,
        "length": saved["length"],
        "motifs": _table(arrays[f"motifs_{index}"]),
        "occurrences": rows.join(measures),
        "ignore_amplitude": saved["ignore_amplitude"],
        "_rules": saved["rules"] and _rules(**saved["rules"]),
    }


def _records(table: pd.DataFrame) -> np.ndarray:
    """Text gets a fixed width, since objects would need pickles."""
    columns = [
        column.to_numpy() if column.dtype.kind in "biuf" else np.array(column.fillna("").tolist(), str)
        for _, column in table.items()
    ]
    return np.rec.fromarrays(columns, formats=[column.dtype for column in columns], names=list(table))


def _table(records: np.ndarray) -> pd.DataFrame:
    table = pd.DataFrame(records)
    return table.mask(table.isin([""]))


def _plain(value: Any) -> Any:
    """Named tuples, arrays and NumPy's numbers, as JSON can hold them."""
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, dict):
        return {str(name): _plain(part) for name, part in value.items()}
    return None if value is None else np.asarray(value).tolist()


def _rules(scales: list[float], by_motif: dict[str, Any], mend_glitches: bool) -> Rules:
    rules = {int(motif): saved and _rule(len(scales), **saved) for motif, saved in by_motif.items()}
    return Rules(np.array(scales), rules, mend_glitches)


def _rule(channels: int, model: dict[str, Any], extent: list[float], **others: Any) -> Rule:
    # Kernels do not check bounds, so the shapes are checked here.
    model["shape"] = np.reshape(model["shape"], (channels, -1))
    model["weights"] = np.reshape(model["weights"], channels)
    return Rule(Model(**model), extent=(extent[0], extent[1]), **others)
