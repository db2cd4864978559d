"""Null models: ways to make curves that are like the given ones but have no motifs.

A model turns one (points, channels) curve into another. `surrogate` applies it to several curves, so that
those which overlap in time keep what they share.
"""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

NullModel = Callable[[np.ndarray, np.random.Generator], np.ndarray]
# Curves that are randomised together: the index of each, and where it starts on their common grid.
Panel = dict[int, int]

ADJUSTMENTS = 10
# Steps within this share of each other are the same step. Months vary.
STEP_SLACK = 0.05
# A panel is cut in time until its curves fill this share of the table that holds them.
LEAST_FILLED = 0.25
# Components smaller than this share of the largest are rounding errors.
NEGLIGIBLE = 1e-10


def with_random_phases(values: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Keeps the spectrum, the gaps and, nearly, the distribution of values (IAAFT).

    All channels turn by the same phases, which keeps their correlations.
    """
    seen = np.flatnonzero(np.isfinite(values).all(axis=1))
    if len(seen) < 3:
        return values
    span = np.arange(seen[0], seen[-1] + 1)
    filled = np.column_stack([np.interp(span, seen, channel[seen]) for channel in values.T])
    # The Fourier transform would take a difference between the two ends for a jump.
    ramp = np.linspace(filled[0], filled[-1], len(span))
    periodic = filled - ramp
    periodic -= periodic.mean(axis=0)
    spectrum, ranked = np.fft.rfft(periodic, axis=0), np.sort(periodic, axis=0)
    current = periodic[random.permutation(len(span))]
    for _ in range(ADJUSTMENTS):
        turn = np.angle((np.fft.rfft(current, axis=0) * spectrum.conj()).sum(axis=1, keepdims=True))
        shuffled = np.fft.irfft(spectrum * np.exp(1j * turn), len(span), axis=0)
        np.put_along_axis(current, np.argsort(shuffled, axis=0), ranked, axis=0)
    result = np.full_like(values, np.nan)
    result[seen] = (shuffled + ramp)[seen - seen[0]]
    return result


def with_shuffled_swings(values: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Keeps the gaps and every rise and fall, in a new order in which each starts near its old level.

    The channel of largest variance sets the turning points.
    """
    seen = np.isfinite(values).all(axis=1)
    known = values[seen]
    if len(known) < 3:
        return values
    guide = known[:, known.var(axis=0).argmax()]
    rising = np.diff(guide) > 0
    turns = np.concatenate([[0], np.flatnonzero(np.diff(rising)) + 1, [len(guide) - 1]])
    order = _random_chain(guide[turns[:-1]], rising[turns[:-1]], random)
    starts, sizes = turns[order], np.diff(turns)[order]
    swing = np.repeat(np.arange(len(order)), sizes)
    step = np.arange(1, len(known)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    # Each swing sets out from where the last one ended, and eases back to its own levels.
    mismatch = known[np.concatenate([[0], (starts + sizes)[:-1]])] - known[starts]
    easing = (1 + np.cos(np.pi * step / sizes[swing])) / 2
    result = np.full_like(values, np.nan)
    result[seen] = np.concatenate(
        [known[:1], known[starts[swing] + step] + easing[:, None] * mismatch[swing]]
    )
    return result


def _random_chain(levels: np.ndarray, rising: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """An order of the swings in which each is followed by one of the class of its old successor.

    A class is a direction and a quantile of the starting level, with about √n swings in it.
    """
    n_bins = max(1, int(np.sqrt(len(levels) / 2)))
    classes = rising * 2 * n_bins  # a gap in the numbering keeps the two directions apart
    for direction in (rising, ~rising):
        classes[direction] += np.argsort(np.argsort(levels[direction])) * n_bins // max(direction.sum(), 1)
    last = len(levels) - 1
    unused = {
        c: random.permutation(np.flatnonzero(classes[:last] == c)).tolist() for c in np.unique(classes[:last])
    }
    order, wanted = [], classes[0]
    while unused:
        if wanted not in unused:
            wanted = min((abs(other - wanted), other) for other in unused)[1]
        order.append(unused[wanted].pop())
        if not unused[wanted]:
            del unused[wanted]
        wanted = classes[order[-1] + 1]
    return np.array([*order, last])


def panels_of(times: Sequence[pd.Index]) -> list[Panel]:
    """Groups of curves that have the same step and overlap in time, directly or through other curves."""
    panels: list[Panel] = []
    clocks = [_clock(axis) for axis in times]
    # By kind of axis and step: the latest panel, and its curve that ends last.
    latest: dict[tuple[object, float], tuple[Panel, int]] = {}
    for index in sorted(range(len(times)), key=lambda index: clocks[index][1][:1].tolist()):
        kind, clock = clocks[index]
        if len(clock) < 2:
            panels.append({index: 0})
            continue
        step = float(np.median(np.diff(clock)))
        alike = (key for key in latest if key[0] == kind and abs(key[1] / step - 1) < STEP_SLACK)
        key = next(alike, (kind, step))
        if key in latest and clock[0] <= clocks[latest[key][1]][1][-1]:
            panel, last = latest[key]
            reach = clocks[last][1]
            panel[index] = panel[last] + int(np.searchsorted(reach, clock[0] - step / 2))
            if clock[-1] > reach[-1]:
                latest[key] = panel, index
        else:
            panels.append({index: 0})
            latest[key] = panels[-1], index
    return panels


def _clock(times: pd.Index) -> tuple[object, np.ndarray]:
    """What kind of axis this is, and its times as numbers. Labels line up if they begin alike."""
    if times.dtype.kind in "Mm":
        return times.dtype.kind, times.as_unit("us").asi8.astype(float)
    if times.dtype.kind in "iuf":
        return "number", times.to_numpy(float)
    return tuple(times[:1]), np.arange(len(times), dtype=float)


def surrogate(
    values: Sequence[np.ndarray], model: NullModel, panels: list[Panel], random: np.random.Generator
) -> tuple[np.ndarray, ...]:
    """A surrogate of every curve, in which the curves of a panel still move together."""
    made = [curve.copy() for curve in values]
    for panel in panels:
        _randomise([(start, made[index]) for index, start in panel.items()], model, random)
    return tuple(made)


def _randomise(pieces: list[tuple[int, np.ndarray]], model: NullModel, random: np.random.Generator) -> None:
    """Overwrite curves, each given with its start on the common grid, with their joint surrogates."""
    if len(pieces) > 1:
        pieces = [(start, curve) for start, curve in pieces if np.isfinite(curve).all(axis=1).sum() > 2]
    if len(pieces) < 2:
        for _, curve in pieces:
            curve[:] = model(curve, random)
        return
    first, stop = min(start for start, _ in pieces), max(start + len(curve) for start, curve in pieces)
    if sum(len(curve) for _, curve in pieces) < LEAST_FILLED * len(pieces) * (stop - first):
        _randomise_halves(pieces, (first + stop) // 2, model, random)
        return
    table = np.full((len(pieces), stop - first, pieces[0][1].shape[1]), np.nan)
    for row, (start, curve) in zip(table, pieces, strict=True):
        row[start - first :][: len(curve)] = curve
    table[np.isnan(table).any(axis=2)] = np.nan
    made = np.where(np.isnan(table), np.nan, _by_components(_completed(table), model, random))
    for row, (start, curve) in zip(made, pieces, strict=True):
        curve[:] = row[start - first :][: len(curve)]


def _randomise_halves(
    pieces: list[tuple[int, np.ndarray]], middle: int, model: NullModel, random: np.random.Generator
) -> None:
    """Randomise the times before `middle`, then the rest, and leave no jump between the two."""
    cut = [(curve, middle - start) for start, curve in pieces if start < middle < start + len(curve)]
    steps = [curve[at] - curve[at - 1] for curve, at in cut]
    _randomise([(start, curve[: middle - start]) for start, curve in pieces if start < middle], model, random)
    later = [(max(start, middle), curve[max(middle - start, 0) :]) for start, curve in pieces]
    _randomise([(start, curve) for start, curve in later if len(curve)], model, random)
    for (curve, at), step in zip(cut, steps, strict=True):
        curve[at:] += np.nan_to_num(curve[at - 1] + step - curve[at])


def _completed(table: np.ndarray) -> np.ndarray:
    """A (curves, points, channels) table without holes: where a curve is missing, it follows the others.

    What is its own is bridged across gaps, and mirrored beyond its ends.
    """
    steps = np.diff(table, axis=1, prepend=np.nan)
    has_step, steps = np.isfinite(steps), np.nan_to_num(steps)
    total, count = steps.sum(axis=0), has_step.sum(axis=0)
    completed = table.copy()
    for row, own_steps, own_count in zip(completed, steps, has_step, strict=True):
        seen = np.flatnonzero(np.isfinite(row[:, 0]))
        if len(seen) == len(row):
            continue
        others = np.cumsum((total - own_steps) / np.maximum(count - own_count, 1), axis=0)
        for channel, guide in zip(row.T, others.T, strict=True):
            moves, guides = _changes(channel[seen]), _changes(guide[seen])
            shared = guide * (moves @ guides / (guides @ guides) if guides.any() else 0)
            own = np.interp(np.arange(seen[0], seen[-1] + 1), seen, (channel - shared)[seen])
            channel[:] = shared + np.pad(own, (seen[0], len(row) - 1 - seen[-1]), mode="reflect")
    return completed


def _by_components(table: np.ndarray, model: NullModel, random: np.random.Generator) -> np.ndarray:
    """Unmix the curves into principal components, randomise each, and mix them again.

    This keeps what curves do at the same time. Giving all curves the same random phases would also keep
    what they do at different times, and so a motif that each of them has once.
    """
    scale = np.diff(table, axis=1).std(axis=(0, 1))
    scale[scale == 0] = 1
    centred = (table - table.mean(axis=1, keepdims=True)) / scale
    changes = _changes(centred.transpose(1, 0, 2)).transpose(1, 0, 2).reshape(len(table), -1)
    axes, sizes, _ = np.linalg.svd(changes, full_matrices=False)
    axes = axes[:, sizes > NEGLIGIBLE * sizes[0]]
    components = np.tensordot(axes.T, centred, axes=1)
    made = np.array([model(component, random) for component in components]).reshape(components.shape)
    # With more curves than points, the components leave a remainder, which stays as it is.
    return table + scale * np.tensordot(axes, made - components, axes=1)


def _changes(values: np.ndarray) -> np.ndarray:
    """Changes over √n points, which show what curves share.

    Single steps are mostly noise, and the levels of wandering curves correlate by chance.
    """
    lag = int(np.sqrt(len(values)))
    return values[lag:] - values[:-lag]
