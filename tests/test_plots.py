import io

import matplotlib as mpl
import pytest
from matplotlib.figure import Figure

from funbialign import Curves, InputError, discover
from funbialign.plots import plot_curves, plot_motif
from tests.helpers import AWKWARD_NAMES, walk

NAMES = [*AWKWARD_NAMES, r"$\nonsense{$"]
RESULT = discover(
    Curves.of({name: walk(60) + walk(60, i) / 99 for i, name in enumerate(NAMES)}, unit="US$ or $"), 10, 6
)


def test_plots_draw_on_the_given_axes():
    left, right = Figure().subplots(1, 2)
    assert plot_curves(RESULT, 1, ax=left) is left
    assert plot_motif(RESULT, 1, centred=False, ax=right) is right
    assert (len(left.lines), len(right.lines)) == (6 + 6, 6 + 1)
    assert right.lines[0].get_ydata().tolist() == RESULT.portions_of(1)[0, :, 0].tolist()
    with pytest.raises(InputError, match="no motif 999"):
        plot_motif(RESULT, 999, ax=right)


def test_names_stay_text():
    figure, picture = Figure(), io.StringIO()
    left, right = figure.subplots(1, 2)
    plot_curves(RESULT, ax=left)
    plot_motif(RESULT, ax=right).legend()
    with mpl.rc_context({"svg.fonttype": "none"}):
        figure.savefig(picture, format="svg")
    for text in ">$x_1$<", r">$\nonsense{$<", "US$ or $", "&lt;script&gt;":
        assert text in picture.getvalue()
