"""Delimited text: finding its encoding and its delimiter, and splitting it into rows."""

import codecs
import csv
import io
import re
from collections import Counter
from itertools import pairwise

import numpy as np

from funbialign.core.errors import InputError
from funbialign.core.remedies import trying
from funbialign.data.read.cells import Table, is_missing, is_value
from funbialign.data.read.formats.body import Row
from funbialign.data.read.formats.header import is_comment, table_from_rows
from funbialign.options import ReadOptions

# UTF-32's mark begins with UTF-16's, so it is tried first.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}
# How much of a file shows its encoding, and its delimiter.
SAMPLE_BYTES = 2000
SAMPLE_LINES = 3000
FEWEST_DATA_LINES = 5
MOST_LINES_PER_ROW = 20
DELIMITERS = "\t;|,"
ENCODINGS = ("cp1252", "cp1250", "latin-1")
# Text that is no table: its mark near the top, and its format.
OTHER_TEXTS = {
    r"(?im)^@(relation|problemname|data)\b": "a .tsf file, or an .arff or .ts file under another suffix",
    r"\A100,NEM1[23],": "in the NEM12 or NEM13 format of electricity meters",
    r"(?i)\A\s*<(!doctype html|html)": "a web page",
    r"\A\s*<\?xml": "XML",
    r'\A\s*(\{\s*"|\[\s*[{\[])': "JSON under another suffix than .json",
    r"\Aversion https://git-lfs": "a pointer to a file in Git LFS",
}


def table_from_text(data: bytes, options: ReadOptions) -> Table:
    stop = data.find(b"\n", options.most_bytes or len(data)) + 1 or len(data)
    stop += data[stop : stop + 1] == b"\0" and stop % 2  # the second half of a line break in UTF-16
    text, delimiter, encoding = decoded_text(data[:stop], options)
    try:
        table = table_from_rows(_rows(text, delimiter), options, delimiter)
    except InputError as error:
        others = [mark for mark in DELIMITERS + " " if mark != delimiter and mark in text[-SAMPLE_BYTES:]]
        ways = [trying(delimiter={"\t": "tab", " ": "space"}.get(mark, mark)) for mark in others]
        raise InputError(error.cause, error.remedies or ways) from None
    table.origin.append(f"{encoding}, with {delimiter!r} between cells")
    named = next((name for name, mark in DELIMITER_NAMES.items() if mark == delimiter), delimiter)
    table.recipe |= {"encoding": encoding, "delimiter": named, "decimal": options.decimal or "."}
    table.is_part = stop < len(data)
    if encoding == "cp1252" and not options.encoding:
        table.notes.append("not UTF-8, so read as cp1252")
    return table


def rows_of_text(data: bytes) -> list[Row]:
    return _rows(*decoded_text(data, ReadOptions())[:2])


def decoded_text(data: bytes, options: ReadOptions) -> tuple[str, str, str]:
    """The text, its delimiter and its encoding."""
    text, encoding = _decode(data, options.encoding)
    text = re.sub(r"\r+\n?", "\n", text).replace("\ufeff", "").rstrip("\x1a\x00")
    for mark, name in OTHER_TEXTS.items():
        if re.search(mark, text[: SAMPLE_BYTES * 10]):
            raise InputError(f"it is {name}, not a table. Save its curves as CSV, or pass them in Python.")
    if re.search(r"(?m)^'[^'\n]*'([,;\t]|$)", text[:SAMPLE_BYTES]) and '"' not in text:  # single quotes
        text = re.sub(r"(?m)(?<![^,;\t\n])'([^'\n]*)'(?![^,;\t\n])", r'"\1"', text)
    if options.skip:  # so that those lines cannot mislead, or hold an open quotation mark
        lines = text.split("\n")
        is_skipped = options.is_skipped(np.arange(1, len(lines) + 1))
        text = "\n".join(
            f"#{line}" if skip and line else line for line, skip in zip(lines, is_skipped, strict=True)
        )
    declared = re.match(r'"?sep=(.)"?\n', text)  # Excel's way to name the delimiter
    if declared:
        text = text[declared.end() - 1 :]
    delimiter = options.delimiter or (declared[1] if declared else _delimiter(text, options.decimal))
    delimiter = DELIMITER_NAMES.get(delimiter, delimiter)
    if len(delimiter) != 1 or delimiter in '"\n':
        raise InputError(f"delimiter must be one character, tab or space, not {delimiter!r}.")
    return text, delimiter, encoding


