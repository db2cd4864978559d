"""Fetch a data set's file from its source, or from the mirror."""

from study.download import download, mirrored
from study.jobs.frame import job

with job(globals()) as snakemake:
    path, url, checksum = snakemake.params.source
    # The mirror is no param, since a new one is no reason to fetch again.
    download(mirrored(url, path, snakemake.config.get("mirror")), path, checksum=checksum)
