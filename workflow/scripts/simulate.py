"""Draw the backgrounds, motifs and places for one number of occurrences."""

from study.experiments.simulations import grid_designs, save_designs
from study.jobs.frame import job

with job(globals()) as snakemake:
    save_designs(
        grid_designs(int(snakemake.wildcards.occurrences), **snakemake.params.grid), snakemake.output[0]
    )
