"""F1 against the number of corrections, for simulated users who first give one example of each kind.

One marks errors at random, and is compared with mending only those by hand. One does so only in the first
half of a recording, and is scored in the second. One only answers the doubts that the page would list.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product, zip_longest
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from benchmarks.examples import drawn_examples
from benchmarks.measure import Motif, best_overlaps
from benchmarks.options import shared_parser, side_by_side
from benchmarks.series import Series, read_series
from funbialign import Motifs, find_motifs, read_curves
from funbialign.api.checking import doubts
from funbialign.core.files import write_csv
from funbialign.core.gaps import MOST_COVERED, share_covered
from funbialign.core.machine import cores_available
from funbialign.core.tables import occurrence_table, spans_of
from funbialign.data.labels.locating import examples_in
from funbialign.search.run import Found, search

STEPS, SHOWN = 20, [0, 5, 10, 20]
POSTURE_STEPS = 40
ANSWERS_PER_RUN = 5
IGNORE = -1
FALL = 0.1
LABELS = {
    "errors": "Marking errors",
    "hand": "Mending the same number by hand",
    "doubts": "Answering the page's doubts",
    "half": "Marking errors in one half, scored in the other",
}
# The place of a kind of event among the true ones, or IGNORE; and a start and a stop.
Mark = tuple[int, int, int]


def paired(found: Motif, true: Motif) -> tuple[np.ndarray, np.ndarray]:
    """Which of each have a partner, nearest first, whose centre is within a third of the event's length."""
    lengths = np.diff(true).ravel()
    apart = np.abs(found.mean(axis=1)[:, None] - true.mean(axis=1)) / lengths.clip(np.median(lengths))
    is_right, is_found = np.zeros(len(found), bool), np.zeros(len(true), bool)
    close = np.argwhere(apart <= 1 / 3)
    for one, other in close[apart[tuple(close.T)].argsort(kind="stable")]:
        if not (is_right[one] or is_found[other]):
            is_right[one] = is_found[other] = True
    return is_right, is_found


def f1_of(found: list[Motif], true: list[Motif], first: float = 0) -> float:
    """The mean over the kinds that have events from this point on."""
    scores = []
    for own, events in zip(found, true, strict=True):
        is_right, is_found = paired(own, events)
        counted = np.append(is_right[own.mean(axis=1) >= first], is_found[events.mean(axis=1) >= first])
        scores += [counted.mean()] if (events.mean(axis=1) >= first).any() else []
    return float(np.mean(scores))


def errors_in(found: list[Motif], true: list[Motif], marks: list[Mark]) -> list[Mark]:
    """Missed events, and false ones that are not mostly in the place of a missed or a marked one."""
    missed: list[Mark] = []
    false: list[Mark] = []
    for kind, (own, events) in enumerate(zip(found, true, strict=True)):
        is_right, is_found = paired(own, events)
        missed += [(kind, start, stop) for start, stop in events[~is_found]]
        false += [(IGNORE, start, stop) for start, stop in own[~is_right]]
    named = [one for one in missed + marks if one[0] != IGNORE]
    false = [one for one in false if not any(_share(one, other) >= 1 / 2 for other in named)]
    return [one for one in missed + false if one not in marks]


def with_mark(marks: list[Mark], new: Mark) -> list[Mark]:
    """As on the page, an example replaces the ignored stretches that contradict it."""
    return [*(one for one in marks if one[0] != IGNORE or new[0] == IGNORE or _share(one, new) <= 0.3), new]


def found_with(series: Series, marks: list[Mark]) -> tuple[Motifs, list[Motif]]:
    kinds, starts, stops = np.array(marks).T
    table = occurrence_table(series.curves, kinds, starts, stops - starts)
    table["name"] = np.where(kinds == IGNORE, "ignore", "")
    found = find_motifs(series.curves, examples=table, threads=1)
    return found, [spans_of(series.curves, found.occurrences_of(one)) for one in found.motifs.motif]


def marking_errors(series: Series, seed: int, steps: int, way: str = "errors") -> list[float]:
    """F1 after 0, 1, 2 and more marks. The `way` may also be "hand" or "half"."""
    random, size = np.random.default_rng(seed), sum(map(len, series.curves.values))
    reach, scored = (size / 2, size / 2) if way == "half" else (np.inf, 0)
    early = [one[one[:, 1] <= max(reach, one[0, 1])] for one in series.true]
    marks = _first_marks(series._replace(true=early), seed)
    found = found_with(series, marks)[1]
    scores = [f1_of(found, series.true, scored)]
    while len(scores) <= steps:
        if not (errors := [one for one in errors_in(found, series.true, marks) if one[2] <= reach]):
            break
        marks = with_mark(marks, new := errors[random.integers(len(errors))])
        found = _mended(found, new) if way == "hand" else found_with(series, marks)[1]
        scores.append(f1_of(found, series.true, scored))
    return scores + scores[-1:] * (steps + 1 - len(scores))


