"""Lists of motifs in a file, with their curves and their rules of membership. Nothing is pickled."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from funbialign.api.migration import refitted_rules, retaught, with_usual_noise
from funbialign.core.curves import Curves, pack_curves, unpack_curves
from funbialign.core.errors import InputError
from funbialign.core.files import AnyPath, load_archive, save_archive
from funbialign.core.tables import Kind, occurrence_table, spans_of
from funbialign.search.choosing import Lesson
from funbialign.search.deciding import Decision
from funbialign.search.matching import Rule, Rules
from funbialign.search.template import FULL_SIZE_WEIGHT, Template, Usual
from funbialign.search.track import Scaling

# Version 1 was an intermediate file of the workflow, which held neither curves nor rules.
# The rules of version 2 were those of another search, and are fitted anew.
# Those of version 3 did not know their usual noise, and learn it from their occurrences.
# Up to version 4, a motif could have rejected shapes. Its occurrences teach it in their place.
# Up to version 5, the pre-emphasis was called memory, and a size weight of -1 stood for the full one.
VERSION = 6
# These columns follow from the curves, and from where an occurrence lies on them.
DERIVED = ["curve", "start", "stop", "start_time", "end_time", "interval"]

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
        arrays[f"occurrences_{index}"] = _records(rows.drop(columns=DERIVED, errors="ignore"))
        arrays |= {f"known_{index}_{motif}": shape for motif, shape in fields["_known"].items()}
        settings = {name: fields[name] for name in ("length", "ignore_amplitude")}
        header["lists"].append(settings | {"rules": _plain(rules)})
    save_archive(path, "motifs", header, arrays)


def load_lists(path: AnyPath) -> list[Fields]:
    header, arrays = load_archive(path, "motifs", VERSION)
    try:
        curves = unpack_curves(header, arrays)
        return [_fields(curves, header, arrays, index) for index in range(max(1, len(header["lists"])))]
    except (AttributeError, LookupError, TypeError, ValueError):
        raise InputError(f"{path}: parts of the saved motifs are missing. Run their search again.") from None


def _fields(curves: Curves, header: dict[str, Any], arrays: dict[str, np.ndarray], index: int) -> Fields:
    saved = header["lists"][index]
    measures, (starts, stops) = _table(arrays[f"occurrences_{index}"]), arrays[f"spans_{index}"].T
    rows = occurrence_table(curves, measures.pop("motif").to_numpy(), starts, stops - starts)
    if saved["rules"] and header["version"] < 3:
        rules = refitted_rules(curves, rows, saved)
    else:
        rules = saved["rules"] and _rules(len(curves.channels), saved["rules"], header["version"])
    if rules and header["version"] < 4:
        rules = with_usual_noise(curves, rows, rules)
    old = {int(key): one for key, one in saved["rules"]["by_motif"].items() if one} if rules else {}
    if any(one.get("merged") or one.get("rejected") for one in old.values()):
        read = partial(_template, rules.scaling.mixing.shape[1], version=header["version"])
        rules = retaught(
            curves, rows, rules, {key: tuple(map(read, one["merged"])) for key, one in old.items()}
        )
    motifs = _table(arrays[f"motifs_{index}"])
    if motifs.n_occurrences.sum() != len(rows) or (rules and list(rules.by_motif) != motifs.motif.tolist()):
        raise ValueError
    return {
        "curves": curves,
        "length": saved["length"],
        "motifs": motifs,
        "occurrences": rows.join(measures),
        "kind": _kind(motifs),
        "ignore_amplitude": saved["ignore_amplitude"],
        "_rules": rules,
        "_known": {one: arrays[key] for one in motifs.motif if (key := f"known_{index}_{one}") in arrays},
    }


def _kind(motifs: pd.DataFrame) -> Kind:
    """In every version of the format, the columns record it."""
    if "fmsr" in motifs:
        return Kind.SHORTLIST if "score" in motifs else Kind.PAPER
    return Kind.FOUND if "score" in motifs else Kind.MATCHED


def _records(table: pd.DataFrame) -> np.ndarray:
    """Text gets a fixed width, since objects would need pickles."""
    columns = [
        column.to_numpy() if column.dtype.kind in "biufm" else np.array(column.fillna("").tolist(), str)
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
    if isinstance(value, tuple):
        return [_plain(part) for part in value]
    if isinstance(value, dict):
        return {str(name): _plain(part) for name, part in value.items()}
    return None if value is None else np.asarray(value).tolist()


def _rules(channels: int, saved: dict[str, Any], version: int) -> Rules:
    mixing, usual = np.reshape(saved["scaling"]["mixing"], (channels, -1)), saved["scaling"]["usual"]
    rules = {
        int(motif): own and _rule(mixing.shape[1], own, version) for motif, own in saved["by_motif"].items()
    }
    scaling = Scaling(mixing, usual and np.reshape(usual, 2))
    starts = tuple(_rules(channels, one, version) for one in (saved["starts"] if version > 4 else ()))
    known = {motif for one in starts for motif, rule in one.by_motif.items() if rule}
    if any(rule.lesson.start not in known if rule.lesson else starts for rule in rules.values() if rule):
        raise ValueError
    n_listed = int(saved["n_listed"]) if version > 4 else 0
    return Rules(scaling, rules, saved["compete"], saved["are_ranked"], starts, n_listed)


def _rule(channels: int, saved: dict[str, Any], version: int) -> Rule:
    template, variants = _template(channels, saved["template"], version), np.array(saved["variants"], float)
    lesson = _lesson(channels, saved["lesson"]) if version > 4 and saved["lesson"] else None
    return Rule(template, variants, lesson, saved["has_given_ends"])


def _lesson(channels: int, saved: dict[str, Any]) -> Lesson:
    merged, others = (
        tuple(_template(channels, one, VERSION) for one in saved[key]) for key in ("merged", "others")
    )
    start, stop = saved["ends"]
    decision = saved["decision"] and Decision(
        *(np.array(saved["decision"][name], float) for name in Decision._fields)
    )
    if decision and decision.marked.shape != (len(decision.pulls), len(decision.centre * decision.scale)):
        raise ValueError
    return Lesson(int(saved["start"]), (float(start), float(stop)), saved["size"], merged, others, decision)


def _template(channels: int, saved: dict[str, Any], version: int) -> Template:
    """Kernels do not check bounds, so the shapes are checked here. No part falls back on a default."""
    saved = {"emphasis": saved.get("memory")} | saved
    shape, weights, *numbers = (saved[name] for name in Template._fields[:-1])
    template = Template(np.array(shape, float).reshape(channels, -1), np.reshape(weights, channels), *numbers)
    if not (template.bins > 1 and 1 < template.shortest <= template.length <= template.longest):
        raise ValueError
    if not np.isfinite([*template.shape.flat, *template.weights, *numbers]).all():
        raise ValueError
    if template.size_weight < 0:
        template = template._replace(size_weight=FULL_SIZE_WEIGHT)
    if usual := version > 3 and saved["usual"]:
        noise = np.reshape(usual["noise"], template.shape.shape)
        outline = np.reshape(usual["outline"], (channels, template.bins + template.bins // 2 * 2))
        template = template._replace(usual=Usual(float(usual["size"]), noise, outline, float(usual["cover"])))
    return template
