"""The look shared by all figures, users' text in them, and saving them."""

import logging
import textwrap
import zlib
from collections.abc import Iterable
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any
from unicodedata import east_asian_width

import numpy as np
from matplotlib import rc_context
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager, get_font
from matplotlib.rcsetup import cycler
from matplotlib.text import Text

from funbialign.core.drawing import OKABE_ITO
from funbialign.core.files import AnyPath, atomic

COLOURS = (*OKABE_ITO, "#000000", "#F0E442")
COMPRESSION = 3  # of zlib; its usual 6 takes twice as long
STYLE: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 8,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "legend.fontsize": 7,
    "legend.frameon": False,
    "lines.linewidth": 1.0,
    "figure.constrained_layout.use": True,
    "savefig.dpi": 200,
    "agg.path.chunksize": 5000,  # or a long, noisy line is slow to draw, or fails
    "pdf.compression": COMPRESSION,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "ps.fonttype": 42,
    "svg.hashsalt": "funbialign",  # or each file would get ids of its own
}
FEWEST_THINNED = 2000  # points of a line
STRIP_WIDTH = 0.5  # in widths of a line
LONGEST_NAME = 24
OWN_FONT = "DejaVu Sans"
POINTS_PER_INCH = 72
METADATA: dict[str, Any] = {
    ".pdf": {"CreationDate": None, "Creator": "funbialign"},
    ".png": {"Software": "funbialign"},
    ".svg": {"Date": None},
}


def literal(text: object) -> str:
    """Text that matplotlib shows as it is, unless no installed font has its letters."""
    runs = groupby(str(text), lambda letter: bool(_font_with(letter)))
    return "".join("".join(run) if has else _stand_in("".join(run)) for has, run in runs).replace("$", r"\$")


def wrapped(text: str, letters: int, lines: int) -> str:
    """In lines as wide as so many Latin letters. A Chinese one is as wide as two."""
    width = 1 + sum(east_asian_width(letter) in "WF" for letter in text) / max(len(text), 1)
    return textwrap.fill(text, int(letters / width), max_lines=lines, placeholder="…")


def add_fonts(drawing: Artist) -> None:
    """Let each text fall back on installed fonts that have its letters."""
    for text in drawing.findobj(Text):
        if fonts := sorted(set(map(_font_with, text.get_text())) - {"", OWN_FONT}):
            text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), OWN_FONT, *fonts])))


@cache
def _font_with(letter: str) -> str:
    if letter.isascii():
        return OWN_FONT
    # The font of last resort has a box for every letter.
    fonts = [one for one in fontManager.ttflist if one.style == "normal" and "Last Resort" not in one.name]
    fonts.sort(key=lambda one: (one.name != OWN_FONT, one.weight != 400, one.name))
    return next((one.name for one in fonts if get_font(one.fname).get_char_index(ord(letter))), "")


@cache
def _stand_in(text: str) -> str:
    code = f"[#{zlib.crc32(text.encode(errors='replace')) % 0x10000:04x}]"
    logging.getLogger(__name__).warning("No installed font can show %s, so figures have %s.", text, code)
    return code


def shortened(names: Iterable[object]) -> list[str]:
    """Long names lose their middle, but no more of it than keeps them apart."""
    full = list(map(str, names))
    for kept in range(LONGEST_NAME // 2, max(map(len, full), default=0)):
        short = [name if len(name) <= 2 * kept + 1 else f"{name[:kept]}…{name[-kept:]}" for name in full]
        if len(set(short)) == len(set(full)):
            return short
    return full


def save_figure(figure: Figure, *paths: AnyPath) -> None:
    """Save to each path, atomically and without a date, so that equal figures give equal files."""
    settle(figure)
    with rc_context({"figure.constrained_layout.use": False, "figure.autolayout": False}):
        figure.set_layout_engine(None)  # with any engine, even "none", each format would be drawn twice
        for path in paths:
            suffix = Path(path).suffix
            options: Any = {"pil_kwargs": {"compress_level": COMPRESSION}} if suffix == ".png" else {}
            with atomic(path) as partial:
                figure.savefig(partial, metadata=METADATA.get(suffix), **options)


def settle(figure: Figure) -> None:
    """Lay it out, and drop the points that the width of their line would hide at any magnification."""
    add_fonts(figure)
    FigureCanvasAgg(figure)  # which measures the texts
    if figure.axes and (engine := figure.get_layout_engine()):
        engine.execute(figure)
    for line in (line for ax in figure.axes for line in ax.lines):
        points = np.asarray(line.get_xydata())
        if len(points) > FEWEST_THINNED and line.get_marker() == "None":
            width = STRIP_WIDTH * line.get_linewidth() * figure.dpi / POINTS_PER_INCH
            strips = np.floor(line.get_transform().transform(points)[:, 0] / width)
            line.set_data(*points[_are_outermost(strips, points[:, 1])].T)


def _are_outermost(strips: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The lowest and the highest point of a line in each strip, and those beside a gap or a leap."""
    steps = np.abs(np.diff(strips))
    is_end = np.r_[True, np.diff(np.isnan(values)) | (steps > 1), True]
    starts = np.flatnonzero(is_end[:-1] | np.append(True, steps != 0))
    sizes = np.diff(starts, append=len(values))
    low, high = (extreme.reduceat(values, starts).repeat(sizes) for extreme in (np.minimum, np.maximum))
    return is_end[:-1] | is_end[1:] | (values == low) | (values == high)
