"""Make the curves of one cell of the grid."""

from study.experiments.simulations import grid_curves, load_designs, save_cell
from study.jobs.frame import job

with job(globals()) as snakemake:
    designs, occurrences = load_designs(snakemake.input[0]), int(snakemake.wildcards.occurrences)
    cell = grid_curves(designs, occurrences, snakemake.params.noise, **snakemake.params.grid)
    save_cell(cell, snakemake.output.curves, snakemake.output.truth)
