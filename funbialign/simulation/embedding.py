"""Placing motifs in a background, and turning that design into curves."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from funbialign.core.errors import InputError
from funbialign.simulation.splines import Seed, SplineModel


@dataclass(frozen=True, eq=False)
class Design:
    """Everything about a simulation but its noise, so that noise levels can be compared on like terms.

    Attributes
    ----------
    model
        The splines.
    background, motifs
        Coefficients, a row per curve and a row per motif.
    truth
        A row per occurrence: motif (from 1), curve, start and stop.

    Examples
    --------
    >>> from funbialign.simulation import SplineModel, design, embed
    >>> model = SplineModel()
    >>> plan = design(model, model.draw(1, 1001, seed=1), model.draw(2, 41, seed=2), 5, seed=3)
    >>> plan.motifs.shape
    (2, 6)
    """

    model: SplineModel
    background: np.ndarray  # coefficients, a row per curve
    motifs: np.ndarray  # coefficients, a row per motif
    truth: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Simulation:
    """Simulated curves, and what was embedded in them.

    Attributes
    ----------
    values, derivatives
        A row per curve.
    truth
        A row per occurrence: motif (from 1), curve, start and stop.

    Examples
    --------
    >>> from funbialign.simulation import SplineModel, design, embed
    >>> model = SplineModel()
    >>> plan = design(model, model.draw(1, 1001, seed=1), model.draw(2, 41, seed=2), 5, seed=3)
    >>> list(embed(plan, 0.1, seed=4).truth)
    ['motif', 'curve', 'start', 'stop']
    """

    values: np.ndarray
    derivatives: np.ndarray
    truth: pd.DataFrame


def design(
    model: SplineModel, background: np.ndarray, motifs: np.ndarray, occurrences: ArrayLike, seed: Seed
) -> Design:
    """Choose where motifs go, uniformly among layouts that keep a coefficient between occurrences.

    Parameters
    ----------
    model
        The splines.
    background, motifs
        Their coefficients, from `model.draw`.
    occurrences
        One count for all motifs or a count per motif, spread evenly over the curves; or a table of counts
        with a row per curve and a column per motif.
    seed
        Anything that `numpy.random.default_rng` takes.

    Returns
    -------
    Design
        For `embed`.

    Raises
    ------
    InputError
        If the occurrences do not fit.

    Examples
    --------
    >>> from funbialign.simulation import SplineModel, design, embed
    >>> model = SplineModel()
    >>> plan = design(model, model.draw(1, 1001, seed=1), model.draw(2, 41, seed=2), 5, seed=3)
    >>> len(plan.truth)
    10
    """
    random = np.random.default_rng(seed)
    width = motifs.shape[1]
    # The first and last basis functions have other shapes, which would distort a motif.
    margin = model.order - 1
    room = background.shape[1] - 2 * margin + 1
    rows = []
    for curve, counts in enumerate(_counts(occurrences, len(background), len(motifs), random)):
        labels = random.permutation(np.repeat(np.arange(len(motifs)), counts))
        spare = room - len(labels) * (width + 1)
        if len(labels) and spare < 0:
            needed = model.points(background.shape[1] - spare)
            raise InputError(
                f"{len(labels)} occurrences of {model.points(width)} points do not fit in a curve of "
                f"{model.points(background.shape[1])}: there is room for {max(room, 0) // (width + 1)}. "
                f"Ask for fewer, or for curves of at least {needed} points."
            )
        slots = np.sort(random.choice(max(spare, 0) + len(labels), len(labels), replace=False))
        starts = (margin + slots + np.arange(len(labels)) * width) * model.knot_spacing
        rows += [
            (label + 1, curve, s, s + model.points(width)) for label, s in zip(labels, starts, strict=True)
        ]
    truth = pd.DataFrame(sorted(rows), columns=["motif", "curve", "start", "stop"], dtype=int)
    return Design(model, background, motifs, truth)


def embed(plan: Design, noise: ArrayLike, seed: Seed, *, shift: float = 10.0) -> Simulation:
    """Write each occurrence over the background, with noise.

    Parameters
    ----------
    plan
        From `design`.
    noise
        The standard deviation added to each coefficient: one for all motifs, or one per motif.
    seed
        Anything that `numpy.random.default_rng` takes.
    shift
        Each occurrence moves by U(-shift, shift) as a whole.

    Returns
    -------
    Simulation
        The curves and their truth.

    Raises
    ------
    InputError
        If the noise is negative, or not one number per motif.

    Examples
    --------
    >>> from funbialign.simulation import SplineModel, design, embed
    >>> model = SplineModel()
    >>> plan = design(model, model.draw(1, 1001, seed=1), model.draw(2, 41, seed=2), 5, seed=3)
    >>> embed(plan, noise=[0.1, 1], seed=4).values.shape
    (1, 1001)
    """
    levels = np.asarray(noise, dtype=float)
    if levels.shape not in ((), (len(plan.motifs),)) or not ((levels >= 0) & (levels < np.inf)).all():
        raise InputError(f"noise must be one number or {len(plan.motifs)}, one per motif, and not negative.")
    if not 0 <= shift < np.inf:
        raise InputError(f"shift must be a number of at least 0, not {shift!r}.")
    levels = np.broadcast_to(levels, len(plan.motifs))
    random = np.random.default_rng(seed)
    coefficients, width = plan.background.copy(), plan.motifs.shape[1]
    for motif, curve, start, _ in plan.truth.itertuples(index=False):
        first = start // plan.model.knot_spacing
        change = random.uniform(-shift, shift) + levels[motif - 1] * random.standard_normal(width)
        coefficients[curve, first : first + width] = plan.motifs[motif - 1] + change
    model = plan.model
    return Simulation(model.evaluate(coefficients), model.evaluate(coefficients, derivative=1), plan.truth)


def _counts(occurrences: ArrayLike, n_curves: int, n_motifs: int, random: np.random.Generator) -> np.ndarray:
    counts = np.asarray(occurrences)
    if (
        counts.shape not in ((), (n_motifs,), (n_curves, n_motifs))
        or counts.dtype.kind not in "iu"
        or (counts < 0).any()
    ):
        raise InputError(
            f"occurrences must be a whole number, {n_motifs} of them, or a {n_curves} x {n_motifs} "
            "table of them."
        )
    if counts.ndim == 2:
        return counts
    labels = random.permutation(np.repeat(np.arange(n_motifs), counts))
    return np.array([np.bincount(labels[curve::n_curves], minlength=n_motifs) for curve in range(n_curves)])
