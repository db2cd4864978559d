"""methods.md: a paragraph that says what was done, for a paper."""

import platform
from collections.abc import Iterable, Iterator
from importlib.metadata import version
from pathlib import Path

from funbialign import __version__
from funbialign.api.motifs import Motifs
from funbialign.core.curves import Curves
from funbialign.core.errors import counted
from funbialign.core.files import markdown_text
from funbialign.core.tables import Kind, names_of, titles_of
from funbialign.report.origin import Origin, Searches
from funbialign.report.summary import are_worth_showing
from funbialign.statistics.design import Design

PAPER = (
    "Di Iorio, J., Cremona, M. A. and Chiaromonte, F. (2025). funBIalign: a hierachical algorithm for "
    "functional motif discovery based on mean squared residue scores. *Statistics and Computing*. "
    "doi:10.1007/s11222-024-10537-y"
)
METHOD = "funBIalign (Di Iorio, Cremona and Chiaromonte, 2025)"
FAOSTAT_DOMAINS = {
    "ConsumerPriceIndices": "Consumer Price Indices",
    "Environment_Temperature": "Temperature change on land",
}
PACKAGES = {"numpy": "NumPy", "scipy": "SciPy", "pandas": "pandas", "numba": "Numba"}


def methods_of(searches: Searches, design: Design | None, origin: Origin) -> str:
    curves = searches[0][1].curves
    sentences = [*_on_curves(curves, origin), *_on_search(searches, origin)]
    sentences += _on_planting(searches[0][1])
    sentences += _on_groups(design, len(searches[0][1].motifs)) if design else []
    if settings := "; ".join(f"{name} = {value}" for name, value in origin.settings.items()):
        sentences.append(f"The settings were: {settings}.")
    packages = ", ".join(f"{name} {version(package)}" for package, name in PACKAGES.items())
    sentences.append(
        f"We used funbialign {__version__}, with Python {platform.python_version()}, {packages}."
    )
    references = [PAPER, *(markdown_text(one) for one in _faostat(origin))]
    parts = ["# Methods", markdown_text(" ".join(dict.fromkeys(sentences))), "## References", *references]
    return "\n\n".join(parts) + "\n"


def _on_curves(curves: Curves, origin: Origin) -> Iterator[str]:
    source = " from FAOSTAT (FAO)" if list(_faostat(origin)) else ""
    yield f"We analysed the data set {origin.title}{source}: {curves.describe()}."
    if origin.reading and origin.reading["account"]:
        yield f"Reading it had these effects: {'; '.join(origin.reading['account'])}."
    for name, arguments in curves.preparation:
        given = ", ".join(
            f"{key} {value:.4g}" for key, value in arguments.items() if isinstance(value, int | float)
        )
        given = f" ({given})" if given else ""
        if name == "remove":
            yield f"The {' and the '.join(arguments['parts'])} of each curve was subtracted by STL{given}."
        else:
            yield f"The curves were {name}ed by the method {arguments['method']}{given}."


