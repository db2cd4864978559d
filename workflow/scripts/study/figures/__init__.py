"""The kinds of figure. Each is a function from its inputs and options to a matplotlib Figure."""

from collections.abc import Callable, Sequence
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure

from funbialign.plots.style import STYLE, save_figure
from study.figures import cases, comparisons, details, method, performance

KINDS: dict[str, Callable[..., Figure]] = {
    "ideal": method.ideal_motifs,
    "steps": method.steps,
    "overview": performance.overview,
    "counts": performance.counts,
    "ranks": performance.ranks,
    "dots": performance.dots,
    "details": details.embedded_and_found,
    "probkma": comparisons.probkma,
    "scrimp": comparisons.scrimp,
    "top_k": comparisons.top_k,
    "inflation": cases.inflation,
    "temperature": cases.temperature,
    "best": cases.best,
    "shortlist": cases.shortlist,
}


def draw(kind: str, paths: Sequence[str], **arguments: Any) -> None:
    with rc_context(STYLE):
        save_figure(KINDS[kind](**arguments), *paths)
