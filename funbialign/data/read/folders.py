"""Which files a path, a folder or a pattern stands for."""

import glob
import re
from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from funbialign.core.files import AnyPath
from funbialign.data.read.names import natural_order

# In a folder, these are not data.
BYSTANDER = re.compile(
    r"[.~].*|(readme|licen[sc]e|changelog)\b.*|.*\.(md|pdf|png|jpe?g|html?|docx?|py|r|m|ipynb|ya?ml|ini|db)"
)
# These are data only if there is nothing else.
SAMPLE_SHEET = re.compile(
    r"(samples|sample.?sheet|participants|metadata|examples-[0-9a-f]{8}( ?\(\d+\))?)\.\w+"
)
SIDECAR = re.compile(r".*\.json")


def files_of(path: AnyPath | Sequence[AnyPath]) -> list[Path]:
    """The files that exist now, in natural order. A WFDB record is its header and its files of values."""
    if not isinstance(path, str | PathLike):
        return [file for one in path for file in files_of(one) or ([Path(one)] if len(path) > 1 else [])]
    given = Path(path)
    if given.is_file():
        return _record_of(given)
    if given.is_dir():
        found = data_files(list(filter(Path.is_file, given.iterdir())))
    else:
        matching = map(Path, glob.glob(str(given), recursive=True))  # noqa: PTH207, may be absolute
        found = _preferably_without(SAMPLE_SHEET, sorted(filter(Path.is_file, matching), key=natural_order))
    return list(dict.fromkeys(part for file in found for part in _record_of(file)))


def data_files(files: list[Path]) -> list[Path]:
    """Of all in a folder. Beside WFDB headers, other files are their values, annotations or lists."""
    files = sorted((file for file in files if not BYSTANDER.fullmatch(file.name.lower())), key=natural_order)
    headers = [file for file in files if file.suffix == ".hea"]
    return headers or _preferably_without(SIDECAR, _preferably_without(SAMPLE_SHEET, files))


def sources_among(files: list[Path]) -> list[Path]:
    """The files to open. A WFDB record's values are read through its header."""
    parts = {part for file in files if file.suffix == ".hea" for part in _record_of(file)[1:]}
    return list(dict.fromkeys(file for file in files if file not in parts))


def without_sheet(paths: Sequence[AnyPath], sheet: AnyPath | None) -> Sequence[AnyPath]:
    """The paths as they are or, if the sample sheet is among their files, the other files."""
    files = files_of(paths)
    others = [file for file in files if not sheet or file.resolve() != Path(sheet).expanduser().resolve()]
    return others if 0 < len(others) < len(files) else paths


def _preferably_without(names: re.Pattern[str], files: list[Path]) -> list[Path]:
    return [file for file in files if not names.fullmatch(file.name.lower())] or files


def _record_of(file: Path) -> list[Path]:
    """The file; or, if it is part of a WFDB record, the header and all files that this names."""
    header = file.with_suffix(".hea")
    if not header.is_file():
        return [file]
    lines = header.read_text(encoding="latin-1").splitlines()
    lines = [line for line in lines if line.strip() and not line.lstrip().startswith("#")]
    named = dict.fromkeys(line.split()[0] for line in lines if re.match(r"[\w-]+\.\w+\s", line))
    record = [header, *filter(Path.is_file, (header.parent / name for name in named))]
    if lines and "/" in lines[0].split()[0]:  # each further line names a segment, which is a record itself
        segments = [
            header.with_name(f"{line.split()[0]}.hea") for line in lines[1:] if re.match(r"[\w-]+\s", line)
        ]
        record += [part for one in segments if one != header and one.is_file() for part in _record_of(one)]
    return record if file in record else [file]
