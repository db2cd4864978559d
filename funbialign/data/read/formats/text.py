"""Delimited text: decoding it, and splitting it into lines and cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from funbialign.core.errors import InputError
from funbialign.core.remedies import trying
from funbialign.data.read.cells import is_missing, is_value
from funbialign.options import ReadOptions

# The line in the file, and its cells without surrounding spaces.
Row = tuple[int, list[str]]
ENCODINGS = ["utf_8", "cp1252", "utf_16", "utf_16_le", "utf_16_be", "utf_32"]
DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}
SAMPLE_LINES = 24
MOST_LINES_PER_ROW = 20
# Text that is no table: its mark near the top, and its format.
OTHER_TEXTS = {
    r"(?im)^@(relation|problemname|data)\b": "a .tsf file, or an .arff or .ts file under another suffix",
    r"\A100,NEM1[23],": "in the NEM12 or NEM13 format of electricity meters",
    r"(?i)\A\s*<(!doctype html|html|\?xml)": "a web page or XML",
    r'\A\s*(\{\s*"|\[\s*[{\[])': "JSON under another suffix than .json",
    r"\Aversion https://git-lfs": "a pointer to a file in Git LFS",
    "\0": "in a binary format that funbialign does not read",
}


class Lines(NamedTuple):
    """The `text` of each line that is not blank, with its line break, and its number in the file."""

    text: pa.Array
    numbers: np.ndarray
    delimiter: str

    def only(self, rows: np.ndarray) -> "Lines":
        return self if rows.all() else Lines(self.text.filter(rows), self.numbers[rows], self.delimiter)

    def cells(self, place: int) -> list[str]:
        return split(self.line(place), self.delimiter)

    def initials(self) -> np.ndarray:
        """The first byte of each line."""
        bounds, data = memory_of(self.text)
        return np.frombuffer(data, np.uint8)[bounds[:-1]]

    def line(self, place: int) -> str:
        return self.text[int(place)].as_py()[:-1]


def memory_of(text: pa.Array) -> tuple[np.ndarray, pa.Buffer]:
    """Where each line begins and the last ends, and the bytes in which they do."""
    _, bounds, data = text.buffers()
    return np.frombuffer(bounds, np.int64)[text.offset : text.offset + len(text) + 1], data


def decoded(data: bytes, encoding: str | None) -> tuple[str, str]:
    """The text and its encoding."""
    if not encoding and (not data.isascii() or b"\0" in data):
        from charset_normalizer import from_bytes

        match = from_bytes(data, cp_isolation=ENCODINGS, threshold=0.6, preemptive_behaviour=False).best()
        encoding = match.encoding.replace("_", "-") if match else "cp1252"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        raise InputError(
            f"it is not text in {encoding}. Give its encoding or, if its format is binary, save it as CSV."
        ) from None
    except LookupError:
        raise InputError(f"there is no encoding {encoding!r}. Use a name such as utf-8 or cp1250.") from None
    text = (re.sub(r"\r+\n?", "\n", text) if "\r" in text else text).replace("\ufeff", "").rstrip("\x1a\0")
    for mark, name in OTHER_TEXTS.items():
        if re.search(mark, text[:2000]):
            raise InputError(f"it is {name}, and no table. Save its curves as CSV, or pass them in Python.")
    return text, encoding or "utf-8"


def lines_of(text: str, options: ReadOptions) -> Lines:
    data = (text if text.endswith("\n") else text + "\n").encode()
    bounds = np.append(0, np.flatnonzero(np.frombuffer(data, np.uint8) == ord("\n")) + 1)
    lines = pa.LargeStringArray.from_buffers(len(bounds) - 1, pa.py_buffer(bounds), pa.py_buffer(data))
    numbers = np.arange(1, len(lines) + 1)
    declared = re.match(r'"?sep=(.)"?\n', text)  # Excel's way to name the delimiter
    is_kept = (np.diff(bounds) > 1) & ~options.is_skipped(numbers)
    is_kept[0] &= not declared
    found = Lines(lines, numbers, "").only(is_kept)
    found = _with_whole_cells(found) if '"' in text else found
    delimiter = options.delimiter or (declared[1] if declared else _delimiter(found, options.decimal))
    delimiter = DELIMITER_NAMES.get(delimiter, delimiter)
    if len(delimiter.encode()) != 1 or delimiter in '"\n':
        raise InputError(f"delimiter must be one character, tab or space, not {delimiter!r}.")
    return found._replace(delimiter=delimiter)


def rows_of(lines: Lines) -> Iterator[Row]:
    return ((int(line), lines.cells(place)) for place, line in enumerate(lines.numbers))


def split(line: str, delimiter: str) -> list[str]:
    line = " ".join(line.split()).removesuffix(" |") if delimiter == " " else line
    if '"' in line:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split(delimiter)
    return [cell[1:-1] if cell[:1] == cell[-1:] == "'" else cell for cell in map(str.strip, cells)]


def is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "//")) and not is_missing(
        re.split("[,;\t]", line)[0].strip() or "#"
    )


def sample_places(count: int) -> list[int]:
    """Evenly spread, apart from the top, which may hold anything."""
    first = count // 4
    return sorted(
        {first + (count - 1 - first) * step // (SAMPLE_LINES - 1) for step in range(SAMPLE_LINES)}
        if count
        else ()
    )


def _with_whole_cells(lines: Lines) -> Lines:
    """A cell in quotation marks may run over several lines, which then count as its first."""
    odd = np.flatnonzero(pc.count_substring(lines.text, '"').to_numpy() % 2).tolist()
    if not odd:
        return lines
    text, is_kept = lines.text.to_pylist(), np.ones(len(lines.text), bool)
    for first, last in zip(odd, [*odd[1:], np.inf], strict=True):
        if (
            is_kept[first]
            and re.search(r'(^|[,;\t|])"([^"]|"")*$', text[first])
            and not is_comment(text[first])
        ):
            if last - first > MOST_LINES_PER_ROW:
                raise InputError(
                    f"in line {lines.numbers[first]}, a quotation mark is never closed. Correct that line.",
                    [trying("without that line", skip=[str(lines.numbers[first])])],
                )
            text[first] = "".join(text[first : last + 1])[:-1].replace("\n", " ") + "\n"
            is_kept[first + 1 : last + 1] = False
    return lines._replace(text=pa.array(text, lines.text.type)).only(is_kept)


def _delimiter(lines: Lines, decimal: str | None) -> str:
    """The first that splits most lines of data."""
    sample = [line for line in map(lines.line, sample_places(len(lines.text))) if not is_comment(line)]
    top = [lines.line(place) for place in range(min(len(lines.text), SAMPLE_LINES))]
    sample = [line for line in sample if any(map(is_value, re.split(r"[\s,;|\"']+", line)))] or sample
    marks = [mark for mark in "\t;|, " if mark in "".join(sample)]
    widths = {mark: [len(split(line, mark)) for line in sample] for mark in marks}
    splitting = [mark for mark, own in widths.items() if 2 * sum(width > 1 for width in own) > len(own)]
    splitting = splitting or [","] * any("," in line for line in top + sample if is_value(line))
    if splitting[:1] == [","] and _are_commas_decimal(top, sample, decimal):
        splitting = [*splitting[1:], ";"]
    if splitting == [" "] and all(re.fullmatch(r"\s*\S+ (\d+:\S+|\d{3}\S*)\s*", line) for line in sample):
        return " " if len(split(top[0], " ")) > 1 else ","  # a date and its hour, or thousands
    return [*splitting, ","][0]


def _are_commas_decimal(top: Sequence[str], sample: Sequence[str], decimal: str | None) -> bool:
    """Lines such as "1,5" may hold one number or two. A row of names would have the comma too."""
    token = r"[-+]?\d+(,\d+([eE][-+]?\d+)?)?|[^,]*"
    if not all(re.fullmatch(token, cell) for line in sample for cell in line.split()):
        return False
    top = [line for line in top if not is_comment(line)]
    names = [line for line in top if not is_value(line.strip()) and not is_missing(line.strip())][-1:]
    if top[:1] == [",0"]:  # as pandas heads a Series
        return False
    if decimal or names:
        return decimal == "," if decimal else "," not in names[0] and _is_as_wide(names[0], sample)
    example = next(line for line in [*sample, *top] if "," in line)
    raise InputError(
        f"the line {example!r} may hold one number or two. Say which is the decimal mark.",
        [trying("one number", decimal=","), trying("two numbers", decimal=".")],
    )


def _is_as_wide(names: str, sample: Sequence[str]) -> bool:
    width = Counter(len(line.split()) for line in sample).most_common(1)[0][0]
    return width == 1 or len(split(names, " ")) == width
