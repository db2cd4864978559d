"""The figures of a data set, as the command and the workflow both draw them."""

import pandas as pd
from matplotlib.figure import Figure

from funbialign.api.checking import values_by_sample
from funbialign.api.motifs import Motifs
from funbialign.core.curves import amplitude_label
from funbialign.plots.groups import plot_groups
from funbialign.plots.overview import plot_overview
from funbialign.report.summary import are_worth_showing
from funbialign.statistics.design import Design

MOTIFS_IN_OVERVIEW = 3


def overview_figure(found: Motifs) -> Figure:
    return plot_overview(found, MOTIFS_IN_OVERVIEW)


def groups_figure(found: Motifs, design: Design, comparison: pd.DataFrame) -> Figure:
    """Of the motifs that are named or for which there is evidence, or else of the first."""
    numbers = found.motifs.motif
    motifs = numbers[are_worth_showing(found.motifs)].tolist() or numbers[:1].tolist()
    label = amplitude_label(found.curves)
    return plot_groups(values_by_sample(found, design), comparison, motifs, design, label)
