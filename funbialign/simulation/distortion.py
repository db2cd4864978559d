"""Making simulated curves harder: stretched or scaled occurrences, another background, noise on points."""

from itertools import pairwise

import numpy as np

from funbialign.core.errors import InputError
from funbialign.simulation.embedding import Simulation
from funbialign.simulation.splines import Seed


def distort(
    made: Simulation,
    seed: Seed,
    *,
    stretch: float = 0.0,
    scale: float = 0.0,
    point_noise: float = 0.0,
    random_walk: bool = False,
) -> Simulation:
    """Distort a simulation of one curve. The same seed gives the same draws, whatever the amounts.

    Each occurrence's duration is multiplied by U(1 - stretch, 1 + stretch), and its size about its mean by
    U(1 - scale, 1 + scale). A random walk has the spline's mean squared step. The background is tilted to
    meet each occurrence. `point_noise` is the standard deviation added to every point.
    """
    if not (0 <= stretch < 1 and 0 <= scale < 1 and point_noise >= 0):
        raise InputError(
            "stretch and scale must lie from 0 to below 1, and point_noise must not be negative."
        )
    if not (stretch or scale or point_noise or random_walk):
        return made
    (values,), truth = made.values, made.truth.sort_values("start")
    factors, walk, noise = np.random.default_rng(seed).spawn(3)
    # Occurrences are the odd pieces. Each piece of background shares its ends with its neighbours.
    edges = [0, *truth[["start", "stop"]].sub([0, 1]).to_numpy().ravel(), len(values) - 1]
    pieces = [values[first : last + 1] for first, last in pairwise(edges)]
    for index in range(1, len(pieces), 2):
        longer, larger = 1 + factors.uniform(-1, 1, 2) * [stretch, scale]
        old = pieces[index]
        new = np.interp(np.linspace(0, len(old) - 1, max(2, round(longer * len(old)))), range(len(old)), old)
        pieces[index] = old.mean() + larger * (new - old.mean())
    step = np.sqrt(np.mean(np.diff(values) ** 2))
    for index in range(0, len(pieces), 2):
        old = pieces[index]
        new = walk.normal(0, step, len(old)).cumsum() if random_walk else old
        first = pieces[index - 1][-1] if index else old[0]
        last = pieces[index + 1][0] if index + 1 < len(pieces) else old[-1]
        pieces[index] = new + np.linspace(first - new[0], last - new[-1], len(new))

    curve = np.concatenate([pieces[0][:1], *(piece[1:] for piece in pieces)])
    curve += point_noise * noise.standard_normal(len(curve))
    lasts = np.cumsum([len(piece) - 1 for piece in pieces])
    truth = truth.assign(start=lasts[:-1:2], stop=lasts[1::2] + 1).sort_index()
    return Simulation(curve[None], np.gradient(curve)[None], truth)
