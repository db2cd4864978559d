"""A table for reading, as Markdown or LaTeX."""

import re
from typing import Any, NamedTuple

PAIRS_EXPLAINED = "Cells are (correct, extra); bold means that every occurrence was found, with no extra."
LATEX_SPELLINGS = {character: "\\" + character for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
    "σ": r"$\sigma$",
}


class Text(NamedTuple):
    text: str
    bold: bool = False


class Display(NamedTuple):
    header: list[str]
    rows: list[list[Text]]


def pair(row: Any) -> Text:
    return Text(f"({row.correct:g}, {row.extra:g})", bold=row.missed == 0 and row.extra == 0)


def markdown(table: Display, caption: str) -> str:
    def spell(text: str, bold: bool = False) -> str:
        escaped = re.sub(r"([\\`*|<>\[\]$&]|(?<!\w)_|_(?!\w))", r"\\\1", " ".join(text.split()))
        return f"**{escaped}**" if bold else escaped

    rows = [
        map(spell, table.header),
        ["---"] * len(table.header),
        *([spell(*cell) for cell in row] for row in table.rows),
    ]
    return f"{spell(caption)}\n\n" + "".join(f"| {' | '.join(row)} |\n" for row in rows)


def latex(table: Display, caption: str) -> str:
    """A whole document. The table environment in it needs only booktabs."""

    def spell(text: str, bold: bool = False) -> str:
        escaped = "".join(LATEX_SPELLINGS.get(character, character) for character in text)
        escaped = escaped.replace(r"n\_min", r"$n_{\min}$")
        return rf"\textbf{{{escaped}}}" if bold else escaped

    lines = [
        r"\documentclass{article}",
        r"\usepackage{booktabs}",
        r"\usepackage[margin=15mm]{geometry}",
        r"\pagestyle{empty}",
        r"\begin{document}",
        r"\begin{table}",
        r"\centering\footnotesize",
        rf"\begin{{tabular}}{{l{'c' * (len(table.header) - 1)}}}",
        r"\toprule",
        " & ".join(map(spell, table.header)) + r" \\",
        r"\midrule",
        *(" & ".join(spell(*cell) for cell in row) + r" \\" for row in table.rows),
        r"\bottomrule",
        r"\end{tabular}",
        r"\par\medskip " + spell(caption),
        r"\end{table}",
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"
