"""Fetch files from their sources, or from the mirror."""

from pathlib import Path
from urllib.parse import quote

from study.job import job

from funbialign.data.download import download

with job(globals()) as snakemake:
    # Read from the config and not from params: a new mirror is no reason to fetch anything again.
    mirror = snakemake.config.get("mirror")
    for target, (url, checksum) in zip(snakemake.output, snakemake.params.sources, strict=True):
        path = Path(target).relative_to("resources").as_posix()
        if mirror and not path.startswith("urls/"):
            url = f"{mirror.rstrip('/')}/{quote(path) if '://' in mirror else path}"
        download(url, target, checksum=checksum)
