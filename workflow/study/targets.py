"""The files that each target stands for.

Intermediate files are listed too. Snakemake would not miss one whose job failed, as long as the older
results that came from it are there.
"""

from collections.abc import Iterable
from functools import cache

from funbialign.report.folder import PAGE, case_study_files, result_files
from study.experiments.methods import BASELINES
from study.items import Item, Section, items_in
from study.paths import Study
from study.published.archive import FETCHED
from study.settings.datasets import Source, origins_of, source_of
from study.settings.searches import settings_of

PROVIDED = ("elnino", "world_inflation", "regional_inflation", "temperature")
TABLE_FORMATS = (".csv", ".md", ".tex")


@cache
def figures_of(study: Study) -> dict[str, Item]:
    return items_in("study.figures", study)


@cache
def tables_of(study: Study) -> dict[str, Item]:
    return items_in("study.tables", study)


def figure_suffixes(study: Study) -> list[str]:
    """First that of the plotted numbers."""
    return [".csv", *study.looks.suffixes]


def experiment_files(study: Study, name: str) -> list[str]:
    """All that its report shows or rests on."""
    names = ["grid.csv", *(f"scores{suffix}" for suffix in figure_suffixes(study))]
    return [*study.experiment_tasks(name), *(study.experiment_file(name, file) for file in names)]


def experiments_files(study: Study) -> list[str]:
    last = [study.experiment_file(name, end) for name in study.experiments for end in (PAGE, "summary.csv")]
    return [*(file for name in study.experiments for file in experiment_files(study, name)), *last]


def datasets_at_hand(study: Study) -> list[str]:
    return [name for name in study.datasets if all(source.is_at_hand for source in _sources(study, name))]


def datasets_offline(study: Study) -> list[str]:
    """Those at hand, and those whose file should be: they fail, and say why."""
    return [
        name
        for name in study.datasets
        if all(source.is_at_hand or not source.url for source in _sources(study, name))
    ]


def datasets_added(study: Study) -> list[str]:
    """All but those that come with the project, unless one of those now reads a user's file."""
    return [name for name, entry in study.datasets.items() if name not in PROVIDED or "file" in entry]


def _sources(study: Study, name: str) -> list[Source]:
    return [source_of(study.datasets[origin]) for origin in origins_of(name, study.datasets)]


def downloads(study: Study, datasets: Iterable[str]) -> list[str]:
    sources = [source_of(study.datasets[name]) for name in datasets]
    return list(dict.fromkeys(source.path for source in sources if source.url and source.path))


def dataset_work(study: Study, name: str) -> list[str]:
    files = [study.dataset_file(name, f"work/{stage}.npz") for stage in ("curves", "prepared", "motifs")]
    return [*files, *study.dataset_forests(name)]


def sample_files(study: Study, name: str) -> list[str]:
    """The checked sample sheet and the comparison of its groups, if the data set has them."""
    files = {"samples": "work/samples.json", "group": "work/groups.json"}
    return [study.dataset_file(name, file) for key, file in files.items() if key in study.datasets[name]]


def case_study(study: Study, name: str) -> list[str]:
    files = case_study_files(len(settings_of(study.datasets[name])), study.looks.suffixes)
    return [study.dataset_file(name, file) for file in files]


def dataset_files(study: Study, datasets: Iterable[str]) -> list[str]:
    files = downloads(study, datasets)
    for name in datasets:
        entry = study.datasets[name]
        results = result_files(len(settings_of(entry)), "group" in entry, study.looks.suffixes)
        files += dataset_work(study, name) + sample_files(study, name)
        files += [study.dataset_file(name, file) for file in (*results, *entry.get("export", []))]
    return files


def simulation_files(study: Study) -> list[str]:
    """The grid and its figures."""
    files = [FETCHED] if study.is_published else []
    for folder, suffix in ("curves", ".npz"), ("truth", ".csv"), ("forests", ""), ("scores", ".csv"):
        files += study.cell_files(folder, suffix)
    figures = [
        item for item in figures_of(study).values() if item.section in (Section.METHOD, Section.SIMULATIONS)
    ]
    return [*files, study.table_file("simulation_grid"), *_figure_files(study, figures)]


def report_files(study: Study, datasets: Iterable[str]) -> list[str]:
    """Everything that the report shows or rests on, given these data sets."""
    files = [*dataset_files(study, datasets), *simulation_files(study), *_comparison_files(study)]
    files += [study.table_file(name, suffix) for name in tables_of(study) for suffix in TABLE_FORMATS]
    files += _figure_files(
        study, [item for item in figures_of(study).values() if set(item.datasets) <= set(datasets)]
    )
    if study.is_published:
        files.append(f"{study.root}/reproduction.csv")
    return list(dict.fromkeys(files))


def every_file(study: Study) -> list[str]:
    """All that any target reads or makes with these settings."""
    sources = [source_of(entry).path for entry in study.datasets.values()]
    pages = [f"{study.root}/{PAGE}", f"{study.root}/simulation/{PAGE}"]
    return [*filter(None, sources), *report_files(study, study.datasets), *experiments_files(study), *pages]


def _comparison_files(study: Study) -> list[str]:
    names = [
        f"{method}{part}.csv" for method in study.switched_on(BASELINES) for part in ("", "_top_k", "_times")
    ]
    for setting in study.scenarios:
        names += [f"scenario_{setting}.npz", f"probkma_{setting}.csv", f"probkma_{setting}_times.csv"]
    return [*map(study.comparison_file, names), *study.cell_files("top_k", ".csv")]


def _figure_files(study: Study, figures: list[Item]) -> list[str]:
    return [study.figure_file(item.name, suffix) for item in figures for suffix in figure_suffixes(study)]