def _decode(data: bytes, encoding: str | None) -> tuple[str, str]:
    marked = [name for mark, name in BYTE_ORDER_MARKS.items() if data.startswith(mark)]
    beginning = data[:SAMPLE_BYTES]
    if beginning.count(0) > len(beginning) / 3:  # UTF-16 without a mark
        marked.append("utf-16-le" if beginning[1::2].count(0) > beginning[::2].count(0) else "utf-16-be")
    detected = marked[:1] or ["utf-8", "cp1252"]
    for name in [encoding] if encoding else detected:
        try:
            text = data.decode(name)
        except UnicodeDecodeError as error:
            is_mixed = b"\0" not in data and re.search(rb"[\xc2-\xc5][\x80-\xbf]", data)
            if not encoding and name == "utf-8" and is_mixed:
                line = data.count(b"\n", 0, error.start) + 1
                raise InputError(
                    f"line {line} is not UTF-8, though other lines are. Correct it, or give the encoding.",
                    [trying(encoding=other) for other in ENCODINGS],
                ) from None
            continue
        except LookupError:
            raise InputError(f"there is no encoding {name!r}. Use a name such as utf-8 or cp1250.") from None
        if "\0" not in text.rstrip("\0"):
            return text, name
    if b"\0" in data:
        raise InputError(
            "it is not text, but in a binary format that funbialign does not read. Open it with the program "
            "that wrote it, and save it as CSV."
        )
    raise InputError(
        "it is not text in a known encoding. Give the encoding, or save it as UTF-8.",
        [trying(encoding=other) for other in ("utf-8", *ENCODINGS)],
    )


def _delimiter(text: str, decimal: str | None) -> str:
    beginning = text.split("\n", SAMPLE_LINES)[:SAMPLE_LINES]
    lines = [line for line in beginning if line.strip() and not is_comment(line)]
    if _is_column_of_decimal_commas(lines, decimal):
        return ";"
    body = lines[len(lines) // 4 :]  # past any title
    if sum(is_value(line.strip()) for line in body) >= FEWEST_DATA_LINES:  # or any long preamble
        body = [line for line in body if re.search(r"\d", line)]
    if _has_decimal_commas_between_spaces(lines, body, decimal):
        return " "
    for delimiter in DELIMITERS:
        rows = _rows("\n".join(body), delimiter, strict=False)
        if sum(len(cells) > 1 for _, cells in rows) > len(body) / 2:
            return delimiter
    widths = Counter(len(line.split()) for line in body)
    date_and_clock = all(re.fullmatch(r"\s*\S+ \d+:\S+\s*", line) for line in body)
    return " " if widths and widths.most_common(1)[0][0] > 1 and not date_and_clock else ","


def _has_decimal_commas_between_spaces(lines: list[str], body: list[str], decimal: str | None) -> bool:
    """Lines such as "7 50,13" have two cells either way, but a row of names would have the comma too."""
    if not body or not all(re.fullmatch(r"(?!.*, )[^;|\t]* [-+]?\d+(,\d+)?\s*", line) for line in body[-2:]):
        return False
    names = [re.sub(r'"[^"]*"', "name", line) for line in lines if not is_value(line.strip())][-1:]
    is_named = any("," not in line and len(line.split()) == len(body[-1].split()) for line in names)
    return decimal == "," if decimal else is_named


def _is_column_of_decimal_commas(lines: list[str], decimal: str | None) -> bool:
    """Lines such as 1,5 may hold one number or two."""
    numbers = [line.strip() for line in lines if is_value(line.strip())]
    if not any("," in line for line in numbers):
        return False
    if not all(re.fullmatch(r"[-+]?\d+(,\d+([eE][-+]?\d+)?)?", line) for line in numbers):
        return False
    words = [line for line in lines if not is_value(line.strip()) and not is_missing(line.strip())]
    if decimal or words:
        return decimal == "," if decimal else "," not in words[-1]
    raise InputError(
        f"the line {numbers[0]!r} may hold one number or two. Say which is the decimal mark.",
        [trying("one number", decimal=","), trying("two numbers", decimal=".")],
    )


def _with_fixed_widths(text: str) -> str:
    """Where columns end at fixed places, cells that are blank or run into each other are set apart."""
    lines = text.split("\n")
    endings = [tuple(cell.end() for cell in re.finditer(r"\S+", line)) for line in lines[:SAMPLE_LINES]]
    ends, count = Counter(endings).most_common(1)[0]
    if len(ends) < 3 or count < sum(map(bool, endings)) / 2:
        return text
    for place, line in enumerate(lines):
        if len(line.split()) < len(ends) and is_value(line.strip()):
            cells = [line[first:stop].strip() or "NA" for first, stop in pairwise([0, *ends])]
            # Cutting must not split a number, nor leave one out.
            if [cell for cell in cells if not is_missing(cell)] == re.findall(r"-?[\d.]+", line):
                lines[place] = " ".join(cells)
    return "\n".join(lines)


def _rows(text: str, delimiter: str, *, strict: bool = True) -> list[Row]:
    if delimiter == " ":
        text = re.sub(r"(?m)^[ \t]+|[ \t]+\|?$", "", _with_fixed_widths(text)).replace("\t", " ")
    # A comment is free text: a stray quotation mark in it must not open a cell.
    lines = (line.replace('"', "") if line[0] == "#" else line for line in io.StringIO(text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows: list[Row] = []
    start = 1
    try:
        for cells in reader:
            if strict and reader.line_num > start + MOST_LINES_PER_ROW:
                raise csv.Error("a quotation mark is never closed")
            rows.append((start, [cell.strip() for cell in cells]))
            start = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise InputError(
                f"line {start} cannot be split into cells: {error}. Correct that line.",
                [trying("without that line", skip=[str(start)])],
            ) from None
    return rows
