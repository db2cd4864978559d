"""What most jobs import, and what Numba and matplotlib set up on first use."""

import gc
import os
from importlib import import_module
from io import BytesIO

# A process must have one thread when it forks, or a lock that another thread holds stays locked in the copy.
# OpenBLAS and Arrow's allocator would start threads on import. Jobs set their own number of BLAS threads.
WITHOUT_THREADS = {
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "JE_ARROW_MALLOC_CONF": "background_thread:false",
}
MODULES = ("snakemake.script", "scipy.interpolate", "scipy.optimize", "funbialign.data", "funbialign.plots")


def _warm_up() -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure
    from numba.core.registry import cpu_target

    from funbialign.plots.style import STYLE

    for name in MODULES:
        import_module(name)
    cpu_target.target_context.refresh()
    with rc_context(STYLE):  # a first figure finds the fonts, and builds the parser of formulas
        figure = Figure((3, 2))
        figure.subplots().set_title(r"$\mathbf{warm}\ up_\mathrm{now}$")
        for kind in "pdf", "png":
            figure.savefig(BytesIO(), format=kind)


os.environ.update(WITHOUT_THREADS)
_warm_up()
gc.freeze()  # or each job would copy all of this while looking for garbage
