"""SCRIMP-MP: motifs from the matrix profile, extracted as the R package tsmp does."""

import math

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from funbialign.errors import InputError, import_extra, whole_number


class MatrixProfile:
    """Each window's nearest neighbour in one curve, by z-normalised Euclidean distance.

    SCRIMP run to the end is exact, so stumpy's exact self-join gives the same profile.
    """

    def __init__(self, curve: ArrayLike, length: int) -> None:
        stumpy = import_extra("stumpy", "baselines")
        values = np.asarray(curve, dtype=float)
        self.length = whole_number("length", length, 4)
        if values.ndim != 1 or len(values) < 2 * length or not np.isfinite(values).all():
            raise InputError(f"SCRIMP-MP needs one curve without gaps, of at least {2 * length} points.")
        self._zone = math.ceil(length / 2)
        usual = stumpy.config.STUMPY_EXCL_ZONE_DENOM
        stumpy.config.STUMPY_EXCL_ZONE_DENOM = 2  # stumpy takes its exclusion zone only as a global
        try:
            profile = stumpy.stump(values, length)
        finally:
            stumpy.config.STUMPY_EXCL_ZONE_DENOM = usual
        self.distances, self.neighbours = profile[:, 0].astype(float), profile[:, 1].astype(int)
        windows = sliding_window_view(values, length)
        deviations = windows.std(axis=1, keepdims=True)
        self._shapes = (windows - windows.mean(axis=1, keepdims=True)) / np.where(
            deviations > 0, deviations, 1
        )
        self._squares = np.einsum("ij,ij->i", self._shapes, self._shapes)

    def motifs(self, neighbours: int, radius: float, most: int = 50) -> pd.DataFrame:
        """Up to `most` motifs, numbered from 1, as a table of motif, curve, start and stop.

        A motif is a pair of mutual nearest neighbours, and up to `neighbours` further windows within
        `radius` times the pair's distance of its first.
        """
        starts = np.arange(len(self.distances))
        seeds = starts[(self.neighbours > starts) & (self.neighbours[self.neighbours] == starts)]
        used = np.zeros(len(starts), bool)
        found: list[list[int]] = []
        for seed in seeds[np.argsort(self.distances[seeds], kind="stable")]:
            if len(found) < most and not used[seed] and not used[self.neighbours[seed]]:
                found.append(self._members(seed, neighbours, radius))
                for member in found[-1]:
                    used[_around(member, self._zone)] = True
        rows = [(i, 0, s, s + self.length) for i, members in enumerate(found, 1) for s in sorted(members)]
        return pd.DataFrame(rows, columns=["motif", "curve", "start", "stop"], dtype=int)

    def _members(self, seed: int, neighbours: int, radius: float) -> list[int]:
        members = [seed, self.neighbours[seed]]
        squared = self._squares + self._squares[seed] - 2 * (self._shapes @ self._shapes[seed])
        squared[squared > (radius * self.distances[seed]) ** 2] = np.inf
        for member in members:
            squared[_around(member, self._zone)] = np.inf
        while len(members) < neighbours + 2 and np.isfinite(squared.min()):
            members.append(int(squared.argmin()))
            squared[_around(members[-1], self._zone - 1)] = np.inf
        return members


def _around(start: int, reach: int) -> slice:
    return slice(max(start - reach, 0), start + reach + 1)
