"""Read a data set's curves."""

import logging
from pathlib import Path

from funbialign import InputError
from funbialign.data import example_curves
from funbialign.data.loading import logged_reading
from funbialign.data.read.folders import files_of
from study.download import verify
from study.jobs.frame import job
from study.published.archive import with_months

with job(globals()) as snakemake:
    source, options = snakemake.params.source, snakemake.params.options
    if "example" in source:
        curves = example_curves(source["example"], **options)
        logging.getLogger("funbialign").info("%s: %s.", source["example"], curves.describe())
    else:
        files = snakemake.params.watched["files"]
        path = Path(source.get("file", files[0])).expanduser()
        if not Path(files[0]).exists():
            raise InputError(f"there is no file {path.absolute()}. Paths start from the folder of the run.")
        verify(path, source.get("sha256"))
        given = path if len(files) == len(files_of(path)) else files  # less any sample sheet
        reading = logged_reading(given, options)
        curves, snakemake.findings = reading.curves, {"reading": reading.record()}
    if "first_month" in source:
        curves = with_months(curves, source["first_month"])
    curves.save(snakemake.output[0])
