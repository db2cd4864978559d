include: "inputs/datasets.smk"


rule extract:
    input:
        HISTORY_START,
        source_inputs,
    output:
        "{root}/datasets/{dataset}/work/curves.npz",
    log:
        "logs/{root}/datasets/{dataset}/extract.log",
    group:
        "prepare"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.TABLE,
    params:
        code=code("extract", "reader", "published"),
        watched=lambda wildcards: watched(
            study_of(wildcards).dataset_file(wildcards.dataset, "work/curves.npz"),
            *source_files(entry_of(wildcards)),
        ),
        source=lambda wildcards: source_settings(entry_of(wildcards)),
        options=lambda wildcards: reading_options(entry_of(wildcards)),
    script:
        "../scripts/extract.py"


rule prepare:
    input:
        rules.extract.output,
    output:
        "{root}/datasets/{dataset}/work/prepared.npz",
    log:
        "logs/{root}/datasets/{dataset}/prepare.log",
    group:
        "prepare"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.CURVES,
    params:
        code=code("prepare", "search"),
        options=options_at(Stage.REMOVAL, Stage.SMOOTHING),
    script:
        "../scripts/prepare.py"


rule forest:
    input:
        rules.prepare.output,
    output:
        "{root}/datasets/{dataset}/work/forest_{length}.npz",
    log:
        "logs/{root}/datasets/{dataset}/forest_{length}.log",
    conda:
        ENVIRONMENT
    threads: needs.MOST_THREADS
    resources:
        **needs.CURVES,
    params:
        code=code("forest", "search"),
        options=options_at(Stage.FOREST),
    script:
        "../scripts/forest.py"


rule motifs:
    input:
        curves=rules.prepare.output[0],
        forests=forests_of,
        known=known_motifs,
    output:
        "{root}/datasets/{dataset}/work/motifs.npz",
    log:
        "logs/{root}/datasets/{dataset}/motifs.log",
    conda:
        ENVIRONMENT
    threads: motifs_threads
    resources:
        **needs.scaled(needs.saved_points, motifs_rate),
    params:
        code=code("motifs", "reader", "search"),
        options=options_at(Stage.FOREST, Stage.CUT, Stage.SHORTLIST),
        # Snakemake ignores the order of inputs.
        lengths=lambda wildcards: entry_of(wildcards).get("length"),
        watched=lambda wildcards: watched(
            study_of(wildcards).dataset_file(wildcards.dataset, "work/motifs.npz"),
            *motif_files(entry_of(wildcards)),
        ),
        examples=lambda wildcards: examples_of(entry_of(wildcards)),
        saved=lambda wildcards: saved_motifs_of(entry_of(wildcards)),
    script:
        "../scripts/motifs.py"


rule export:
    input:
        rules.motifs.output[0],
    output:
        directory("{root}/datasets/{dataset}/{format}"),
    log:
        "logs/{root}/datasets/{dataset}/{format}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.CURVES,
    params:
        code=code("export", "reader", "search", "pages"),
    script:
        "../scripts/export.py"


rule samples:
    input:
        rules.extract.output,
    output:
        "{root}/datasets/{dataset}/work/samples.json",
    log:
        "logs/{root}/datasets/{dataset}/samples.log",
    wildcard_constraints:
        dataset=datasets_where(lambda entry: "samples" in entry),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.CURVES,
    params:
        code=code("samples", "reader", "search"),
        watched=lambda wildcards: watched(
            study_of(wildcards).dataset_file(wildcards.dataset, "work/samples.json"), sheet_of(wildcards)
        ),
        given=lambda wildcards: comparison_settings(entry_of(wildcards)),
    script:
        "../scripts/samples.py"


rule groups:
    input:
        motifs=rules.motifs.output[0],
        samples=rules.samples.output[0],
    output:
        table=in_dataset_report(GROUPS, "table"),
        for_page="{root}/datasets/{dataset}/work/groups.json",
        picture=[in_dataset_report(f"groups{suffix}", "picture") for suffix in OURS.looks.suffixes],
    log:
        "logs/{root}/datasets/{dataset}/groups.log",
    wildcard_constraints:
        dataset=datasets_where(lambda entry: "group" in entry),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.CURVES,
    params:
        code=code("groups", "search", "plots", "pages"),
        settings=search_settings,
        looks=OURS.looks._asdict(),
    script:
        "../scripts/groups.py"


rule case_study:
    input:
        forests_of,
    output:
        drawn=case_study_outputs(settings=1),
        tables=[in_dataset_report(name, "table") for name in PAPER_TABLES],
    log:
        "logs/{root}/datasets/{dataset}/case_study.log",
    wildcard_constraints:
        dataset=datasets_where(lambda entry: len(settings_of(entry)) == 1),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.CURVES,
    params:
        code=code("case_study", "search", "plots", "pages"),
        options=options_at(Stage.CUT),
        # Snakemake ignores the order of inputs.
        settings=search_settings,
        looks=OURS.looks._asdict(),
    script:
        "../scripts/case_study.py"


# Several settings add the table and the figure of stability.
use rule case_study as case_studies with:
    output:
        drawn=case_study_outputs(settings=2),
        tables=[in_dataset_report(name, "table") for name in PAPER_TABLES],
    wildcard_constraints:
        dataset=datasets_where(lambda entry: len(settings_of(entry)) > 1),


rule dataset_report:
    input:
        curves=rules.prepare.output[0],
        unprepared=rules.extract.output[0],
        forests=forests_of,
        motifs=rules.motifs.output[0],
        samples=lambda wildcards: targets.sample_files(study_of(wildcards), wildcards.dataset),
        linked=lambda wildcards: targets.case_study(study_of(wildcards), wildcards.dataset),
    output:
        page=in_dataset_report(PAGE, "page"),
        tables=[in_dataset_report(name, "table") for name in TABLES],
        methods=f"{{root}}/datasets/{{dataset}}/{METHODS}",
        # The earlier file stays until the job has read it, to say what changed.
        saved=update(f"{{root}}/datasets/{{dataset}}/{SAVED}"),
        picture=[in_dataset_report(f"shortlist{suffix}", "picture") for suffix in OURS.looks.suffixes],
    log:
        "logs/{root}/datasets/{dataset}/report.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.CURVES,
    params:
        code=code("dataset_report", "reader", "search", "plots", "pages"),
        options=options_at(Stage.CUT),
        examples=lambda wildcards: examples_of(entry_of(wildcards)),
        overview=link_to_overview,
        shown=lambda wildcards: settings_in_words(entry_of(wildcards)),
        looks=OURS.looks._asdict(),
    script:
        "../scripts/dataset_report.py"
