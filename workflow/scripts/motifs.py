"""Find a data set's shortlists, with their p-values."""

from funbialign import Curves, Forest
from funbialign.analysis import cut, shortlists
from funbialign.api.motifs import save_motifs
from funbialign.options import SearchOptions
from study.jobs.frame import job

with job(globals()) as snakemake:
    curves, options = Curves.load(snakemake.input.curves), SearchOptions(**snakemake.params.options)
    forests = (Forest.load(path, threads=snakemake.threads) for path in snakemake.input.get("forests", []))
    results = cut(forests, options)
    save_motifs(shortlists(curves, results, options, snakemake.threads), snakemake.output[0])
