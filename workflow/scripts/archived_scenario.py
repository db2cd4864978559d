"""Read the authors' curves for the comparison with probKMA, or regenerate those never archived."""

from study.archive import read_scenario
from study.job import job
from study.simulations import save_scenario

with job(globals()) as snakemake:
    save_scenario(
        read_scenario(snakemake.input[0], snakemake.params.seed, **snakemake.params.setting),
        snakemake.output[0],
    )
