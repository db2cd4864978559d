"""Write a data set's tables, page and picture."""

from pathlib import Path

from funbialign import Curves, Forest
from funbialign.analysis import cut
from funbialign.api.motifs import load_motifs
from funbialign.options import SearchOptions
from funbialign.plots import plot_overview
from funbialign.report import write_report
from study.figures.saving import draw
from study.jobs.frame import job
from study.jobs.provenance import source_checksums

with job(globals()) as snakemake:
    files, params = snakemake.input, snakemake.params
    forests = (Forest.load(path, threads=snakemake.threads) for path in files.get("forests", []))
    results = cut(forests, SearchOptions(**params.options))
    shortlists = load_motifs(files.motifs, Curves.load(files.curves))
    write_report(
        list(zip(results, shortlists, strict=True)),
        Path(snakemake.output.page).parent,
        title=snakemake.wildcards.dataset,
        settings=params.shown,
        checksums=source_checksums(files.unprepared),
    )
    draw(lambda: plot_overview(shortlists[0], 3), snakemake.output.picture, params.looks)
