"""The look shared by all figures, and saving them."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from funbialign.core.files import AnyPath, atomic

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#F0E442")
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
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "ps.fonttype": 42,
    "svg.hashsalt": "funbialign",  # or each file would get ids of its own
}
LONGEST_NAME = 24
POINTS_PER_INCH = 72
# A figure names the program that made it, by which the command knows that it may be replaced.
METADATA: dict[str, Any] = {
    ".pdf": {"CreationDate": None, "Creator": "funbialign"},
    ".png": {"Software": "funbialign"},
    ".svg": {"Date": None},
}


def literal(text: object) -> str:
    """Text that matplotlib shows as it is, never as mathematics."""
    return str(text).replace("$", r"\$")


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
    for path in paths:
        with atomic(path) as partial:
            figure.savefig(partial, metadata=METADATA.get(Path(path).suffix))
        figure.set_layout_engine("none")  # the layout is settled; finding it again is slow
