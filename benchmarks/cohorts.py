"""An invented cohort, and the time of `match` beside stumpy's."""

from collections.abc import Callable
from functools import partial
from time import perf_counter

import numpy as np

from funbialign import Motifs, find_motifs

EVENT = 30 * np.sin(np.linspace(0, 2.5, 20) ** 2)
# An event can begin once in so many points.
SLOT = 40


def cohort(seed: int, per_group: int = 8, effect: float = 1) -> tuple[dict[str, np.ndarray], dict[str, str]]:
    """Curves and their groups. Subjects vary in rate, size and length; `effect` multiplies the treated rate.

    In every second cohort, the treated are also recorded only a third as long, and with gaps.
    """
    random, curves, groups = np.random.default_rng(seed), {}, {}
    for subject in range(2 * per_group):
        is_treated = subject >= per_group
        is_cut = is_treated and seed % 2 == 1
        slots = random.integers(3, 9) * (1 if is_cut else 3)
        curve = random.normal(100, 10) + random.normal(0, 1.5, slots * SLOT)
        chance, size = random.beta(2, 4) * (effect if is_treated else 1), random.lognormal(0, 0.2)
        for slot in np.flatnonzero(random.random(slots) < chance):
            start = slot * SLOT + random.integers(SLOT - len(EVENT))
            curve[start : start + len(EVENT)] += size * EVENT
        if is_cut:
            start = random.integers(len(curve) - 15)
            curve[start : start + 15] = np.nan
        curves[f"S{subject}"], groups[f"S{subject}"] = curve, "treated" if is_treated else "control"
    return curves, groups


def ten_kinds() -> tuple[Motifs, np.ndarray]:
    """Ten motifs of 50 to 230 points, and a million points that hold 250 events of each kind."""
    random = np.random.default_rng(0)
    shapes = [np.convolve(random.normal(size=50 + 20 * kind), np.hanning(9), "same") for kind in range(10)]

    def recording(events: int) -> np.ndarray:
        curve = random.normal(0, 0.2, 400 * events)
        for slot, kind in enumerate(random.permutation(events) % len(shapes)):
            start = 400 * slot + random.integers(150)
            curve[start : start + len(shapes[kind])] += shapes[kind]
        return curve

    return find_motifs(recording(100)), recording(2500)


def matching_times() -> dict[str, float]:
    """`mass` gives only the distances."""
    import stumpy

    found, long = ten_kinds()
    patterns = [found.shape(motif) for motif in found.motifs.motif]
    print(f"{len(patterns)} motifs, with {found.match(long).motifs.n_occurrences.tolist()} occurrences")
    return {
        "match": _fastest(partial(found.match, long)),
        "stumpy.match": _fastest(lambda: [stumpy.match(pattern, long) for pattern in patterns]),
        "stumpy.mass": _fastest(lambda: [stumpy.mass(pattern, long) for pattern in patterns]),
    }


def _fastest(work: Callable[[], object]) -> float:
    times = []
    for _ in range(3):  # the first compiles
        start = perf_counter()
        work()
        times.append(perf_counter() - start)
    return round(min(times), 2)


def main() -> None:
    print("Seconds:", matching_times())


if __name__ == "__main__":
    main()