def answering_doubts(series: Series, seed: int, steps: int) -> list[float]:
    """The motifs take turns, and the search is run again after every few answers. Between, F1 is NaN."""
    marks, scores = _first_marks(series, seed), [np.nan] * (steps + 1)
    for step in range(0, steps + 1, ANSWERS_PER_RUN):
        found, spans = found_with(series, marks)
        scores[step], wanted = f1_of(spans, series.true), len(marks) + ANSWERS_PER_RUN
        lists = [spans_of(series.curves, rows) for _, rows in doubts(found).groupby("motif")]
        for span in (one[None] for turn in zip_longest(*lists) for one in turn if one is not None):
            is_open = best_overlaps(span, np.array(marks)[:, 1:])[0] < 1 / 3
            if is_open and len(marks) < wanted and (kind := _answer(span, series.true)) is not None:
                marks = with_mark(marks, (kind, span[0, 0], span[0, 1]))
    return scores


@contextmanager
def searching_once() -> Iterator[None]:
    """The search that comes before the marks gives the same list each time, so that is kept."""
    kept: list[list[Found]] = []

    def once(*arguments: object) -> list[Found]:
        kept.extend([] if kept else [search(*arguments)])  # type: ignore[arg-type]
        return kept[0]

    logging.disable(logging.WARNING)
    try:
        with patch("funbialign.api.find.search", once):
            yield
    finally:
        logging.disable(logging.NOTSET)


def postures_in(folder: Path) -> Series:
    curves = read_curves(folder / "acceleration", channels=True)
    return Series(curves, list(examples_in(folder / "truth.csv", curves).named.values()), False)


def trial(job: tuple[Path, int]) -> pd.DataFrame:
    (path, seeds), runs = job, {}
    is_recording = path.parts[-3] == "recordings"
    series, steps = (postures_in(path), POSTURE_STEPS) if path.is_dir() else (read_series(path), STEPS)
    with searching_once():
        for seed, way in product(range(100, 100 + seeds), LABELS if is_recording else ["errors", "hand"]):
            is_asked = way == "doubts"
            scores = (
                answering_doubts(series, seed, steps)
                if is_asked
                else marking_errors(series, seed, steps, way)
            )
            runs[seed, way] = pd.Series(scores)
    table = pd.concat(runs, names=["seed", "way", "step"]).rename("f1").reset_index()
    data, name = (path.name, path.name) if path.is_dir() else path.parts[-3:-1]
    return table.assign(data=data, set=name, series=path.stem)


def figure_of(means: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(6.5, 4), layout="constrained")
    axes = figure.subplots()
    for (way, label), style in zip(LABELS.items(), ["-", "--", "o-", ":"], strict=True):
        axes.plot(means.loc[way].dropna(), style, label=label)
    axes.set(
        xlabel="Marks after the first example of each kind", ylabel="Mean F1", xticks=range(0, STEPS + 1, 5)
    )
    axes.legend(loc="lower right", frameon=False)
    axes.set_ylim(0.78, 1)
    return figure


def main() -> None:
    parser = shared_parser(__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    troubles = [
        f"troubles/{name}/*.npz" for name in ("event_on_a_cycle", "rare_among_common", "before_a_fall")
    ]
    patterns = ("postures", "recordings/*/*.npz", *troubles) if options.reference else ()
    if not (paths := [path for one in patterns for path in sorted(options.reference.glob(one))]):
        parser.error("no series. Give --reference a folder that holds recordings/SET/NAME.npz.")
    results = pd.concat(side_by_side(trial, [(path, options.seeds) for path in paths], cores_available()))
    write_csv(results, options.out / "corrections.csv")
    runs = results.set_index(["data", "set", "way", "series", "seed", "step"]).f1.unstack()
    by_set = (
        runs.assign(falls=(runs.cummax(axis=1) - runs).max(axis=1) > FALL)
        .groupby(["data", "set", "way"])
        .mean()
    )
    means = by_set.loc["recordings"].groupby("way").mean()
    for table in by_set.xs("errors", level="way"), by_set.loc["postures"], means:
        print(
            table.filter([*SHOWN, POSTURE_STEPS, "falls"]).to_string(float_format="{:.3f}".format), end="\n\n"
        )
    figure_of(means[list(range(STEPS + 1))]).savefig(options.out / "corrections.png", dpi=110)


def _first_marks(series: Series, seed: int) -> list[Mark]:
    spans = spans_of(series.curves, drawn_examples(series, 1, seed))
    return [(kind, start, stop) for kind, (start, stop) in enumerate(spans)]


def _share(one: Mark, other: Mark) -> float:
    """Of the shorter."""
    return (min(one[2], other[2]) - max(one[1], other[1])) / min(one[2] - one[1], other[2] - other[1])


def _mended(found: list[Motif], new: Mark) -> list[Motif]:
    kept = [own[[_share((0, start, stop), new) < 1 / 2 for start, stop in own]] for own in found]
    return [np.vstack([own, new[1:]]) if kind == new[0] else own for kind, own in enumerate(kept)]


def _answer(span: Motif, true: list[Motif]) -> int | None:
    """The kind of the event that is there. Ignoring is no answer if it would take a true event with it."""
    kinds = [kind for kind, events in enumerate(true) if paired(span, events)[0][0]]
    if kinds:
        return max(kinds, key=lambda kind: best_overlaps(span, true[kind])[0])
    return IGNORE if share_covered(np.concatenate(true), span).max() <= MOST_COVERED else None


if __name__ == "__main__":
    main()
