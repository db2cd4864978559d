# The functions that give the inputs, params and resources of ../datasets.smk.
from funbialign.report.folder import STABILITY, case_study_files
from funbialign.search.significance import most_nulls
from study.settings.datasets import (
    comparison_settings,
    examples_of,
    motif_files,
    reading_options,
    saved_motifs_of,
    settings_in_words,
    source_files,
    source_settings,
)
from study.settings.searches import search_options, settings_of


def entry_of(wildcards):
    return study_of(wildcards).datasets[wildcards.dataset]


def options_at(*stages):
    return lambda wildcards: search_options(entry_of(wildcards)).at(*stages)


def search_settings(wildcards):
    return settings_of(entry_of(wildcards))


def sheet_of(wildcards):
    return str(Path(entry_of(wildcards)["samples"]).expanduser())


def known_motifs(wildcards):
    earlier = entry_of(wildcards).get("motifs_from")
    if earlier is None or saved_motifs_of(entry_of(wildcards)):
        return []
    return study_of(wildcards).dataset_file(earlier, "work/motifs.npz")


def source_inputs(wildcards):
    """Dates do not count: the param `watched` follows the content. A missing file fails only its own job."""
    source = source_of(entry_of(wildcards))
    if "archived" in entry_of(wildcards):
        return [archive.FETCHED]
    return [
        ancient(path)
        for path in source_files(entry_of(wildcards))
        if source.url or Path(path).is_file() and "{" not in path
    ]


def forests_of(wildcards):
    return study_of(wildcards).dataset_forests(wildcards.dataset)


def motifs_threads(wildcards):
    options = search_options(entry_of(wildcards))
    return needs.MOST_THREADS if options.surrogates or not options.length else 1


def motifs_rate(wildcards):
    options = search_options(entry_of(wildcards))
    once = needs.ONE_LENGTH * len(search_settings(wildcards)) or needs.ALL_LENGTHS
    return once * (1 + options.surrogates * most_nulls(n_curves=1))  # the margin covers more curves


def in_dataset_report(name, kind):
    caption = str(WORKFLOW / f"report/dataset_{kind}.rst")
    return report(
        f"{{root}}/datasets/{{dataset}}/{name}",
        caption=caption,
        category="Data sets",
        subcategory="{dataset}",
    )


def case_study_outputs(settings):
    names = case_study_files(settings, OURS.looks.suffixes)
    return [in_dataset_report(name, "table" if name == STABILITY else "picture") for name in names]


def link_to_overview(wildcards):
    """Empty unless the page of all results exists, or this run makes it."""
    page = f"{wildcards.root}/{PAGE}"
    makers = {page, "published"} if study_of(wildcards).is_published else {page, "all", "paper"}
    # Only the main process of our own Snakefile knows the targets.
    asked = workflow.dag_settings.targets or ["all"] if workflow.is_main_process and not IS_MODULE else []
    return f"../../{PAGE}" if Path(page).exists() or makers.intersection(asked) else ""
