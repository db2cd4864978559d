"""report.html: every figure and table of a run in one self-contained page."""

import base64
import json
import platform
import re
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd
import yaml
from jinja2 import ChoiceLoader, Environment, FileSystemLoader, PackageLoader

from funbialign.data.download import record_path
from funbialign.files import sha256
from study import archive
from study.catalogue import CASE_STUDIES, COMPARISONS, EXTENSION, METHOD, SIMULATIONS, Item
from study.plan import Plan
from study.scores import read_scores
from study.settings import WORKFLOW
from study.tables import KINDS

PACKAGES = (
    "funbialign",
    "numpy",
    "scipy",
    "pandas",
    "numba",
    "statsmodels",
    "stumpy",
    "matplotlib",
    "snakemake",
)
PAPER_ITEMS = [f"figure_{n}" for n in (*range(1, 7), *(f"S{n}" for n in range(1, 25)))]
PAPER_ITEMS += ["table_1", "table_2", "table_S1"]


def render_overview(plan: Plan, built: set[str]) -> str:
    """`built` holds the files that this run brought up to date; nothing else is shown."""
    items = sorted([*plan.tables.values(), *plan.figures.values()], key=_reading_order)
    sections = {
        section: [_entry(plan, item, built) for item in items if item.section == section]
        for section in (METHOD, SIMULATIONS, COMPARISONS, CASE_STUDIES, EXTENSION)
    }
    loader = ChoiceLoader([FileSystemLoader(WORKFLOW / "report"), PackageLoader("funbialign.report")])
    return (
        Environment(loader=loader, autoescape=True)
        .get_template("report.html")
        .render(
            sections={name: entries for name, entries in sections.items() if entries},
            datasets={name: _dataset(plan, name, built) for name in plan.settings["datasets"]},
            outside=[_title(name) for name in PAPER_ITEMS if name not in plan.figures | plan.tables],
            reproduction=pd.read_csv(f"{plan.root}/reproduction.csv") if plan.is_published else None,
            never_archived=archive.NEVER_ARCHIVED,
            settings=yaml.safe_dump(
                plan.settings, sort_keys=False, default_flow_style=None, allow_unicode=True
            ),
            versions={"Python": platform.python_version()} | {name: version(name) for name in PACKAGES},
            inputs=_inputs(plan),
        )
    )


def _reading_order(item: Item) -> tuple[bool, bool, int]:
    number = re.match(r"[a-z]+_(S?)(\d+)", item.name)
    return item.name.startswith("figure"), not number or bool(number[1]), int(number[2]) if number else 99


def _title(name: str) -> str:
    kind, _, rest = name.replace("_", " ").partition(" ")
    return f"{kind.title()} {rest}" if re.match(r"S?\d", rest) else kind.title()


def _entry(plan: Plan, item: Item, built: set[str]) -> dict[str, Any]:
    entry: dict[str, Any] = {"name": item.name, "title": _title(item.name), "caption": item.caption}
    if plan.table_file(item.name) in built:
        entry["table"] = KINDS[item.kind].display(read_scores(plan.table_file(item.name)))
    elif plan.figure_file(item.name) in built:
        entry["image"] = _embedded(Path(plan.figure_file(item.name)))
    return entry


def _dataset(plan: Plan, name: str, built: set[str]) -> dict[str, Any] | None:
    page = Path(plan.dataset_page(name))
    return {"image": _embedded(page.with_name("shortlist.png"))} if page.as_posix() in built else None


def _embedded(picture: Path) -> str:
    return "data:image/png;base64," + base64.b64encode(picture.read_bytes()).decode()


def _inputs(plan: Plan) -> list[tuple[str, str, str]]:
    """Each input file at hand, with its checksum and the date of its download."""
    files = [file for name in plan.settings["datasets"] for file in plan.dataset_file(name)]
    files += [f"resources/{path}" for path in archive.checksums()] * plan.is_published
    rows = []
    for path in filter(Path.exists, map(Path, dict.fromkeys(files))):
        record = json.loads(record_path(path).read_text()) if record_path(path).exists() else {}
        checksum = sha256(path)
        rows.append((str(path), checksum, record["date"] if record.get("sha256") == checksum else ""))
    return rows
