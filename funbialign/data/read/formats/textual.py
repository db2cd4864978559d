"""JSON, and the ARFF and .ts files of the UCR and UEA archives."""

import json
import re
from functools import partial
from io import StringIO
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from funbialign.core.errors import InputError
from funbialign.data.read.cells import is_value
from funbialign.data.read.formats.variables import Content, content_among, content_of, draft_of_list
from funbialign.data.read.limits import check_bytes
from funbialign.data.read.names import is_time_name
from funbialign.options import ReadOptions

# From 1973 to 2286.
EPOCH_MILLISECONDS = (1e11, 1e13)
ATTRIBUTE = re.compile(r"""(?im)^\s*@attribute\s+('[^']*'|"[^"]*"|\S+)\s+(\w*)""")


def read_json(path: Path, options: ReadOptions) -> Content:
    text = _text_of(path, options)
    try:
        saved = json.loads(text)
    except json.JSONDecodeError:  # JSON Lines has a record per line
        saved = [json.loads(line) for line in text.splitlines() if line.strip()]
    found = _from_json(saved)
    if isinstance(found, pd.DataFrame):
        timed = [name for name in found if is_time_name(name) or name == "index"]
        found = found.assign(**{name: _dated(pd.Index(found[name])) for name in timed})
    if isinstance(found, dict) and any(isinstance(part, dict | pd.DataFrame) for part in found.values()):
        return content_among(found, options)
    return content_among({"value": found}, options)


def _from_json(node: Any) -> Any:
    """Records and columns of one length become tables, and lists of numbers arrays."""
    if not isinstance(node, dict | list):
        return None
    parts = list(node.values() if isinstance(node, dict) else node)
    if isinstance(node, dict) and {"columns", "data"} <= node.keys() <= {"columns", "data", "index"}:
        return pd.DataFrame(**node).pipe(lambda table: table.reset_index() if "index" in node else table)
    if isinstance(node, dict) and node.keys() == {"schema", "data"}:  # both as pandas writes them
        return _from_json(node["data"])
    if parts and all(map(_is_record, parts)):
        if isinstance(node, list):
            return pd.json_normalize(node)
        table = pd.DataFrame(node)
        table = table if len(table) > table.shape[1] else table.T.infer_objects()
        return table.set_axis(_dated(table.index))
    if isinstance(node, dict) and len(parts) > 2 and all(isinstance(part, Real | None) for part in parts):
        times = _dated(pd.Index(node))  # a Series, or mere settings
        return pd.DataFrame({"time": times, "value": parts}) if all(map(is_value, node)) else None
    if isinstance(node, dict):
        columns = {name: part for name, part in node.items() if isinstance(part, list) and part}
        has_text = any(isinstance(part[0], str) for part in columns.values())
        if has_text and len(set(map(len, columns.values()))) == 1:
            return pd.DataFrame(columns)
        return {name: _from_json(part) for name, part in node.items()}
    try:
        return np.array(node, float)
    except (TypeError, ValueError):
        is_table = all(isinstance(part, list) for part in parts) and len(set(map(len, parts))) == 1
        return pd.DataFrame(node) if is_table else [_from_json(part) for part in node]


def _is_record(node: Any) -> bool:
    return isinstance(node, dict) and not any(isinstance(part, list) for part in node.values())


def _dated(times: pd.Index) -> pd.Index:
    """pandas and JavaScript write dates as milliseconds since 1970, and others have no such large times."""
    numbers = pd.to_numeric(times, errors="coerce") if times.dtype.kind in "iO" else pd.Index([np.nan])
    is_dated = not numbers.hasnans and EPOCH_MILLISECONDS[0] < abs(numbers).max() < EPOCH_MILLISECONDS[1]
    return pd.to_datetime(numbers, unit="ms").rename(times.name) if is_dated else times


def read_arff(path: Path, options: ReadOptions) -> Content:
    header, body = _header_and_body(path, options)
    body = re.sub(r"(?m)^\s*%.*", "", body)
    if re.search(r"(?m)^\s*\{", body):
        raise InputError("its rows are in ARFF's sparse form. Save it in the full form, or as CSV.")
    cells = pd.read_csv(
        StringIO(body),
        sep="," if "," in body else "\t",
        quotechar='"' if '"' in body else "'",
        header=None,
        dtype=str,
        na_values="?",
        skipinitialspace=True,
    )
    attributes = [(name.strip("'\""), kind.lower()) for name, kind in ATTRIBUTE.findall(header)]
    if attributes[0][1] == "relational":  # an instance of the UEA archive, with a row per channel
        return partial(draft_of_list, dict(enumerate(_instance(cell.split("\\n")) for cell in cells[0])))
    table = cells.set_axis([name for name, _ in attributes], axis=1)
    table = table.astype({name: float for name, kind in attributes if kind in ("numeric", "real", "integer")})
    points = table.filter(regex=r"^att\d+$")
    if points.shape[1] >= max(table.shape[1] - 1, 2):  # an instance of the UCR archive, and its class
        return partial(draft_of_list, dict(enumerate(points.to_numpy(float))))
    return content_of(table, options)


def read_ts(path: Path, options: ReadOptions) -> Content:
    """A line per curve, with colons between its channels and before any class."""
    header, body = _header_and_body(path, options)
    if re.search(r"(?im)^@timestamps\s+true", header):
        raise InputError("its values have time stamps. Open it with sktime or aeon, and pass them in Python.")
    stop = -1 if re.search(r"(?im)^@(class|target)label\s+true", header) else None
    curves = [_instance(line.rstrip(": ").split(":")[:stop]) for line in body.splitlines() if line.strip()]
    return partial(draft_of_list, dict(enumerate(one if one.shape[1] > 1 else one[0] for one in curves)))


def _text_of(path: Path, options: ReadOptions) -> str:
    check_bytes(path.stat().st_size)
    return path.read_text(encoding=options.encoding or "utf-8-sig")


def _header_and_body(path: Path, options: ReadOptions) -> list[str]:
    return re.split(r"(?im)^\s*@data\b", _text_of(path, options), maxsplit=1)


def _instance(channels: list[str]) -> pd.DataFrame:
    return pd.DataFrame([np.array(re.split("[,\t]", one.replace("?", "nan")), float) for one in channels]).T
