"""What the page holds of each search, and of each of its motifs."""

from bisect import bisect_right
from collections.abc import Hashable, Sequence
from string import ascii_lowercase
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from funbialign.api.checking import doubts, values_by_sample
from funbialign.api.motifs import Motifs
from funbialign.api.result import Result
from funbialign.core.curves import Curves
from funbialign.core.drawing import as_drawn, colours_of
from funbialign.core.tables import Kind, MotifTables, evenly, known_shape, titles_of
from funbialign.core.times import axis_of_lengths, duration_label, offsets_axis, span_unit
from funbialign.report.summary import leading_motif, leading_sentences, of_the_shortlist
from funbialign.report.traces import trace
from funbialign.search.verdicts import evidence_for
from funbialign.statistics.design import Design
from funbialign.statistics.measures import carriers_of

# Of the paper's motifs, so many from the top of each ranking, shared among the searches.
MOST_PER_RANKING = 100
RANKS = ["rank_fmsr", "rank_sum", "rank_variance"]
# Of all motifs together. Each keeps at least the second number.
MOST_MARKS, FEWEST_MARKS = 150_000, 1000
# A motif's shape is drawn in so many channels, for so many occurrences, at so many points.
OVERLAY_CHANNELS, MOST_OVERLAID, POINTS_PER_OVERLAY = 6, 24, 120
# If the curves are thinned, each motif gets so many values in full, around the first rows of its lists.
EXCERPT_VALUES, FIRST_ROWS = 12_000, 30


class Scope(NamedTuple):
    """The lane of each curve on the page, the channels that it has, and whether their values are thinned."""

    lanes: dict[Hashable, int]
    channels: list[int]
    n_searches: int
    is_thinned: bool
    changes: dict[int, pd.DataFrame]


def told_apart(text: str, found: MotifTables) -> str:
    """Beside the paper's motifs, "motif 2" of the shortlist becomes "shortlist motif 2"."""
    return of_the_shortlist(text) if found.kind is Kind.SHORTLIST else text


