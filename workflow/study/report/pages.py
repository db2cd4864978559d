"""What the workflow's pages share: embedded pictures, and the account of how their results were made."""

import base64
from pathlib import Path
from typing import Any

import yaml
from jinja2 import Environment, FileSystemLoader

from funbialign.report.page import TEMPLATES
from study.download import download_date
from study.jobs.provenance import RESULTS, Record, read_record
from study.settings.looks import WEB_FORMATS

ENVIRONMENT = Environment(
    loader=FileSystemLoader([Path(__file__).parent / "templates", TEMPLATES]), autoescape=True
)


def render(template: str, built: list[str], settings: dict[str, Any], **content: Any) -> str:
    records = [
        record for path in built if Path(path).is_relative_to(RESULTS) and (record := read_record(path))
    ]
    return ENVIRONMENT.get_template(template).render(
        settings=yaml.safe_dump(settings, sort_keys=False, default_flow_style=None, allow_unicode=True),
        runs=_runs(records),
        versions=_versions(records),
        inputs=_inputs(records),
        **content,
    )


def embedded(picture: str) -> str:
    encoded = base64.b64encode(Path(picture).read_bytes()).decode()
    return f"data:{WEB_FORMATS[Path(picture).suffix[1:]]};base64,{encoded}"


def _runs(records: list[Record]) -> list[tuple[str, int, str]]:
    """Each state of the code that made results: how many jobs it ran, and when the last began."""
    dates: dict[str, list[str]] = {}
    for record in records:
        code = record["commit"][:12] if record["commit"] else "not in git"
        dates.setdefault(f"{code}, modified" if record["modified"] else code, []).append(record["date"])
    return sorted(((code, len(days), max(days)) for code, days in dates.items()), key=lambda run: run[2])


def _versions(records: list[Record]) -> list[str]:
    return sorted({f"{name} {number}" for record in records for name, number in record["packages"].items()})


def _inputs(records: list[Record]) -> list[tuple[str, str, str]]:
    """Each file from outside, with its checksum when it was read, and the date of its download."""
    rows = []
    for record in records:
        for file in record["watched"].get("files", ()):
            checksum = record["inputs"][file]
            rows.append((file, checksum, download_date(Path(file), checksum)))
    return list(dict.fromkeys(rows))
