"""report.html: every figure and table of a run in one self-contained page."""

import base64
import json
import re
from importlib import import_module
from pathlib import Path
from typing import Any

import pandas as pd
import yaml
from jinja2 import Environment, FileSystemLoader

from funbialign.data.download import record_path
from funbialign.report.page import TEMPLATES
from study.experiments.scores import read_scores
from study.items import Item, Section, items_in
from study.jobs.provenance import RESULTS, Record, read_record
from study.paths import Study
from study.published.archive import NEVER_ARCHIVED
from study.settings.datasets import source_of

PAPER_FIGURES = [*(f"figure_{n}" for n in range(1, 7)), *(f"figure_S{n}" for n in range(1, 25))]
PAPER_ITEMS = [*PAPER_FIGURES, "table_1", "table_2", "table_S1"]


def render_overview(study: Study, built: list[str]) -> str:
    """`built` holds the files that this run brought up to date; nothing else is shown."""
    items = items_in("study.tables", study) | items_in("study.figures", study)
    in_order = sorted(items.values(), key=_reading_order)
    sections = {
        section.value: [_entry(study, item, built) for item in in_order if item.section is section]
        for section in Section
    }
    records = [
        record for path in built if Path(path).is_relative_to(RESULTS) and (record := read_record(path))
    ]
    loader = FileSystemLoader([Path(__file__).with_name("templates"), TEMPLATES])
    template = Environment(loader=loader, autoescape=True).get_template("report.html")
    return template.render(
        sections={name: entries for name, entries in sections.items() if entries},
        datasets={name: _dataset(study, name, built) for name in study.datasets},
        outside=[_title(name) for name in PAPER_ITEMS if name not in items],
        reproduction=pd.read_csv(f"{study.root}/reproduction.csv") if study.is_published else None,
        never_archived=NEVER_ARCHIVED,
        settings=yaml.safe_dump(study.settings, sort_keys=False, default_flow_style=None, allow_unicode=True),
        runs=_runs(records),
        versions=_versions(records),
        inputs=_inputs(records),
    )


def _reading_order(item: Item) -> tuple[bool, int, int, str]:
    """Tables before figures. Of each, the paper's come first, then its supplement's, then ours."""
    is_figure = item.name.startswith("figure")
    numbered = re.match(r"[a-z]+_(S?)(\d+)", item.name)
    if not numbered:
        return is_figure, 2, 0, item.name
    return is_figure, 1 if numbered[1] else 0, int(numbered[2]), item.name


def _title(name: str) -> str:
    kind, _, rest = name.replace("_", " ").partition(" ")
    return f"{kind.title()} {rest}" if re.match(r"S?\d", rest) else kind.title()


def _entry(study: Study, item: Item, built: list[str]) -> dict[str, Any]:
    entry: dict[str, Any] = {"name": item.name, "title": _title(item.name), "caption": item.caption}
    if study.table_file(item.name) in built:
        entry["table"] = import_module(item.module).display(read_scores(study.table_file(item.name)))
    elif study.figure_file(item.name) in built:
        entry["image"] = _embedded(study.figure_file(item.name))
    return entry


def _dataset(study: Study, name: str, built: list[str]) -> dict[str, Any]:
    picture, source = study.dataset_file(name, "shortlist.png"), source_of(study.datasets[name])
    if picture in built:
        return {"image": _embedded(picture)}
    return {"missing_file": None if source.url else source.path}


def _embedded(picture: str) -> str:
    return "data:image/png;base64," + base64.b64encode(Path(picture).read_bytes()).decode()


def _runs(records: list[Record]) -> list[tuple[str, int, str]]:
    """Each state of the code that made results: how many jobs it ran, and when the last began."""
    dates: dict[str, list[str]] = {}
    for record in records:
        code = record["commit"][:12] if record["commit"] else "not in git"
        dates.setdefault(f"{code}, modified" if record["modified"] else code, []).append(record["date"])
    return sorted(((code, len(days), max(days)) for code, days in dates.items()), key=lambda run: run[2])


def _versions(records: list[Record]) -> list[str]:
    return list(
        dict.fromkeys(f"{name} {number}" for record in records for name, number in record["packages"].items())
    )


def _inputs(records: list[Record]) -> list[tuple[str, str, str]]:
    """Each file from outside, with its checksum when it was read, and the date of its download."""
    rows = []
    for record in records:
        for file in record["watched"].get("files", ()):
            checksum, note = record["inputs"][file], record_path(Path(file))
            download = json.loads(note.read_text(encoding="utf-8")) if note.exists() else {}
            rows.append((file, checksum, download["date"] if download.get("sha256") == checksum else ""))
    return list(dict.fromkeys(rows))
