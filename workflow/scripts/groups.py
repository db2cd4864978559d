"""Compare a data set's motifs between its groups."""

import pandas as pd

from funbialign.api.motifs import load_motifs
from funbialign.report.outputs import write_stacked
from funbialign.statistics.groups import compare_groups
from study.jobs.frame import job

with job(globals()) as snakemake:
    samples = pd.read_json(snakemake.input.samples, dtype=False)
    comparisons = [compare_groups(short, samples) for short in load_motifs(snakemake.input.motifs)]
    write_stacked(comparisons, snakemake.params.settings, snakemake.output[0])
