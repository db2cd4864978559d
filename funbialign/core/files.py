"""Writing files safely, and the versioned archive in which curves, forests and motifs are stored."""

import hashlib
import json
import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from funbialign.core.errors import InputError

AnyPath = str | PathLike[str]
ARCHIVE_VERSION = 1
PARTIAL = ".partial-"  # begins the name of whatever is still being written


@contextmanager
def atomic(path: AnyPath) -> Iterator[Path]:
    """Yield a temporary path that replaces `path` only if the block succeeds."""
    target = Path(path)
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f"{PARTIAL}{secrets.token_hex(4)}{target.suffix}")
    try:
        yield partial
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def write_text(text: str, path: AnyPath) -> None:
    with atomic(path) as partial:
        partial.write_text(text, encoding="utf-8", newline="")


def write_csv(table: pd.DataFrame, path: AnyPath) -> None:
    """Write a table so that a spreadsheet shows its text as text."""
    safe = table.copy()
    for name, column in table.items():
        if pd.api.types.is_object_dtype(column) or pd.api.types.is_string_dtype(column):
            safe[name] = column.map(_without_formula)
    text = safe.rename(columns=_without_formula).to_csv(index=False, lineterminator="\n")
    # Excel reads UTF-8 only after a byte-order mark.
    write_text(text if text.isascii() else "\ufeff" + text, path)


def _without_formula(cell: object) -> object:
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if is_formula else cell


def markdown_text(text: str) -> str:
    """Text that Markdown shows as it is."""
    return re.sub(r"([\\`*|<>\[\]$&]|(?<!\w)_|_(?!\w))", r"\\\1", " ".join(text.split()))


def sha256(path: AnyPath) -> str:
    with Path(path).open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def save_archive(path: AnyPath, kind: str, header: dict[str, Any], arrays: dict[str, Any]) -> None:
    """Store arrays as .npz, beside a JSON header that names the kind and the format version."""
    text = json.dumps({"kind": kind, "version": ARCHIVE_VERSION, **header})
    with atomic(path) as partial, partial.open("wb") as stream:
        np.savez(stream, header=np.array(text), **arrays)


def load_archive(
    path: AnyPath, kind: str, newest: int = ARCHIVE_VERSION
) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    try:
        with Path(path).open("rb") as stream:
            arrays = dict(np.load(stream, allow_pickle=False))
        header = json.loads(str(arrays.pop("header")))
        held, version = header["kind"], int(header["version"])
    except MemoryError:
        raise
    except Exception as error:  # zipfile and NumPy raise all kinds on a damaged file
        cause = error.strerror if isinstance(error, OSError) else "it is damaged, or of another program"
        raise InputError(f"{path}: cannot be opened as saved {kind} data ({cause}). Save it again.") from None
    if held != kind:
        raise InputError(f"{path}: holds {held} data, not {kind} data. Choose another file.")
    if version > newest:
        raise InputError(f"{path}: has format version {version}. Upgrade funbialign to open it.")
    return header, arrays
