"""Fetch those of the authors' files that are missing, and check all."""

from funbialign.core.files import write_text
from study.download import download, mirrored
from study.jobs.frame import job
from study.published.archive import sources

with job(globals()) as snakemake:
    for url, path, checksum in sources():
        download(mirrored(url, path, snakemake.config.get("mirror")), path, checksum=checksum)
    write_text("".join(f"{checksum}  {path}\n" for _, path, checksum in sources()), snakemake.output[0])
