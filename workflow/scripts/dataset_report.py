"""Write a data set's tables, page and picture."""

from pathlib import Path

from funbialign import Curves, Forest
from funbialign.analysis import cut
from funbialign.motifs import load_motifs
from funbialign.options import SearchOptions
from funbialign.report import write_report
from study.figures.dataset import shortlist
from study.figures.saving import draw
from study.jobs.frame import job

with job(globals()) as snakemake:
    forests = map(Forest.load, snakemake.input.get("forests", []))
    results = cut(forests, SearchOptions(**snakemake.params.options))
    shortlists = load_motifs(snakemake.input.motifs, Curves.load(snakemake.input.curves))
    searches = list(zip(results, shortlists, strict=True))
    write_report(searches, Path(snakemake.output.page).parent, title=snakemake.wildcards.dataset)
    draw(lambda: shortlist(shortlists[0]), snakemake.output.picture, snakemake.params.looks)
