"""What a search returns: a table of motifs, and a table of their occurrences."""

import base64
import logging
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from html import escape
from numbers import Real
from pathlib import Path

import numpy as np
import pandas as pd

from funbialign.api.adapting import adapted
from funbialign.api.correcting import corrected_matches
from funbialign.api.occurrences import tabulated, usual_lengths, with_variants
from funbialign.api.storage import load_lists, save_lists
from funbialign.core.compiled import thread_count
from funbialign.core.curves import Curves, CurvesLike
from funbialign.core.errors import InputError, counted
from funbialign.core.files import AnyPath, write_text
from funbialign.core.tables import MotifTables, spans_of, with_names
from funbialign.data.labels.locating import NO_EXAMPLES, Examples, ExamplesLike, examples_in
from funbialign.data.labels.writing import label_files
from funbialign.data.read.samples import Groups, samples_of
from funbialign.options import FEWEST_POINTS
from funbialign.search.allowing import is_background
from funbialign.search.matching import Rules, fits_in, rescaled, rule_for_mean
from funbialign.search.repair import as_measured
from funbialign.search.track import Track, plain_scaling
from funbialign.statistics.anomalies import anomalies_of
from funbialign.statistics.design import Design
from funbialign.statistics.groups import compare_groups
from funbialign.statistics.measures import intervals_since_last, rates_by_curve
from funbialign.statistics.planting import planted_in, recovery_of
from funbialign.statistics.timeline import timeline_of
from funbialign.statistics.values import SampleValues

logger = logging.getLogger(__name__)

ROWS_SHOWN = 10


