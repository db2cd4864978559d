"""Run probKMA and funBIalign on one setting."""

from study.comparisons import against_probkma
from study.job import job
from study.simulations import load_scenario

from funbialign.files import write_csv

with job(globals()) as snakemake:
    params = snakemake.params
    scores, times = against_probkma(
        load_scenario(snakemake.input[0]), **params.setting, **params.grid, **params.protocol
    )
    write_csv(scores, snakemake.output.scores)
    write_csv(times, snakemake.output.times)
