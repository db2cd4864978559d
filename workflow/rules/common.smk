import re
import sys
from pathlib import Path

# This file's own place counts, since the Snakefile that was started may be another workflow's.
WORKFLOW = Path(str(workflow.current_basedir)).resolve().parent
sys.path[:0] = [str(WORKFLOW.parent), str(WORKFLOW)]

from funbialign import InputError
from funbialign.data.labels.writing import FORMATS
from funbialign.options import Stage
from funbialign.report.folder import GROUPS, METHODS, PAGE, SAVED, TABLES
from funbialign.search.significance import most_nulls
from study import PROJECT, targets
from study.console import Narrator
from study.experiments.methods import BASELINES, RANKINGS, module_of
from study.jobs import needs
from study.jobs.digests import code_digest
from study.jobs.frame import prepare_interpreter
from study.jobs.provenance import history_start, watched
from study.loading import load_module_settings, load_settings, published_settings
from study.paths import OURS_ROOT, PUBLISHED_ROOT, Study
from study.published import archive
from study.settings.datasets import (
    comparison_settings,
    examples_of,
    motif_files,
    reading_options,
    saved_motifs_of,
    settings_in_words,
    source_files,
    source_of,
    source_settings,
)
from study.settings.experiments import cell_name, forest_settings
from study.settings.searches import search_options

prepare_interpreter()
# One environment serves all rules. Snakemake builds it only with --sdm conda.
ENVIRONMENT = str(PROJECT / "environment.yml")
HISTORY_START = history_start()

IS_MODULE = Path(workflow.basedir).resolve() != PROJECT
# Inside another workflow, a rule that it has defined before ours stays the default target.
COMES_FIRST = not workflow.rules

given = workflow.config_settings
files = [] if given.replace_workflow_config else [PROJECT / "config.yaml"]
try:
    if IS_MODULE:
        config = load_module_settings(config)
    else:
        config = load_settings([*files, *given.configfiles], given.config)
except InputError as error:
    raise SystemExit(f"Error: {error}")
OURS = Study(OURS_ROOT, {key: value for key, value in config.items() if key != "mirror"})
PUBLISHED = Study(PUBLISHED_ROOT, published_settings() | {"figures": config.get("figures")})

NARRATOR = Narrator(workflow, [OURS, PUBLISHED])
if workflow.is_main_process and not IS_MODULE:
    logger.addHandler(NARRATOR)


wildcard_constraints:
    root=f"{OURS_ROOT}|{PUBLISHED_ROOT}",
    dataset="[^/]+",
    experiment="[^/]+",
    cell="[0-9a-f]+",
    length=r"\d+",
    occurrences=r"\d+",
    noise="[^/_]+",
    setting="length[^/_]+_noise[^/_]+",
    method="|".join(BASELINES),
    format="|".join(FORMATS),
    figure=r"figure_\w+",
    table=r"table_\w+",


def study_of(wildcards):
    """Most rules serve both our own inputs and the archived ones; the folder says which."""
    return PUBLISHED if wildcards.get("root") == PUBLISHED_ROOT else OURS


def code(script, *modules):
    """The param that reruns a rule when its code changes."""
    return lambda wildcards: code_digest(script, *modules)


def only(section, *keys):
    """Some keys of a section as a param, so that only a change to these reruns the rule."""
    return lambda wildcards: {key: study_of(wildcards).settings[section][key] for key in keys}


def all_but(section, *keys):
    """The other keys. Each section has one such param, so that no key can be left unused."""
    return lambda wildcards: {
        key: value for key, value in study_of(wildcards).settings[section].items() if key not in keys
    }


def entry_of(wildcards):
    return study_of(wildcards).datasets[wildcards.dataset]


def options_at(*stages):
    return lambda wildcards: search_options(entry_of(wildcards)).at(*stages)


def search_settings(wildcards):
    """The length and min_occurrences of each shortlist."""
    options = search_options(entry_of(wildcards))
    return [(length, count) for length in options.length for count in options.min_occurrences]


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


def motifs_minutes(wildcards, input, attempt):
    options = search_options(entry_of(wildcards))
    repeats = options.surrogates * most_nulls(needs.curve_count(input[0]))
    if not options.length:
        return needs.search_minutes(input[0], 1, attempt, ladders=1 + repeats)
    searches = len(options.length) * len(options.min_occurrences)
    counts = {"forests": searches * repeats, "shortlists": searches * (1 + repeats)}
    return needs.search_minutes(input[0], max(options.length), attempt, **counts)


def cell_minutes(*, forests=0, shortlists=0):
    """For so many forests and shortlists on each curve of a cell."""

    def runtime(wildcards, attempt):
        grid = study_of(wildcards).settings["simulation"]
        seconds = needs.search_seconds(
            grid["curve_length"], grid["motif_length"], forests=forests, shortlists=shortlists
        )
        return needs.minutes(seconds * len(grid["motif_sets"]), attempt)

    return runtime


def cell_memory(wildcards):
    return needs.curves_memory(study_of(wildcards).settings["simulation"]["curve_length"], 1)


def baseline_minutes(wildcards, attempt):
    study = study_of(wildcards)
    grid = study.settings["simulation"]
    return needs.baseline_minutes(
        len(study.grid.cells) * len(grid["motif_sets"]), grid["curve_length"], attempt
    )


def probkma_minutes(wildcards, attempt):
    study = study_of(wildcards)
    curve_length = study.scenarios[wildcards.setting]["curve_length"]
    return needs.probkma_minutes(study.settings["probkma"], curve_length, attempt)


def cell_of(wildcards):
    return OURS.experiments[wildcards.experiment].cells[wildcards.cell]


def forests_of_cell(wildcards):
    settings = forest_settings(cell_of(wildcards))
    return OURS.experiment_file(wildcards.experiment, f"forests/{cell_name(settings)}") if settings else []


def forest_cell_of(wildcards):
    return OURS.experiments[wildcards.experiment].forests[wildcards.cell]


def experiment_parts(wildcards):
    """For each point, its cell's file and the settings that become columns."""
    experiment = OURS.experiments[wildcards.experiment]
    return [
        (
            OURS.experiment_file(wildcards.experiment, f"cells/{cell_name(experiment.cell(point))}.csv"),
            {key: point[key] for key in ["method", *experiment.varied]},
        )
        for point in experiment.points
    ]


def experiment_page(wildcards):
    experiment = OURS.experiments[wildcards.experiment]
    return {
        "settings": experiment.axes | experiment.shared,
        "varied": experiment.varied,
        "suffix": OURS.looks.web_suffix,
    }


def shown_in_report(stem, suffixes, shown, **details):
    """A file for each suffix. Those with a suffix in `shown` go into `snakemake --report`."""
    caption = str(WORKFLOW / "report/caption.rst")
    marked = {suffix: report(stem + suffix, caption=caption, **details) for suffix in shown}
    return [marked.get(suffix, stem + suffix) for suffix in suffixes]


def in_dataset_report(name, kind):
    caption = str(WORKFLOW / f"report/dataset_{kind}.rst")
    return report(
        f"{{root}}/datasets/{{dataset}}/{name}",
        caption=caption,
        category="Data sets",
        subcategory="{dataset}",
    )


def figure_of(wildcards):
    return targets.figures_of(study_of(wildcards))[wildcards.figure]


def table_of(wildcards):
    return targets.tables_of(study_of(wildcards))[wildcards.table]


def report_code(study):
    """The report shows every caption."""
    items = targets.figures_of(study) | targets.tables_of(study)
    return code("report", *sorted({item.module for item in items.values()}))