def search_entry(
    result: Result | None, short: Motifs, design: Design | None, comparison: pd.DataFrame | None, scope: Scope
) -> dict[str, Any]:
    anomalies, doubtful, values = short.anomalies(), doubts(short), values_by_sample(short, design)
    entries, recovery = _motifs(short, short.motifs, scope, MOST_OVERLAID), short.recovery()
    for entry, evidence in zip(entries, evidence_for(short.motifs), strict=True):
        motif = entry["row"]["motif"]
        odd, near = (rows[rows.motif == motif] for rows in (anomalies, doubtful))
        entry["evidence"], entry["oddCount"] = evidence._asdict(), len(odd)
        entry["odd"] = _marks(odd, scope, MOST_MARKS // len(entries), "kind")
        entry["doubts"] = _marks(near, scope, len(near), "distance", "is_taken")
        changed = scope.changes.get(motif, odd[:0])
        entry["changes"] = _marks(changed, scope, MOST_MARKS // len(entries), "kind", in_order=True)
        entry["values"] = _columns(values.loc[values.motif == motif, ["rate", "amplitude", "duration"]])
        own = recovery[(recovery.motif == motif) & recovery.curve.isin(scope.lanes)]
        lanes = [scope.lanes[name] for name in own.curve]
        entry["recovery"] = _columns(own.loc[:, "recall":"n_planted"].round(3).assign(lane=lanes))
        lists = entry["marks"], entry["doubts"], entry["changes"], entry["odd"]
        entry["excerpts"] = _excerpts(short.curves, lists, scope) if scope.is_thinned else []
    search: dict[str, Any] = {"shortlist": entries}
    search["samples"] = _columns(values.loc[values.motif == values.motif.min(), ["subject", "group", "x"]])
    if comparison is not None:
        search["groups"] = {row["motif"]: row for row in _records(comparison)}
        search["findings"] = [told_apart(one, short) for one in leading_sentences(comparison, short.motifs)]
        search["leader"] = leading_motif(comparison, short.motifs)
    if result is None:
        return search
    per_ranking = max(3, MOST_PER_RANKING // scope.n_searches // min(len(scope.channels), OVERLAY_CHANNELS))
    leading = result.motifs[result.motifs[RANKS].min(axis=1) <= per_ranking]
    return search | {
        "name": f"Length {result.length}, at least {result.min_occurrences} occurrences",
        "paper": _motifs(result, leading, scope, MOST_OVERLAID // 2),
        "total": len(result.motifs),
        "perRanking": per_ranking,
    }


def _motifs(found: Motifs, table: pd.DataFrame, scope: Scope, most_overlaid: int) -> list[dict[str, Any]]:
    entries, times = [], axis_of_lengths(found.curves.times)
    most = max(FEWEST_MARKS, fair_share(table.n_occurrences.tolist(), MOST_MARKS // scope.n_searches))
    shown, titles = as_drawn(found), titles_of(found)
    for row in _records(table):
        rows, portions = found.occurrences_of(row["motif"]), shown.portions_of(row["motif"])
        measures, units = _measures(rows, times)
        marks = _marks(rows.assign(**measures), scope, most, "distance", "variant", *measures, in_order=True)
        length, known = portions.shape[1], known_shape(found, row["motif"])
        carriers = carriers_of(found, row["motif"], known)
        carriers = [scope.channels.index(one) for one in carriers if one in scope.channels] or [0]
        portions = portions - portions.mean(axis=1, keepdims=True)
        letters = rows.get("variant", pd.Series(np.nan, rows.index)).to_numpy()
        variants, drawn = [one for one in ascii_lowercase if one in letters], evenly(len(rows), most_overlaid)
        lines = [portions.mean(axis=0) if len(rows) else np.full(portions.shape[1:], np.nan)]
        lines += [np.nan * lines[0] if known is None else known]
        lines += [portions[letters == one].mean(axis=0) for one in variants] + list(portions[drawn])
        steps, (step, label) = evenly(length, POINTS_PER_OVERLAY), offsets_axis(times, length)
        stacked = np.array(lines)[:, steps][:, :, scope.channels]
        entries.append(
            {
                "row": row,
                "title": titles[row["motif"]],
                "colour": colours_of(found, [row["motif"]])[row["motif"]],
                "units": units,
                "duration": duration_label(length, times),
                "marks": marks,
                "carriers": carriers,
                "variants": [[one, int((letters == one).sum())] for one in variants],
                "drawnVariants": [one if one in variants else None for one in letters[drawn]],
                "offsets": [float(f"{one:.6g}") for one in steps * step],
                "offsetsLabel": label,
                # By carrier: the mean, the known shape, each variant's mean and some occurrences, end to end.
                "overlays": [trace(stacked[:, :, one].ravel()) for one in carriers[:OVERLAY_CHANNELS]],
            }
        )
    return entries


def _measures(rows: pd.DataFrame, times: pd.Index) -> tuple[dict[str, list[float]], dict[str, str]]:
    """Those that the page follows through a curve, to five digits, and the units of those that are times."""
    measures, units = dict(rows.filter(["amplitude", "duration", "interval"])), {}
    for name in list(measures)[1:]:
        spans = measures[name].dt.total_seconds() if measures[name].dtype.kind == "m" else measures[name]
        units[name], size = span_unit(spans.dropna().median(), times)
        measures[name] = spans / size
    return {name: [float(f"{one:.5g}") for one in own] for name, own in measures.items()}, units


def fair_share(counts: Sequence[int], room: int) -> int:
    """The most that each may keep, so that all together fit into the room."""
    return bisect_right(range(1, room + 1), room, key=lambda most: np.minimum(counts, most).sum())


def _marks(
    rows: pd.DataFrame, scope: Scope, most: int, *columns: str, in_order: bool = False
) -> list[list[Any]]:
    """The lane, start and stop of each row that lies in a curve of the page, and some more of its cells."""
    rows = rows[rows.curve.isin(scope.lanes)]
    table = rows.reindex(columns=["start", "stop", *columns]).round({"distance": 4})
    table.insert(0, "lane", np.array([scope.lanes[name] for name in rows.curve.tolist()], int))
    table = table.sort_values(["lane", "start"]) if in_order else table
    return _without_nan(table.iloc[evenly(len(table), most)]).to_numpy().tolist()


def _excerpts(curves: Curves, lists: tuple[list[list[Any]], ...], scope: Scope) -> list[dict[str, Any]]:
    """Each span with half its length on either side, as the page first shows it."""
    excerpts, room, names = [], EXCERPT_VALUES, list(scope.lanes)
    in_turn = [tuple(own[row][:3]) for row in range(FIRST_ROWS) for own in lists if row < len(own)]
    for lane, start, stop in dict.fromkeys(in_turn):
        margin = (stop - start) // 2 + 2
        first = max(0, start - margin)
        values = curves.values[curves.names.index(names[lane])][first : stop + margin, scope.channels]
        room -= values.size
        if room < 0:
            break
        excerpts.append({"lane": lane, "first": first, "traces": [trace(one) for one in values.T]})
    return excerpts


def _without_nan(table: pd.DataFrame) -> pd.DataFrame:
    return table.astype(object).where(table.notna() & ~table.isin([np.inf, -np.inf]), None)


def _records(table: pd.DataFrame) -> list[dict[str, Any]]:
    return _without_nan(table).to_dict("records")


def _columns(table: pd.DataFrame) -> dict[str, list[Any]]:
    return _without_nan(table).to_dict("list")
