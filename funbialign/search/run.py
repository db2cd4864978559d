"""The whole search, for the curves and for their surrogates alike: propose, fit, rank, test."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from funbialign.core.progress import progress_bar
from funbialign.core.threads import in_threads
from funbialign.search.allowing import in_all_curves
from funbialign.search.competing import shared_out
from funbialign.search.cycles import has_rhythm
from funbialign.search.evidence import CHANCE, MIN_LOOK_ALIKES, Verdict, verdict
from funbialign.search.features import features_of
from funbialign.search.fitting import fit
from funbialign.search.listing import Listing
from funbialign.search.matches import Fit
from funbialign.search.noise import Noise
from funbialign.search.overlaps import are_found
from funbialign.search.proposing import ladder, proposals
from funbialign.search.ranking import ANY_LENGTH, ISOLATED, ONE_LENGTH, Candidate, ranked
from funbialign.search.spans import holders, lengths_of, median
from funbialign.search.subtracting import subtracted
from funbialign.search.template import Limits
from funbialign.search.track import Track

SECOND_EFFORT = 0.5  # of the search in what the first motif leaves, as a share of the first search
MAX_ISOLATED_COVER = 1 / 8  # of the curves; the other proposals find a motif that covers more
MOSTLY_INSIDE = 2 / 3  # a motif with this share of its occurrences within listed ones must be beyond chance
MIN_SEQUENCE_EVIDENCE = 3 * CHANCE  # for a motif that is made of others, since many sequences are tried


class Found(NamedTuple):
    fit: Fit
    verdict: Verdict


def search(track: Track, limits: Limits, size: int, threads: int) -> list[Found]:
    """Up to `size` motifs, best first."""
    noise = Noise(track.unsmoothed())
    listing = Listing(noise.track, limits.fewest)
    listing.offer(*ranked(candidates_of(track, limits, threads)))
    verdicts: list[Verdict] = []
    while len(verdicts) < size and (best := listing.best()):
        tested, needed = _verdict(noise, listing, best), _needed(listing, best)
        # Its events in poorer curves count against a motif as look-alikes, until they are taken.
        has_second_chance = needed == -np.inf and len(track.bounds) > 1 and len(verdicts) == len(listing.real)
        if tested.evidence > max(needed, CHANCE) or has_second_chance:
            where = (
                subtracted(track, listing.fits[0].occurrences.spans) if best.template.is_beneath else track
            )
            allowed = in_all_curves(where, best, limits)
            tested = tested if tested.evidence > CHANCE else _verdict(noise, listing, allowed)
            best = allowed if tested.evidence > CHANCE else best
        # With the allowance for noise, it may turn out to be a listed motif.
        if tested.evidence <= needed or not listing.has_room_for(best):
            continue
        listing.accept(best, tested.evidence > CHANCE)
        verdicts.append(tested)
        if len(verdicts) == 1 < size and tested.evidence > CHANCE:  # it may hide events, as a cycle does
            listing.offer(*ranked(_hidden_by(best, track, limits, threads)))
    return [Found(*pair) for pair in zip(shared_out(listing.fits), verdicts, strict=True)]


def _needed(listing: Listing, candidate: Fit) -> float:
    """The evidence without which it is not listed at all."""
    if listing.is_made_of_listed(candidate):
        return MIN_SEQUENCE_EVIDENCE
    spans = shared_out([*listing.fits, candidate])[-1].occurrences.spans
    inside = sum(np.mean(holders(spans, listing.fits[row].occurrences.spans) >= 0) for row in listing.real)
    return CHANCE if inside > MOSTLY_INSIDE else -np.inf


def _verdict(noise: Noise, listing: Listing, candidate: Fit) -> Verdict:
    motif = shared_out([*listing.fits, candidate])[-1]
    rivals = motif.look_alikes.only(~are_found(motif.look_alikes.spans, candidate.occurrences.spans))
    return verdict(
        noise.of(listing.residual(candidate)), motif._replace(look_alikes=rivals), not listing.fits
    )


def _hidden_by(first: Fit, track: Track, limits: Limits, threads: int) -> list[Candidate]:
    """Proposed in what the first motif leaves. They compete with it or, if it has a rhythm, ride on it."""
    rest = subtracted(track, first.occurrences.spans)
    if not has_rhythm(first.occurrences.spans):
        return candidates_of(track, limits, threads, rest, [first])
    return [
        Candidate(one._replace(template=one.template._replace(is_beneath=True)), features, kind)
        for one, features, kind in candidates_of(rest, limits, threads, rest)
    ]


def candidates_of(
    track: Track, limits: Limits, threads: int, rest: Track | None = None, listed: Sequence[Fit] = ()
) -> list[Candidate]:
    """A second search proposes in the `rest` of the track."""
    lengths = ladder(limits)
    with progress_bar("Finding motifs", len(lengths)) as bar:

        def at(length: int) -> list[Candidate]:
            candidates = _candidates_at(track, limits, rest, listed, length)
            bar.update()
            return candidates

        return [one for some in in_threads(at, lengths, threads) for one in some]


def _candidates_at(
    track: Track, limits: Limits, rest: Track | None, listed: Sequence[Fit], length: int
) -> list[Candidate]:
    candidates = []
    for template, tight in proposals(rest or track, limits, length, SECOND_EFFORT if rest else 1):
        kind, own = ANY_LENGTH if limits.stretch else ONE_LENGTH, limits
        if limits.stretch and template.shortest == template.longest:
            kind, own = ISOLATED, limits._replace(shortest=length, longest=length, stretch=False)
        (one,) = fit(track, [template], own, tight, listed)
        count = len(one.occurrences.spans)
        if kind == ISOLATED and count * length > MAX_ISOLATED_COVER * track.size:
            continue
        if count >= limits.fewest and not _are_straight(track, one.occurrences.spans):
            one = one._replace(look_alikes=one.look_alikes.only(slice(max(count, MIN_LOOK_ALIKES))))
            candidates.append(Candidate(one, features_of(track, one), kind))
    return candidates


def _are_straight(track: Track, spans: np.ndarray) -> bool:
    """Whether most are filled in from end to end. All straight lines look alike."""
    return median(lengths_of(spans) - lengths_of(track.n_filled.take(track.clipped(spans)))) < 2
