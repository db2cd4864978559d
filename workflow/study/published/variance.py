"""The variance as the authors' scripts compute it, which the paper's Figure 6B rests on."""

from typing import Any

import numpy as np

from funbialign import Forest, Result


def case_study(forest: Forest, variance_formula: str, **cut: Any) -> Result:
    """`variance_formula` is "pooled", which is correct, or "as_published"."""
    result = forest.discover(**cut)
    if variance_formula == "as_published":
        table = result.motifs
        table["variance"] = [
            variance_as_published(result.portions_of(motif)[:, :, 0]) for motif in table.motif
        ]
        table["rank_variance"] = table.variance.rank(method="first", ascending=False).astype(int)
    return result


def variance_as_published(portions: np.ndarray) -> float:
    """R subtracts the mean curve down the columns of a matrix that has a portion in each row."""
    recycled = np.resize(portions.mean(axis=0), portions.size).reshape(portions.shape, order="F")
    return float(np.mean((portions - recycled) ** 2))
