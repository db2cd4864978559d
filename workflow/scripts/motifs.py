"""Cut a data set's forests into motifs, and write its tables, page and picture."""

from pathlib import Path

from study.figures import draw
from study.job import job

from funbialign import Forest
from funbialign.report import write_report

with job(globals()) as snakemake:
    dataset = snakemake.params.dataset
    test = {
        "surrogates": dataset.get("surrogates", 0),
        "seed": dataset.get("seed", 0),
        "threads": snakemake.threads,
    }
    results = [
        forest.discover(count, representative=dataset.get("representative", "lowest"))
        for forest in map(Forest.load, snakemake.input)
        for count in dataset["min_occurrences"]
    ]
    searches = [(result, result.shortlist(dataset.get("shortlist_size", 10), **test)) for result in results]
    write_report(searches, Path(snakemake.output.page).parent, title=snakemake.wildcards.dataset)
    draw("shortlist", snakemake.output.picture, found=searches[0][1])
