"""Find a data set's shortlists, with their p-values."""

from funbialign import Forest
from funbialign.analysis import cut, shortlist
from funbialign.motifs import save_motifs
from funbialign.options import SearchOptions
from study.jobs.frame import job

with job(globals()) as snakemake:
    options = SearchOptions(**snakemake.params.options)
    results = cut(map(Forest.load, snakemake.input.forests), options)
    save_motifs([shortlist(result, options, snakemake.threads) for result in results], snakemake.output[0])
