"""Draw one figure as PDF and PNG."""

from study.figures import draw
from study.job import job

with job(globals()) as snakemake:
    draw(snakemake.params.kind, snakemake.output, **dict(snakemake.input.items()), **snakemake.params.options)