@dataclass(eq=False, repr=False)
class Motifs(MotifTables):
    """Some motifs, and where they occur. In a notebook, they show as a picture.

    Attributes
    ----------
    curves
        In which they occur.
    length
        Of all motifs. It is None if each has its own, in the column length; occurrences are then stretched.
    motifs
        A row per motif.
    occurrences
        A row per occurrence: motif, curve, start, stop (excluded), start_time and end_time. All but the
        paper's motifs also have distance, amplitude, level, variant, duration and the interval since the
        last occurrence, and named ones their name.
    kind
        How they came about: its name is FOUND, PAPER, SHORTLIST or MATCHED.
    ignore_amplitude
        Whether shapes were matched whatever their size.

    Examples
    --------
    >>> import funbialign
    >>> curve = [0, 5, 1, 9, 2, 7, 3, 8, 4, 0, 9, 10, 15, 11, 4]
    >>> result = funbialign.discover(curve, length=3, min_occurrences=3)
    >>> list(result.occurrences)
    ['motif', 'curve', 'start', 'stop', 'start_time', 'end_time']
    """

    ignore_amplitude: bool = field(default=False, kw_only=True)
    _rules: Rules | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        if "duration" in self.occurrences:
            rows = self.occurrences.drop(columns="name", errors="ignore")
            self.occurrences = rows.assign(interval=intervals_since_last(self))
        self.occurrences = with_names(self.occurrences, self)

    def match(
        self, curves: CurvesLike, *, tolerance: float | None = None, examples: ExamplesLike | None = None
    ) -> "Motifs":
        """Look for these motifs in other curves, by the rule that the search used for its own.

        An event goes to the one motif of its scale that fits it best. The paper's motifs, which overlap each
        other, are each looked for on their own.

        Parameters
        ----------
        curves
            Anything that `Curves.of` takes, with the same channels and units. At another step, the motifs'
            lengths are converted. `Curves` are prepared as the searched ones were.
        tolerance
            The largest distance of an occurrence, as in the column distance. By default each motif has its
            own, from how much its known occurrences differ. The result keeps one that you give.
        examples
            Marks on these curves, as for `find_motifs`. They correct the motifs that they name, which may be
            written like "motif 2". Any other name adds a motif.

        Returns
        -------
        Motifs
            With the lengths of their matches, the same numbers and names, and the verdicts on chance that
            their search gave them.

        Raises
        ------
        InputError
            If the curves cannot be read, lack a channel, or have a step to which the motifs do not convert.

        Examples
        --------
        >>> import funbialign
        >>> curve = [0, 5, 1, 9, 2, 7, 3, 8, 4, 0, 9, 10, 15, 11, 4]
        >>> result = funbialign.discover(curve, length=3, min_occurrences=3)
        >>> result.match([9, 9, 20, 25, 21, 9]).occurrences_of(1).start.tolist()
        [2]
        """
        check_tolerance(tolerance)
        table = self.motifs.filter(["motif", "beyond_chance", "made_of", "common_cause", "name"])
        table.insert(1, "length", [self._length_of(motif) for motif in table.motif])
        real = table[table.beyond_chance] if "beyond_chance" in table else table
        others, factor = adapted(curves, self.curves, real.length.tolist())
        rules, length = self._rules or self._rules_of_means(), self.length
        if factor != 1:
            rules, length = (
                rules.changed(lambda one: rescaled(one, factor)),
                length and round(factor * length),
            )
            table["length"] = (factor * table.length).round().astype(int).clip(FEWEST_POINTS)
        known = {motif: self.portions_of(motif).mean(axis=0) for motif in self.occurrences.motif.unique()}
        marks = NO_EXAMPLES if examples is None else examples_in(examples, others)
        return matches_in(
            others, length, table, rules, tolerance, self.ignore_amplitude, known | self._known, marks
        )

    def by_curve(self) -> pd.DataFrame:
        """Count each motif in each curve.

        Returns
        -------
        pandas.DataFrame
            A row per curve and motif, zeros included. The rate is the count divided by the observed time,
            which leaves out the time in which a gap or an end of the curve would hide an occurrence.

        Examples
        --------
        >>> import funbialign
        >>> curves = {"a": [0, 4, 1, 3, 2, 2, 2, 7, 11, 8, 10, 9], "b": [5, 5, 5, 5, 5, 5]}
        >>> found = funbialign.match([0, 4, 1, 3], curves)
        >>> found.by_curve()["count"].tolist()
        [2, 0]
        """
        return with_names(rates_by_curve(self), self)

    def recovery(self) -> pd.DataFrame:
        """Measure how well each curve could have shown each motif, by planting known events in it.

        The motif's occurrences are taken out, and copies of their mean shape are added at random places and
        looked for as `match` does. The random numbers have a fixed seed, so the result repeats.

        Returns
        -------
        pandas.DataFrame
            A row per curve and motif. The recall is the share of the n_planted events that were found. Their
            measured durations and amplitudes were duration_factor and amplitude_factor times the true ones.

        Examples
        --------
        >>> import numpy as np, funbialign
        >>> curves = {"clean": [0, 4, 1, 3] + [0] * 99, "noisy": np.random.default_rng(0).normal(0, 90, 99)}
        >>> funbialign.match([0, 4, 1, 3], curves).recovery().recall.round().tolist()
        [1.0, 0.0]
        """
        places, names = np.arange(len(self.curves)), pd.Index(self.curves.names, tupleize_cols=False)
        parts = [
            recovery_of(own, places).assign(curve=names, motif=one) for one, own in self._planted.items()
        ]
        table = pd.concat(parts or [pd.DataFrame()]).sort_index(kind="stable", ignore_index=True)
        columns = ["curve", "motif", "recall", "duration_factor", "amplitude_factor", "n_planted"]
        return with_names(table.reindex(columns=columns), self)

    def by_time(self) -> pd.DataFrame:
        """Count the curves that are in each motif at each time, if the curves share their time axis.

        Returns
        -------
        pandas.DataFrame
            A row per motif and time, with n_curves in the motif and n_observed that have a value. It is empty
            without a shared axis. Beyond 20,000 times, only those at which a count changes get a row.

        Examples
        --------
        >>> import funbialign
        >>> found = funbialign.match([0, 4, 1], {"a": [0, 4, 1, 1, 1], "b": [2, 2, 6, 3, 3]}, stretch=False)
        >>> found.by_time().n_curves.tolist()
        [1, 2, 2, 1, 0]
        """
        return with_names(timeline_of(self), self)

    def compare(
        self,
        groups: Groups,
        *,
        by: str = "group",
        adjust: Sequence[str] = (),
        reference: object = None,
        subject: str | None = None,
        categories: Sequence[str] | None = None,
    ) -> pd.DataFrame:
        """Test whether each motif's rate, amplitude, duration and variants differ between groups.

        A subject, such as a patient, gives one value in a group however many curves and occurrences it has.
        If subjects are in several groups, as before and after a treatment, the comparison is within subjects.
        Each value is corrected by the `recovery` of its curves. Where the way of recording may explain a
        difference, there is no p-value, and the column withheld says why.

        Parameters
        ----------
        groups
            A mapping from each curve's name to its group; or a sample sheet, as a DataFrame or a file.
        by
            The sheet's column of groups. A column of quantities, such as ages, is tested for a trend.
        adjust
            The sheet's columns of covariates to allow for. They may hold numbers or categories.
        reference
            The group with which the others are compared. By default it is the earlier in the alphabet.
        subject
            The sheet's column of subjects, or "none" if its rows are independent.
        categories
            The columns whose numbers are codes, or "none". Any other covariates of numbers are quantities.

        Returns
        -------
        pandas.DataFrame
            A row per motif, with the mean rate in each group, their difference and ratio with 95% intervals,
            the p_value of a permutation test, and p_adjusted for the number of motifs. Amplitude and duration
            are compared likewise. The column summary says what differs in a sentence, and note has warnings.

        Raises
        ------
        InputError
            If the names differ from the curves', a group is blank, there is only one group, or a covariate
            cannot be told from the groups. It also asks for `subject` or `categories` where the sheet leaves
            doubt.

        Examples
        --------
        >>> import funbialign
        >>> curves = {"a": [0, 4, 1, 3, 2, 2, 2, 7, 11, 8, 10, 9], "b": [5, 5, 5, 5, 5, 5]}
        >>> found = funbialign.match([0, 4, 1, 3], curves)
        >>> found.compare({"a": "treated", "b": "control"}).contrast[0]
        'treated minus control'
        """
        samples = samples_of(groups, self.curves.names, by, adjust, reference, subject, categories)
        design = Design(samples, self.curves)
        return compare_groups(self, design, self._sample_values(design))

    def anomalies(self) -> pd.DataFrame:
        """List the odd ones out, for the motifs that are beyond chance and occur at least eight times.

        Returns
        -------
        pandas.DataFrame
            A row per stretch, described as in `occurrences`. Its kind is "poor fit" for an occurrence that
            is much farther from its motif than the others, "odd amplitude" for one that is much larger or
            smaller, or "left out" for a break in a motif that otherwise tiles the curve.

        Examples
        --------
        >>> import funbialign
        >>> beats = [0, 4, 1, 3] * 6 + [2] * 4 + [0, 4, 1, 3] * 6
        >>> funbialign.match([0, 4, 1, 3], beats).anomalies()[["kind", "start", "stop"]].values.tolist()
        [['left out', 24, 28]]
        """
        return with_names(anomalies_of(self), self)

    def export(self, path: AnyPath, format: str) -> list[Path]:
        """Write the occurrences as a label file, for a viewer.

        Parameters
        ----------
        path
            Of the file. A label file is of one recording, so several curves get a file each, in a folder of
            this name without its suffix. BED holds all curves in one file.
        format
            "audacity", "raven", "mne" or "bed". The first three count seconds from a curve's first point.

        Returns
        -------
        list of pathlib.Path
            The files that were written.

        Raises
        ------
        InputError
            If the format is not known.

        Examples
        --------
        >>> import funbialign, tempfile
        >>> found = funbialign.match([0, 4, 1], {"chr1": [2, 6, 3, 3]})
        >>> found.export(tempfile.mkdtemp() + "/events.bed", "bed")[0].read_text().split()
        ['chr1', '0', '3', 'motif_1']
        """
        texts = label_files(self, format)
        paths = [Path(path).with_suffix("") / name for name in texts] if len(texts) > 1 else [Path(path)]
        for text, own in zip(texts.values(), paths, strict=True):
            write_text(text, own)
        return paths

    def save(self, path: AnyPath) -> None:
        """Write the motifs to one file, with all that `match` needs. It holds the curves too.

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
        >>> import funbialign, tempfile
        >>> funbialign.match([0, 4, 1], [2, 6, 3, 3]).save(tempfile.mkdtemp() + "/motifs.npz")
        """
        save_motifs([self], path)

    @staticmethod
    def load(path: AnyPath) -> "Motifs":
        """Open motifs that `save`, the command or the workflow wrote.

        Parameters
        ----------
        path
            Of an .npz file. Of the shortlists of several settings, the first is opened.

        Returns
        -------
        Motifs
            They match the same events as before they were saved.

        Raises
        ------
        InputError
            If the file is damaged, holds no motifs, or is of a newer version.

        Examples
        --------
        >>> import funbialign, tempfile
        >>> path = tempfile.mkdtemp() + "/motifs.npz"
        >>> funbialign.match([0, 4, 1], [2, 6, 3, 3]).save(path)
        >>> funbialign.Motifs.load(path).match([9, 9, 13, 10]).occurrences.start.tolist()
        [1]
        """
        first, *others = load_motifs(path)
        if others:
            logger.warning(
                "%s holds several shortlists. The first, of length %s, is used.", path, first.length
            )
        return first

    @cached_property
    def _planted(self) -> dict[int, pd.DataFrame]:
        return planted_in(self, self._rules or self._rules_of_means(), thread_count(None))

    def _sample_values(self, design: Design) -> SampleValues:
        """The paper's motifs were found by no rule, so planting says nothing of their counts."""
        if self._rules is None:
            return SampleValues(self, design, self.ignore_amplitude, {}, ())
        proposed = {
            one: rule for one, rule in self._rules.by_motif.items() if rule and not rule.has_given_ends
        }
        background = [one for one, rule in proposed.items() if is_background(rule.template)]
        one_scale = self.ignore_amplitude or self._rules.scaling.usual is not None
        return SampleValues(self, design, one_scale, self._planted, background, self._rules.n_listed)

    def _rules_of_means(self) -> Rules:
        """For motifs that are only their occurrences, as the paper's are."""
        curves = as_measured(self.curves, warn=False)
        track, stretch, by_motif = Track(curves, plain_scaling(curves)), self.length is None, {}
        spans = track.from_curves(spans_of(curves, self.occurrences))
        for motif in self.motifs.motif:
            own = spans[self.occurrences.motif == motif]
            by_motif[motif] = rule_for_mean(
                track, own, self._length_of(motif), stretch, self.ignore_amplitude
            )
        return Rules(track.scaling, by_motif, compete=False)

    def __repr__(self) -> str:
        rows = self.motifs.head(ROWS_SHOWN).to_string(index=False)
        return f"{self._summary()}\n{rows}" if len(self.motifs) else self._summary()

    def _repr_html_(self) -> str:
        picture = base64.b64encode(self._repr_png_()).decode()
        image = f'<img src="data:image/png;base64,{picture}" alt="The first motifs, and where they occur">'
        return f"<p>{escape(self._summary())}</p>{image}{self.motifs.head(ROWS_SHOWN).to_html(index=False)}"

    def _repr_png_(self) -> bytes:
        from funbialign.plots.overview import overview_png  # matplotlib is slow to import

        return overview_png(self)

    def _summary(self) -> str:
        length = f" of length {self.length}" if self.length else ""
        shown = f"; the first {ROWS_SHOWN} follow" if len(self.motifs) > ROWS_SHOWN else ""
        return f"{counted(len(self.motifs), 'motif')}{length}{shown}"


