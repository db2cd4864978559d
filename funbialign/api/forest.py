"""The public entry points: build the forest once, and cut it into motifs as often as needed."""

import logging
from typing import Any, Self

import numpy as np

from funbialign.api.result import Result
from funbialign.core.compiled import thread_count
from funbialign.core.curves import CurvesLike, pack_curves, unpack_curves
from funbialign.core.errors import InputError, listing, whole_number
from funbialign.core.files import AnyPath, load_archive, save_archive
from funbialign.core.gaps import ways_across_gaps
from funbialign.core.remedies import with_advice
from funbialign.data.curves import as_curves
from funbialign.options import SearchOptions
from funbialign.paper.candidates import lay_out
from funbialign.paper.engine import NO_MERGES, Merges, check_capacity, link
from funbialign.paper.portions import Portions

logger = logging.getLogger(__name__)

# A forest that is stored before min_occurrences is known is grown for this many. For more, it grows on.
USUAL_MIN_OCCURRENCES = 8
# For SciPy, the trees are joined at this multiple of the highest merge.
ABOVE_ALL = 1.1


class Forest:
    """Complete linkage of all portions, in which those that overlap by half or more never meet.

    `build_forest` makes it. Nodes are numbered as in SciPy: the n portions in order of curve and start, then
    the merges.

    Attributes
    ----------
    curves, length
        What it was built from.
    children, heights
        Merge i joins the two nodes `children[i]` into node n + i, at the dissimilarity `heights[i]`.

    Examples
    --------
    >>> import funbialign
    >>> curve = [0, 5, 1, 9, 2, 7, 3, 8, 4, 0, 9, 10, 15, 11, 4]
    >>> forest = funbialign.build_forest(curve, length=3)
    >>> forest.children.shape[1], float(forest.heights[0])
    (2, 0.0)
    """

    def __init__(
        self, portions: Portions, merges: Merges, enough_for: int | None, threads: int | None
    ) -> None:
        self._portions, self._threads = portions, threads
        self.curves = portions.curves
        self.length = portions.length
        # A forest may have only the merges that min_occurrences up to some number need. It grows on demand.
        self._merges, self._enough_for = merges, enough_for

    @property
    def children(self) -> np.ndarray:
        return self._grown().children

    @property
    def heights(self) -> np.ndarray:
        return self._grown().heights

    def _grown(self, min_size: int | None = None) -> Merges:
        if self._enough_for is not None and (min_size is None or min_size > self._enough_for):
            self._merges = link(self._portions, thread_count(self._threads), min_size, self._merges)
            self._enough_for = min_size
        return self._merges

    def __repr__(self) -> str:
        n = len(self._portions)
        state = f" in {n - len(self._merges.children):,} trees"
        if self._enough_for is not None:
            state = f", grown so far for min_occurrences up to {self._enough_for}"
        return f"<Forest: {n:,} portions of length {self.length}{state}>"

    def discover(self, min_occurrences: int, *, representative: str = SearchOptions.representative) -> Result:
        """Cut the forest into motifs.

        Parameters
        ----------
        min_occurrences
            The paper's n_min.
        representative
            Of each family of nodes: "lowest", its member of lowest fMSR; or "elbow", the member before the
            largest rise, if the fMSR rises all along the family.

        Returns
        -------
        Result
            The same as from `funbialign.discover`.

        Raises
        ------
        InputError
            If so many occurrences do not fit in the curves.

        Examples
        --------
        >>> import funbialign
        >>> curve = [0, 5, 1, 9, 2, 7, 3, 8, 4, 0, 9, 10, 15, 11, 4]
        >>> forest = funbialign.build_forest(curve, length=3)
        >>> forest.discover(3).occurrences_of(1).start.tolist()
        [0, 4, 6, 11]
        """
        _check_cut(self._portions, min_occurrences, representative)
        fewest = int(min_occurrences)
        result = Result(self._portions, self._grown(fewest).children, fewest, representative == "elbow")
        if not result.n_candidates:
            logger.warning(
                "No motif of length %d has %d occurrences. Lower min_occurrences or the length.",
                self.length,
                min_occurrences,
            )
        return result

    def linkage(self) -> np.ndarray:
        """The forest as one tree, for `scipy.cluster.hierarchy`.

        Returns
        -------
        numpy.ndarray
            A row per merge: its two nodes, its height and its number of portions. The trees are joined a
            tenth above the highest real merge.

        Examples
        --------
        >>> import funbialign
        >>> curve = [0, 5, 1, 9, 2, 7, 3, 8, 4, 0, 9, 10, 15, 11, 4]
        >>> forest = funbialign.build_forest(curve, length=3)
        >>> from scipy.cluster.hierarchy import dendrogram
        >>> len(dendrogram(forest.linkage(), no_plot=True)["leaves"])
        13
        """
        n, (children, heights) = len(self._portions), self._grown()
        roots = np.setdiff1d(np.arange(n + len(heights)), children)
        joined = np.append(roots[0], np.arange(n + len(heights), 2 * n - 2))[: len(roots) - 1]
        children = np.concatenate([children, np.column_stack([joined, roots[1:]])])
        top = ABOVE_ALL * heights.max() if heights.any() else 1.0
        heights = np.append(heights, np.full(len(roots) - 1, top))
        sizes = lay_out(self._portions.positions, children).size[n:]
        return np.column_stack([np.sort(children), heights, sizes])

    def save(self, path: AnyPath) -> None:
        """Write the forest and its curves to one file.

        Parameters
        ----------
        path
            Of an .npz file.

        Raises
        ------
        OSError
            If it cannot be written.

        Examples
        --------
        >>> import funbialign
        >>> curve = [0, 5, 1, 9, 2, 7, 3, 8, 4, 0, 9, 10, 15, 11, 4]
        >>> forest = funbialign.build_forest(curve, length=3)
        >>> import pathlib, tempfile
        >>> folder = pathlib.Path(tempfile.mkdtemp())
        >>> forest.save(folder / "forest.npz")
        """
        header, arrays = pack_curves(self.curves)
        header |= {"length": self.length, "options": self._portions.options}
        if self._enough_for is not None:
            header |= {"version": 2, "enough_for": self._enough_for}
        save_archive(path, "forest", header, arrays | self._merges._asdict())

    @classmethod
    def load(cls, path: AnyPath, *, threads: int | None = None) -> Self:
        """Open a forest that `save` wrote.

        Parameters
        ----------
        path
            Of an .npz file.
        threads
            How many to use if the forest was saved in part and has to grow on. By default all cores.

        Returns
        -------
        Forest
            With its curves.

        Raises
        ------
        InputError
            If the file holds no forest, or is of a newer version.

        Examples
        --------
        >>> import funbialign
        >>> curve = [0, 5, 1, 9, 2, 7, 3, 8, 4, 0, 9, 10, 15, 11, 4]
        >>> forest = funbialign.build_forest(curve, length=3)
        >>> import pathlib, tempfile
        >>> folder = pathlib.Path(tempfile.mkdtemp())
        >>> forest.save(folder / "forest.npz")
        >>> funbialign.Forest.load(folder / "forest.npz").length
        3
        """
        header, arrays = load_archive(path, "forest", newest=2)
        portions = Portions(unpack_curves(header, arrays), header["length"], **header["options"])
        return cls(portions, Merges(arrays["children"], arrays["heights"]), header.get("enough_for"), threads)