def _on_search(searches: Searches, origin: Origin) -> Iterator[str]:
    """Each thing is said once, however many settings there are."""
    lists, results = [short for _, short in searches], [result for result, _ in searches if result]
    short, examples = lists[0], origin.examples
    each = " for each setting" if len(lists) > 1 else ""
    if results:
        lengths = " or ".join(dict.fromkeys(str(one.length) for one in results))
        fewest = " or ".join(dict.fromkeys(str(one.min_occurrences) for one in results))
        yield (
            f"We searched for motifs of {lengths} points with at least {fewest} occurrences by {METHOD}, "
            f"which gave {_range_of(len(one.motifs) for one in results)}{each}."
        )
    elif short.kind is Kind.MATCHED:
        known = short.motifs[are_worth_showing(short.motifs)]
        yield (
            f"We looked for {counted(len(known), 'known motif')} with a program that extends {METHOD}, and "
            f"found {counted(known.n_occurrences.sum(), 'occurrence')}. These were not tested against chance."
        )
        if guesses := len(short.motifs) - len(known):
            yield f"This leaves out {counted(guesses, 'shape')} that chance could explain where first found."
    else:
        yield f"We searched for recurring shapes, or motifs, with a program that extends {METHOD}."
    marks = [f"{counted(len(spans), 'example')} of {name}" for name, spans in examples.named.items()]
    if len(examples.ignored):
        marks.append(f"{counted(len(examples.ignored), 'span')} to ignore")
    if marks or (names_of(short) and short.kind is not Kind.MATCHED):
        given = ", ".join(marks) or "examples of each kind of event"
        yield f"We marked {given}, from which the program learned which similar stretches to take."
    if short.kind is not Kind.MATCHED:
        sizes = _range_of(len(one.motifs) for one in lists)
        real = _range_of(sum(one.motifs.get("beyond_chance", [])) for one in lists)
        yield (
            f"{'A separate search at the same length' if results else 'The search'} listed {sizes} "
            f"motif{'' if sizes == '1' else 's'}{each}, of which {real} had more evidence than a model of "
            "the curves' noise explains."
        )
    if "p_value" in short.motifs and short.motifs.p_value.notna().any():
        yield "Family-wise p-values came from repeating the search on surrogate curves."


def _range_of(counts: Iterable[int]) -> str:
    ordered = sorted(counts)
    return " to ".join(dict.fromkeys(f"{count:,}" for count in (ordered[0], ordered[-1])))


def _on_planting(found: Motifs) -> Iterator[str]:
    table, names = found.recovery().dropna(subset="recall"), names_of(found)
    table = table[table.motif.isin(found.motifs.motif[are_worth_showing(found.motifs)])]
    ranges = []
    for motif, own in table.groupby("motif").recall:
        spread = f" ({own.min():.0%} to {own.max():.0%})" if own.nunique() > 1 else ""
        ranges.append(f"{own.median():.0%}{spread} for {names.get(motif, titles_of(found)[motif].lower())}")
    if ranges:
        yield (
            "To measure how well each curve could show a motif, we subtracted its occurrences, planted "
            "copies of their mean shape, and looked for those. The median share that was recovered in a "
            f"curve was {'; '.join(ranges)}."
        )


def _on_groups(design: Design, n_motifs: int) -> Iterator[str]:
    tested = f"a linear trend with {design.by}" if design.is_trend else f"differences by {design.by}"
    subjects = design.table.subject[design.is_usable].nunique()
    how = f" {'within' if design.is_within else 'between'} {subjects} subjects"
    how += f", adjusted for {' and '.join(design.covariates)}" if design.covariates else ""
    yield (
        f"Each motif's rate per observed time, median amplitude, median duration and shares of variants were "
        f"tested for {tested}{how}. We used a linear model with robust variances, in which rates were "
        "weighted by their observed time and by how much subjects vary. Each p-value is the larger of "
        "that from the model and that from a permutation test."
    )
    yield (
        "Each sample's observed time was multiplied by the share of planted events that it recovered, and "
        "its amplitude and duration were divided by their bias in those. No p-value was given where a group "
        "could not show a motif, or where the planted events differed as the real ones did."
    )
    if n_motifs > 1:
        yield "For each measure, p-values were adjusted for the number of motifs by Holm's method."
    yield from design.exclusions


def _faostat(origin: Origin) -> Iterator[str]:
    if origin.reading and origin.reading.get("layout") == "FAOSTAT":
        file = Path(next(iter(origin.checksums), "")).name
        domain = next((name for start, name in FAOSTAT_DOMAINS.items() if file.startswith(start)), file)
        accessed = f" Accessed on {origin.downloaded[:10]}." if origin.downloaded else ""
        yield f"FAO. FAOSTAT: {domain}.{accessed} https://www.fao.org/faostat/en/#data. Licence: CC-BY-4.0."
