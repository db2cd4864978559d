"""Read the authors' curves for the comparison with probKMA, or regenerate those never archived."""

from study.experiments.simulations import save_scenario
from study.jobs.frame import job
from study.published.archive import SCENARIO, read_scenario

with job(globals()) as snakemake:
    save_scenario(
        read_scenario(SCENARIO, snakemake.params.seed, **snakemake.params.setting), snakemake.output[0]
    )
