"""Make the curves of one cell of the grid."""

from study.experiments.simulations import curves_of, save_cell
from study.jobs.frame import job

with job(globals()) as snakemake:
    params, occurrences = snakemake.params, int(snakemake.wildcards.occurrences)
    made = curves_of(
        params.grid | params.grid["spline"] | {"occurrences": occurrences, "sigma": params.noise}
    )
    cell = {number: (one.values[0], one.truth) for number, one in made.items()}
    save_cell(cell, snakemake.output.curves, snakemake.output.truth)
