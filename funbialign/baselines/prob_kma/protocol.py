"""The whole method: runs from many random starts, pooled into motifs."""

from collections.abc import Sequence
from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from funbialign.baselines.prob_kma.alignment import Pieces
from funbialign.baselines.prob_kma.motifs import motifs_from_runs
from funbialign.baselines.prob_kma.run import Run, run_from
from funbialign.core.errors import InputError, whole_number

MOST_RESTARTS = 20


def probkma(
    values: Sequence[ArrayLike] | np.ndarray,
    derivatives: Sequence[ArrayLike] | np.ndarray,
    *,
    clusters: Sequence[int] = (2, 3),
    min_lengths: Sequence[int] = (41, 51, 61),
    max_length: int = 71,
    starts: int = 20,
    derivative_weight: float = 0.5,
    seed: int | Sequence[int] = 0,
) -> pd.DataFrame:
    """Discover motifs by probKMA, in curves without gaps. Levels count.

    Parameters
    ----------
    values, derivatives
        A row per curve.
    clusters, min_lengths, starts
        It runs `starts` times for each number of clusters and each minimum length.
    max_length
        How far motifs may grow.
    derivative_weight
        The derivative's share in the dissimilarity.
    seed
        Of the starts.

    Returns
    -------
    pandas.DataFrame
        A row per occurrence: motif (from 1, best first), curve, start, stop, dissimilarity and radius.

    Raises
    ------
    InputError
        If there are fewer than two curves, they have gaps, or the lengths do not fit.

    Examples
    --------
    >>> from funbialign.baselines import probkma
    >>> from funbialign.simulation import SplineModel, design, embed
    >>> model = SplineModel()
    >>> plan = design(model, model.draw(10, 201, seed=1), model.draw(2, 61, seed=2), 5, seed=3)
    >>> made = embed(plan, 0.1, seed=4, shift=0)
    >>> list(probkma(made.values, made.derivatives, starts=2))
    ['motif', 'curve', 'start', 'stop', 'dissimilarity', 'radius']
    """
    curves = as_pieces(values, derivatives, derivative_weight)
    clusters = [whole_number("clusters", count, 2) for count in clusters]
    min_lengths = [whole_number("min_lengths", length, 2) for length in min_lengths]
    if not clusters or not min_lengths:
        raise InputError("clusters and min_lengths must each have at least one number.")
    if not max(min_lengths) <= max_length <= curves.lengths.min():
        raise InputError(
            f"probKMA needs min_lengths <= max_length <= {curves.lengths.min()}, the shortest curve's length."
        )
    grid = product(
        sorted(clusters), sorted(min_lengths, reverse=True), range(whole_number("starts", starts, 1))
    )
    runs = []
    for n_clusters, min_length, start in grid:
        random = np.random.default_rng([*np.atleast_1d(seed), n_clusters, min_length, start])
        runs.append(_converged_run(curves, n_clusters, min_length, max_length, random))
    return motifs_from_runs(curves, runs)


def as_pieces(
    values: Sequence[ArrayLike] | np.ndarray, derivatives: Sequence[ArrayLike] | np.ndarray, weight: float
) -> Pieces:
    try:
        curves = [np.array(pair, dtype=float) for pair in zip(values, derivatives, strict=True)]
    except ValueError:
        curves = []
    if len(curves) < 2 or not all(curve.ndim == 2 and np.isfinite(curve).all() for curve in curves):
        raise InputError(
            "probKMA needs two or more curves without gaps, each with a derivative of its length."
        )
    if not 0 <= weight <= 1:
        raise InputError(f"derivative_weight must lie between 0 and 1, not {weight}.")
    return Pieces.of(curves, np.array([1 - weight, weight], dtype=float))


def _converged_run(
    curves: Pieces, n_clusters: int, min_length: int, max_length: int, random: np.random.Generator
) -> Run:
    for _ in range(MOST_RESTARTS):
        memberships = random.dirichlet(np.ones(n_clusters), len(curves.lengths))
        shifts = random.integers(0, curves.lengths[:, None] - min_length + 1, memberships.shape)
        if run := run_from(curves, memberships, shifts, min_length, max_length):
            return run
    raise InputError(
        f"probKMA did not converge from {MOST_RESTARTS} starts. Try other clusters or min_lengths."
    )