def check_tolerance(tolerance: float | None) -> None:
    if tolerance is not None and not (isinstance(tolerance, Real) and 0 <= tolerance < np.inf):
        raise InputError(f"tolerance must be a number of at least 0, such as 0.25, not {tolerance!r}.")


def matches_in(
    curves: Curves,
    length: int | None,
    table: pd.DataFrame,
    rules: Rules,
    tolerance: float | None,
    ignore_amplitude: bool,
    known: dict[int, np.ndarray],
    examples: Examples = NO_EXAMPLES,
) -> Motifs:
    track, rules = Track(as_measured(curves), rules.scaling), rules._replace(n_listed=0)
    if tolerance is not None:
        rules = rules.changed(lambda one: one._replace(tolerance=float(tolerance), odd_turns=0))
    fits = fits_in(track, rules, thread_count(None))
    found = {motif: one.occurrences for motif, one in fits.items()}
    if examples.named or len(examples.ignored):
        rules, found, table = corrected_matches(track, rules, fits, table, examples, ignore_amplitude)
        rules, length = with_variants(track, rules, found), None
    rows = tabulated(curves, track, rules, found)
    table.insert(2, "n_occurrences", rows.motif.value_counts().reindex(table.motif, fill_value=0).to_numpy())
    if length is None:
        table["length"] = table.motif.map(usual_lengths(curves, rows)).fillna(table.length).astype(int)
    table["n_variants"] = rules.variant_counts()
    table["name"] = table.pop("name") if "name" in table else np.nan
    return Motifs(curves, length, table, rows, ignore_amplitude=ignore_amplitude, _rules=rules, _known=known)


def save_motifs(lists: Sequence[Motifs], path: AnyPath) -> None:
    """Several lists of motifs in the same curves."""
    save_lists([vars(found) for found in lists], path)


def load_motifs(path: AnyPath) -> list[Motifs]:
    return [Motifs(**fields) for fields in load_lists(path)]
