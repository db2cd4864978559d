"""Read the authors' curves for one cell of the grid."""

from study.experiments.simulations import save_cell
from study.jobs.frame import job
from study.published.archive import grid_files, read_grid_curve

with job(globals()) as snakemake:
    files = grid_files(int(snakemake.wildcards.occurrences), snakemake.wildcards.noise)
    cell = {motif_set: read_grid_curve(path, snakemake.params.length) for motif_set, path in files.items()}
    save_cell(cell, snakemake.output.curves, snakemake.output.truth)
