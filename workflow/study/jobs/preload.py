"""What most jobs import, and what Numba and matplotlib set up on first use."""

import gc
from importlib import import_module
from io import BytesIO

from matplotlib import rc_context
from matplotlib.figure import Figure
from numba.core.registry import cpu_target

from funbialign.plots.style import STYLE

MODULES = ("snakemake.script", "scipy.interpolate", "scipy.optimize", "funbialign.data", "funbialign.plots")

for name in MODULES:
    import_module(name)
cpu_target.target_context.refresh()
with rc_context(STYLE):  # a first figure finds the fonts, and builds the parser of formulas
    figure = Figure((3, 2))
    figure.subplots().set_title(r"$\mathbf{warm}\ up_\mathrm{now}$")
    for kind in "pdf", "png":
        figure.savefig(BytesIO(), format=kind)
gc.freeze()  # or each job would copy all of this while looking for garbage
