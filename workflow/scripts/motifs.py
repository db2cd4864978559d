"""Find a data set's shortlists, or look for known motifs in it."""

from funbialign import Curves, Forest, Motifs
from funbialign.analysis import cut, shortlists
from funbialign.api.motifs import save_motifs
from funbialign.options import SearchOptions
from study.jobs.frame import job

with job(globals()) as snakemake:
    curves, options = Curves.load(snakemake.input.curves), SearchOptions(**snakemake.params.options)
    if known := snakemake.input.get("known") or snakemake.params.saved:
        found = [Motifs.load(known).match(curves, examples=snakemake.params.examples or None)]
    else:
        forests = (
            Forest.load(path, threads=snakemake.threads) for path in snakemake.input.get("forests", [])
        )
        found = shortlists(
            curves, cut(forests, options), options, snakemake.threads, snakemake.params.examples
        )
    save_motifs(found, snakemake.output[0])
