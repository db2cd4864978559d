"""Bringing other curves into line with those in which some motifs were found."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace

from funbialign.core.curves import Curves, CurvesLike
from funbialign.core.errors import InputError, listing
from funbialign.core.remedies import trying
from funbialign.core.times import (
    SAME_STEP,
    axis_of_lengths,
    counts_points,
    round_step,
    step_label,
    usual_step,
)
from funbialign.data.curves import as_curves
from funbialign.data.seasons import remove
from funbialign.data.smoothing import smooth
from funbialign.data.transforms import transform
from funbialign.options import SHORTEST_MOTIF

logger = logging.getLogger(__name__)

PREPARATIONS: dict[str, Callable[..., Curves]] = {"remove": remove, "smooth": smooth, "transform": transform}


def adapted(given: CurvesLike, known: Curves, lengths: Sequence[int]) -> tuple[Curves, float]:
    """The curves, ready to be matched, and how many points they have for each of the known curves'.

    Only `Curves` record how they were prepared. Other objects may be ready as they are, so what cannot be
    brought into line is an error for the first, and a warning for the others.
    """
    curves, is_recorded = _with_channels(as_curves(given), known.channels), isinstance(given, Curves)
    factor = _step_factor(curves, known)
    if factor != 1:
        steps = " and these curves ".join(
            f"a step of {step_label(axis_of_lengths(one.times))}" for one in (known, curves)
        )
        if not (obstacle := _obstacle(curves, known, [factor * length for length in lengths])):
            logger.warning("The motifs have %s, so their lengths in points are converted.", steps)
        elif is_recorded:
            way = trying(
                resample=round_step(axis_of_lengths(known.times)), **({"average": True} if factor > 1 else {})
            )
            raise InputError(f"the motifs have {steps}, and {obstacle}. Resample the curves.", [way])
        else:
            logger.warning("The motifs have %s. They are compared point by point, since %s.", steps, obstacle)
            factor = 1
    if is_recorded and curves.preparation == known.preparation[: len(curves.preparation)]:
        for name, arguments in known.preparation[len(curves.preparation) :]:
            curves = PREPARATIONS[name](curves, **arguments)
    if curves.preparation != known.preparation:
        logger.warning(
            "These curves may not be prepared as those of the motifs were (%s). To have that done, pass "
            "the unprepared ones as funbialign.Curves.",
            " and ".join(name for name, _ in known.preparation) or "not at all",
        )
    elif not known.preparation and known.unit and curves.unit and curves.unit != known.unit:
        logger.warning("The motifs are in %s, and these curves in %s. Convert them.", known.unit, curves.unit)
    return curves, factor


def _with_channels(curves: Curves, channels: tuple[str, ...]) -> Curves:
    if len(channels) == len(curves.channels) == 1:
        return curves
    if not set(channels) <= set(curves.channels):
        raise InputError(
            f"the motifs have the channels {listing(channels)}, and these curves {listing(curves.channels)}. "
            "Pass curves with the same channels."
        )
    columns = [curves.channels.index(name) for name in channels]
    values, raw = (tuple(one[:, columns] for one in some) for some in (curves.values, curves.unsmoothed))
    return replace(curves, values=values, channels=channels, unsmoothed=raw, rounding=())


def _step_factor(curves: Curves, known: Curves) -> float:
    """It is 1 if their common steps are the same, or cannot be compared."""
    old, new = axis_of_lengths(known.times), axis_of_lengths(curves.times)
    if counts_points(old) or counts_points(new) or (old.dtype.kind in "Mm") != (new.dtype.kind in "Mm"):
        return 1
    factor = usual_step(old[:1000]) / usual_step(new[:1000])
    return 1 if 1 / SAME_STEP < factor < SAME_STEP else factor


def _obstacle(curves: Curves, known: Curves, lengths: list[float]) -> str:
    """Why the motifs cannot be converted to these lengths, if they cannot."""
    if any(name == "smooth" or arguments["period"] for name, arguments in known.preparation):
        return "their preparation was set in points"
    if lengths and not SHORTEST_MOTIF <= min(lengths) <= len(axis_of_lengths(curves.times)):
        return f"at that step the shortest motif would have {min(lengths):,.0f} points"
    return ""