def build_forest(
    curves: CurvesLike,
    length: int,
    *,
    scale_channels: bool = SearchOptions.scale_channels,
    ignore_amplitude: bool = SearchOptions.ignore_amplitude,
    threads: int | None = None,
) -> Forest:
    """Cluster every window of the curves, to cut the clusters into motifs as often as needed.

    Parameters
    ----------
    curves
        Arrays, lists, tables or `Curves`: anything that `Curves.of` takes.
    length
        Points in a window.
    scale_channels
        Give every channel the same variance first.
    ignore_amplitude
        Match shapes whatever their size.
    threads
        All available cores by default. The result does not depend on it.

    Returns
    -------
    Forest
        With every merge. `discover` makes only those that it needs, and is faster.

    Raises
    ------
    InputError
        If the curves cannot be read, or the length does not fit in them.

    Examples
    --------
    >>> import funbialign
    >>> curve = [0, 5, 1, 9, 2, 7, 3, 8, 4, 0, 9, 10, 15, 11, 4]
    >>> forest = funbialign.build_forest(curve, length=3)
    >>> forest.length
    3
    """
    options = {"scale_channels": scale_channels, "ignore_amplitude": ignore_amplitude}
    return grow_forest(curves, length, None, threads=threads, **options)


def grow_forest(
    curves: CurvesLike, length: int, enough_for: int | None, *, threads: int | None, **options: bool
) -> Forest:
    """With only the merges that min_occurrences up to `enough_for` need."""
    portions = _checked_portions(curves, length, **options)
    return Forest(portions, link(portions, thread_count(threads), enough_for), enough_for, threads)


