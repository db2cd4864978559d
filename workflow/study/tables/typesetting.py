"""A table for reading, as Markdown or LaTeX."""

from typing import Any, NamedTuple

from funbialign.core.files import markdown_text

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
    """`spans` are headings above the header, each with the number of its columns."""

    header: list[str]
    rows: list[list[Text]]
    spans: tuple[tuple[str, int], ...] = ()


def pair(row: Any) -> Text:
    return Text(f"({row.correct:g}, {row.extra:g})", bold=row.missed == 0 and row.extra == 0)


def markdown(table: Display, caption: str) -> str:
    def spell(text: str, bold: bool = False) -> str:
        return f"**{markdown_text(text)}**" if bold else markdown_text(text)

    above = [name for name, count in table.spans for _ in range(count)] or [""] * len(table.header)
    rows = [
        [spell(", ".join(filter(None, parts))) for parts in zip(above, table.header, strict=True)],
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

    spanning = [rf"\multicolumn{{{count}}}{{c}}{{{spell(name)}}}" for name, count in table.spans]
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
        *(" & ".join(row) + r" \\" for row in (spanning, list(map(spell, table.header))) if row),
        r"\midrule",
        *(" & ".join(spell(*cell) for cell in row) + r" \\" for row in table.rows),
        r"\bottomrule",
        r"\end{tabular}",
        r"\par\medskip " + spell(caption),
        r"\end{table}",
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"
