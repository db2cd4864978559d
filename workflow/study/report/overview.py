"""report.html: every figure and table of a run in one self-contained page."""

import re
from importlib import import_module
from typing import Any

import pandas as pd

from study.experiments.scores import read_scores
from study.items import Item, Section, items_in
from study.paths import Study
from study.published.archive import NEVER_ARCHIVED
from study.report.pages import embedded, render
from study.settings.datasets import source_of

PAPER_FIGURES = [*(f"figure_{n}" for n in range(1, 7)), *(f"figure_S{n}" for n in range(1, 25))]
PAPER_ITEMS = [*PAPER_FIGURES, "table_1", "table_2", "table_S1"]
OUR_TITLES = {
    "figure_probkma": "funBIalign beside probKMA",
    "figure_scrimp": "funBIalign beside SCRIMP-MP",
    "figure_shortlist": "accuracy of the shortlist",
    "table_shortlist": "accuracy of the shortlist",
}


def render_overview(study: Study, built: list[str], only_grid: bool = False) -> str:
    """`built` holds the files that this run brought up to date; nothing else is shown."""
    items = items_in("study.tables", study) | items_in("study.figures", study)
    in_order = sorted(items.values(), key=_reading_order)
    sections = {
        section.value: [_entry(study, item, built) for item in in_order if item.section is section]
        for section in ((Section.METHOD, Section.SIMULATIONS) if only_grid else Section)
    }
    return render(
        "report.html",
        built,
        {"simulation": study.settings["simulation"]} if only_grid else study.settings,
        sections={name: entries for name, entries in sections.items() if entries},
        datasets={} if only_grid else {name: _dataset(study, name, built) for name in study.datasets},
        outside=[] if only_grid else [_title(name) for name in PAPER_ITEMS if name not in items],
        reproduction=pd.read_csv(f"{study.root}/reproduction.csv") if study.is_published else None,
        never_archived=NEVER_ARCHIVED,
        root=study.root,
    )


def _reading_order(item: Item) -> tuple[bool, int, str]:
    """Tables before figures. Of each, the paper's come first, then ours."""
    name = item.name.partition("_occurrences")[0]
    return name.startswith("figure"), [*PAPER_ITEMS, name].index(name), item.name


def _title(name: str) -> str:
    kind, _, rest = name.replace("_", " ").partition(" ")
    return (
        f"{kind.title()} {rest}"
        if re.match(r"S?\d", rest)
        else f"{kind.title()}: {OUR_TITLES.get(name, rest)}"
    )


def _entry(study: Study, item: Item, built: list[str]) -> dict[str, Any]:
    entry: dict[str, Any] = {"name": item.name, "title": _title(item.name), "caption": item.caption}
    if study.table_file(item.name) in built:
        entry["table"] = import_module(item.module).display(read_scores(study.table_file(item.name)))
    elif study.figure_file(item.name) in built:
        entry["image"] = embedded(study.figure_file(item.name))
    return entry


def _dataset(study: Study, name: str, built: list[str]) -> dict[str, Any]:
    stem = "rankings" if study.datasets[name].get("length") else "shortlist"
    if (picture := study.dataset_file(name, stem + study.looks.web_suffix)) in built:
        return {"image": embedded(picture), "is_papers": stem == "rankings"}
    source = source_of(study.datasets[name])
    return {"missing_file": None if source.url else source.path}