def discover(
    curves: CurvesLike,
    length: int,
    min_occurrences: int,
    *,
    representative: str = SearchOptions.representative,
    scale_channels: bool = SearchOptions.scale_channels,
    ignore_amplitude: bool = SearchOptions.ignore_amplitude,
    threads: int | None = None,
) -> Result:
    """Run the paper's method: find shapes of one length that recur, at any level.

    Parameters
    ----------
    curves
        Arrays, lists, tables or `Curves`: anything that `Curves.of` takes.
    length
        Points in a motif.
    min_occurrences
        The paper's n_min.
    representative
        Of each family of nodes: "lowest", its member of lowest fMSR; or "elbow", the member before the
        largest rise, if the fMSR rises all along the family.
    scale_channels
        Give every channel the same variance first.
    ignore_amplitude
        Match shapes whatever their size.
    threads
        All available cores by default. The result does not depend on it.

    Returns
    -------
    Result
        Often hundreds of motifs. Its `shortlist` picks a few distinct ones.

    Raises
    ------
    InputError
        If the curves cannot be read, or so many occurrences do not fit in them.

    Examples
    --------
    >>> import funbialign
    >>> curve = [0, 5, 1, 9, 2, 7, 3, 8, 4, 0, 9, 10, 15, 11, 4]
    >>> result = funbialign.discover(curve, length=3, min_occurrences=3)
    >>> result.occurrences_of(1).start.tolist()
    [0, 4, 6, 11]
    """
    portions = _checked_portions(curves, length, scale_channels, ignore_amplitude)
    return Forest(portions, NO_MERGES, 0, threads).discover(min_occurrences, representative=representative)


def _checked_portions(
    data: Any, length: int, scale_channels: bool = False, ignore_amplitude: bool = False
) -> Portions:
    length = whole_number("length", length, 2)
    curves = as_curves(data)
    check_capacity(sum(map(len, curves.values)), len(curves.channels))
    portions = Portions(curves, length, scale_channels=scale_channels, ignore_amplitude=ignore_amplitude)
    if not len(portions):
        longest = int(portions.room.max(initial=0))
        hint = " A 2-D array is read as one curve per row." if len(curves) > longest else ""
        raise InputError(
            f"length {length} does not fit: the longest stretch without a gap has {longest} points. "
            f"Choose a length of at most {longest}.{hint}"
        )
    short = [name for name, values in zip(curves.names, curves.values, strict=True) if len(values) < length]
    if short:
        logger.warning("Left out for being shorter than the length %d: curve %s.", length, listing(short))
    if portions.n_lost:
        total = portions.n_lost + len(portions)
        message = f"{portions.n_lost} of {total} windows touch a missing value and are left out."
        if ways := ways_across_gaps(curves.values, curves.times):
            message += " An option for reading the curves would keep some."
        logger.warning("%s", with_advice(message, ways))
    return portions


def _check_cut(portions: Portions, min_occurrences: int, representative: str) -> None:
    whole_number("min_occurrences", min_occurrences, 2)
    SearchOptions.checked({"representative": representative})
    fitting = entry = 0
    while entry < len(portions) and fitting < min_occurrences:
        fitting += 1
        beyond_acolytes = portions.positions[entry] + portions.length // 2 + 1
        entry = int(np.searchsorted(portions.positions, beyond_acolytes))
    if fitting < min_occurrences:
        remedy = f"min_occurrences of at most {fitting}, or " if fitting > 1 else ""
        raise InputError(
            f"{min_occurrences} occurrences of length {portions.length} do not fit: the curves have room "
            f"for {fitting}. Choose {remedy}a shorter length."
        )
