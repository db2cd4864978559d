# update() keeps Snakemake from deleting a file that is already there, which may be the user's own copy.


rule download:
    output:
        update("resources/{path}"),
    log:
        "logs/download/{path}.log",
    wildcard_constraints:
        path="(faostat|urls)/[^/]+",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.SMALL,
    params:
        sources=lambda wildcards: OURS.sources_of(wildcards.path),
    script:
        "../scripts/download.py"


rule download_archive:
    output:
        [update(f"resources/{path}") for path in archive.checksums()],
    log:
        "logs/download/archive.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.SMALL,
    params:
        sources=archive.sources(),
    script:
        "../scripts/download.py"
