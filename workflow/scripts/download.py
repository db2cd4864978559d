"""Fetch a data set's file from its source, or from the mirror."""

from study.download import download
from study.jobs.frame import job
from study.settings.mirror import mirrored

with job(globals()) as snakemake:
    path, url, checksum = snakemake.params.source
    download(mirrored(url, path, snakemake.config), path, checksum=checksum)
