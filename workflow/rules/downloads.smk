DOWNLOADS = {source.path: source for source in map(source_of, OURS.datasets.values()) if source.url}


rule download:
    output:
        # update() keeps Snakemake from deleting a file that is already there, which may be the user's own copy.
        update("resources/{path}"),
    log:
        "logs/download/{path}.log",
    wildcard_constraints:
        path="|".join(re.escape(path.removeprefix("resources/")) for path in DOWNLOADS) or "(?!)",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.SMALL,
    params:
        source=lambda wildcards: list(DOWNLOADS[f"resources/{wildcards.path}"]),
    script:
        "../scripts/download.py"


rule download_archive:
    input:
        HISTORY_START,
    output:
        archive.FETCHED,
    log:
        "logs/download/archive.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.SMALL,
    params:
        # Its outputs are pinned by checksum, so no code can change them.
        code="",
        checksums=archive.checksums(),
        watched=lambda wildcards: watched(archive.FETCHED, *(path for _, path, _ in archive.sources())),
    script:
        "../scripts/download_archive.py"
