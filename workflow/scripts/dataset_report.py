"""Write a data set's tables, page and picture."""

import json
from pathlib import Path

import pandas as pd

from funbialign import Forest
from funbialign.analysis import cut
from funbialign.api.motifs import load_motifs
from funbialign.core.samples import Samples
from funbialign.data.read.recipe import record_in_words
from funbialign.options import SearchOptions
from funbialign.plots import plot_overview
from funbialign.report.outputs import write_results
from study.figures.saving import draw
from study.jobs.frame import job
from study.jobs.provenance import read_record, source_checksums

with job(globals()) as snakemake:
    files, params = snakemake.input, snakemake.params
    forests = (Forest.load(path, threads=snakemake.threads) for path in files.get("forests", []))
    results = cut(forests, SearchOptions(**params.options))
    shortlists, samples, comparisons = load_motifs(files.motifs), None, []
    checksums = source_checksums(files.unprepared) | source_checksums(files.motifs)
    sheet, compared = [*files.get("samples", []), None, None][:2]
    checksums |= source_checksums(sheet) if sheet else {}
    if sheet and compared:
        samples = Samples(**json.loads(Path(sheet).read_text()))
        comparisons = [pd.DataFrame(table) for table in json.loads(Path(compared).read_text())]
    reading = read_record(files.unprepared).get("reading")
    shown = params.shown | (record_in_words(reading) if reading else {})
    searches, folder = list(zip(results, shortlists, strict=True)), Path(snakemake.output.page).parent
    write_results(searches, samples, comparisons, folder, snakemake.wildcards.dataset, shown, checksums)
    draw(lambda: plot_overview(shortlists[0], 3), snakemake.output.picture, params.looks)
