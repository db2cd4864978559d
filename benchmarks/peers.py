"""Other libraries' motif searches. Each is told a range of lengths and how many motifs to report."""

import warnings

import numpy as np

from benchmarks.measure import Motif

# Series are averaged down until the shortest length has fewer than twice this many points.
FEWEST_POINTS = 32
# stumpy takes no shorter window.
SHORTEST_WINDOW = 3
MOST_MATCHES = 100


def with_stumpy(
    values: np.ndarray, lengths: tuple[int, int], count: int, most_matches: int = MOST_MATCHES
) -> list[Motif]:
    """`motifs` or `mmotifs` at the middle length, with no cutoff and half a window excluded."""
    import stumpy

    # NumPy says this of stumpy's own code, once for each series.
    warnings.filterwarnings("ignore", "'where' used without 'out'", module="stumpy")
    series, (shortest, longest), factor = _averaged_down(values, lengths)
    window = max((shortest + longest) // 2, SHORTEST_WINDOW)
    limits = {"max_matches": most_matches, "max_motifs": count}
    usual = stumpy.config.STUMPY_EXCL_ZONE_DENOM
    stumpy.config.STUMPY_EXCL_ZONE_DENOM = 2  # stumpy takes its exclusion zone only as a global
    try:
        if series.shape[1] == 1:
            profile = stumpy.stump(series[:, 0], window)[:, 0].astype(float)
            matches = stumpy.motifs(series[:, 0], profile, cutoff=np.inf, **limits)[1]
        else:
            channels = np.ascontiguousarray(series.T)
            matches = stumpy.mmotifs(channels, *stumpy.mstump(channels, window), cutoffs=np.inf, **limits)[1]
    finally:
        stumpy.config.STUMPY_EXCL_ZONE_DENOM = usual
    starts = [row[row >= 0] for row in matches]  # rows are padded with -1
    return [factor * np.column_stack([row, row + window]) for row in starts if len(row)]


def with_locomotif(values: np.ndarray, lengths: tuple[int, int], count: int) -> list[Motif]:
    """Its defaults, on the standardised series that its documentation asks for."""
    from locomotif.locomotif import apply_locomotif

    series, (shortest, longest), factor = _averaged_down(values, lengths)
    found = apply_locomotif((series - series.mean()) / series.std(), shortest, longest, nb=count)
    return [factor * np.array(occurrences) for _, occurrences in found]


def with_motiflets(values: np.ndarray, lengths: tuple[int, int], count: int) -> list[Motif]:
    """The largest of its elbows first, at the middle length and with up to 100 occurrences."""
    from motiflets.motiflets import search_k_motiflets_elbow

    series, (shortest, longest), factor = _averaged_down(values, lengths)
    window = max((shortest + longest) // 2, SHORTEST_WINDOW)
    most = min(MOST_MATCHES, len(series) // window)
    _, candidates, elbows, *_ = search_k_motiflets_elbow(most, series.T.copy(), window, n_jobs=1)
    starts = [np.ravel(candidates[size]) for size in sorted(np.ravel(elbows), reverse=True)[:count]]
    return [factor * np.column_stack([row, row + window]) for row in starts if row[0] is not None]


def _averaged_down(values: np.ndarray, lengths: tuple[int, int]) -> tuple[np.ndarray, tuple[int, int], int]:
    """The series and the lengths on a coarser grid, and how many points became one."""
    factor = max(1, lengths[0] // FEWEST_POINTS)
    whole = values[: len(values) // factor * factor]
    series = whole.reshape(-1, factor, values.shape[1]).mean(axis=1)
    return series, (round(lengths[0] / factor), round(lengths[1] / factor)), factor
