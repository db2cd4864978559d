"""Fetch those of the authors' files that are missing, and check all."""

from funbialign.core.files import write_text
from study.download import download_all
from study.jobs.frame import job
from study.published.archive import sources
from study.settings.mirror import mirrored

with job(globals()) as snakemake:
    download_all((mirrored(url, path, snakemake.config), path, checksum) for url, path, checksum in sources())
    write_text("".join(f"{checksum}  {path}\n" for _, path, checksum in sources()), snakemake.output[0])
