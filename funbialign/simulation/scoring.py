"""Comparing found occurrences with true ones. Both come as tables of motif, curve, start and stop."""

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment


def score(found: pd.DataFrame, truth: pd.DataFrame) -> pd.DataFrame:
    """For each true motif, count what the found motif most like it gets right and wrong.

    A true occurrence is recovered by one that starts within half its length of it. Of found motifs that
    recover equally many, the lowest numbered counts.

    Parameters
    ----------
    found, truth
        Tables of occurrences: motif, curve, start and stop.

    Returns
    -------
    pandas.DataFrame
        A row per true motif: motif, found (missing if nothing recovers any), correct, extra and missed.

    Examples
    --------
    >>> import pandas as pd
    >>> from funbialign.simulation import score
    >>> truth = pd.DataFrame({"motif": 1, "curve": 0, "start": [0, 50], "stop": [10, 60]})
    >>> found = truth.assign(start=[2, 80], stop=[12, 90])
    >>> score(found, truth)[["correct", "extra", "missed"]].to_numpy().tolist()
    [[1, 1, 1]]
    """
    recovered = _recovered(_pairs_by_start(found, truth))
    best = recovered.sort_values(["correct", "found"], ascending=[False, True]).drop_duplicates("motif")
    return _with_errors(best, found, truth)


def score_by_overlap(found: pd.DataFrame, truth: pd.DataFrame) -> pd.DataFrame:
    """Like `score`, for motifs of any length, each found motif standing for at most one true motif.

    An occurrence is recovered by one that overlaps it by half the shorter of the two. Among pairings that
    recover equally many, the one with the fewest extra occurrences counts.

    Parameters
    ----------
    found, truth
        Tables of occurrences: motif, curve, start and stop.

    Returns
    -------
    pandas.DataFrame
        A row per true motif: motif, found (missing if nothing recovers any), correct, extra and missed.

    Examples
    --------
    >>> import pandas as pd
    >>> from funbialign.simulation import score_by_overlap
    >>> truth = pd.DataFrame({"motif": 1, "curve": 0, "start": [0, 50], "stop": [10, 60]})
    >>> found = truth.assign(start=[2, 80], stop=[12, 90])
    >>> score_by_overlap(found, truth).correct.tolist()
    [1]
    """
    pairs = _pairs(found, truth)
    overlap = np.minimum(pairs.stop, pairs.stop_found) - np.maximum(pairs.start, pairs.start_found)
    shorter = np.minimum(pairs.stop - pairs.start, pairs.stop_found - pairs.start_found)
    recovered = _recovered(pairs[2 * overlap >= shorter])
    sizes = recovered.found.map(found.motif.value_counts())
    # All the sizes together weigh less than one correct occurrence, so they only break ties.
    gains = recovered.correct - sizes / (len(found) + 1)
    return _with_errors(_best_pairing(recovered, gains), found, truth)


def top_k_f1(found: pd.DataFrame, truth: pd.DataFrame, order: list[int] | None = None) -> float:
    """Measure how well the first k found motifs match the k true ones.

    Parameters
    ----------
    found, truth
        Tables of occurrences: motif, curve, start and stop.
    order
        The found motifs, best first. By default they go by number.

    Returns
    -------
    float
        From 0 to 1.

    Examples
    --------
    >>> import pandas as pd
    >>> from funbialign.simulation import top_k_f1
    >>> truth = pd.DataFrame({"motif": 1, "curve": 0, "start": [0, 50], "stop": [10, 60]})
    >>> found = truth.assign(start=[2, 80], stop=[12, 90])
    >>> top_k_f1(found, truth)
    0.5
    """
    ranked = sorted(found.motif.unique()) if order is None else order
    top = found[found.motif.isin(ranked[: truth.motif.nunique()])]
    pairs = _pairs_by_start(top, truth).sort_values(["curve", "start", "start_found"])
    rows = [(*motifs, _matching_size(group)) for motifs, group in pairs.groupby(["motif", "found"])]
    matches = pd.DataFrame(rows, columns=["motif", "found", "correct"], dtype=int)
    return float(2 * _best_pairing(matches, matches.correct).correct.sum() / (len(top) + len(truth)))


def _pairs(found: pd.DataFrame, truth: pd.DataFrame) -> pd.DataFrame:
    columns = ["motif", "curve", "start", "stop"]
    return truth[columns].merge(
        found[columns].rename(columns={"motif": "found"}), on="curve", suffixes=("", "_found")
    )


def _pairs_by_start(found: pd.DataFrame, truth: pd.DataFrame) -> pd.DataFrame:
    pairs = _pairs(found, truth)
    return pairs[(pairs.start - pairs.start_found).abs() <= (pairs.stop - pairs.start) // 2]


def _recovered(pairs: pd.DataFrame) -> pd.DataFrame:
    distinct = pairs.drop_duplicates(["motif", "found", "curve", "start"])
    return distinct.groupby(["motif", "found"]).size().reset_index(name="correct")


def _matching_size(pairs: pd.DataFrame) -> int:
    """The most pairs that use each occurrence once. On a line, taking them in order achieves that."""
    true, found = set(), set()
    for curve, start, start_found in zip(pairs.curve, pairs.start, pairs.start_found, strict=True):
        if (curve, start) not in true and (curve, start_found) not in found:
            true.add((curve, start))
            found.add((curve, start_found))
    return len(true)


def _best_pairing(links: pd.DataFrame, gains: pd.Series) -> pd.DataFrame:
    """The links, one per true and per found motif, with the largest total gain."""
    rows, columns = links.motif.factorize()[0], links.found.factorize()[0]
    table = np.zeros((links.motif.nunique(), links.found.nunique()))
    table[rows, columns] = gains
    chosen = np.zeros(table.shape, bool)
    chosen[linear_sum_assignment(table, maximize=True)] = True
    return links[chosen[rows, columns]]


def _with_errors(best: pd.DataFrame, found: pd.DataFrame, truth: pd.DataFrame) -> pd.DataFrame:
    embedded = truth.groupby("motif").size()
    table = best.set_index("motif").reindex(embedded.index)
    correct = table.correct.fillna(0).astype(int)
    portions = table.found.map(found.motif.value_counts()).fillna(0).astype(int)
    columns = {
        "found": table.found.astype("Int64"),
        "correct": correct,
        "extra": (portions - correct).clip(lower=0),
        "missed": embedded - correct,
    }
    return pd.DataFrame(columns).reset_index()
