"""Where the files of a run go."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

from study.settings.experiments import Experiment, cell_name, forest_settings
from study.settings.grid import Cell, Grid, label
from study.settings.looks import Looks

OURS_ROOT = "results"
PUBLISHED_ROOT = "results/published"


def target_of(dataset: str) -> str:
    """The rule that builds one data set whole."""
    return f"dataset-{dataset}"


class Task(NamedTuple):
    """What a job that grows forests or scores a cell is told, and the files that it reads."""

    settings: dict[str, Any]
    inputs: dict[str, str]


class Study:
    """One set of settings, and the folder for its results."""

    def __init__(self, root: str, settings: dict[str, Any]) -> None:
        self.root = root
        self.settings = settings
        self.datasets: dict[str, dict[str, Any]] = settings["datasets"]
        self.is_published = root == PUBLISHED_ROOT
        self.grid = Grid.of(settings["simulation"])
        self.scenarios = {
            f"length{setting['curve_length']}_noise{label(setting['noise'])}": setting
            for setting in (settings.get("probkma") or {}).get("settings", [])
        }
        entries = settings.get("experiments", {})
        self.experiments = {name: Experiment.of(entry, settings) for name, entry in entries.items()}
        self.looks = Looks.of(settings.get("figures"))

    def switched_on(self, methods: Iterable[str]) -> list[str]:
        return [name for name in methods if self.settings.get(name, {}) is not None]

    def experiment_file(self, experiment: str, name: str) -> str:
        return f"{self.root}/experiments/{experiment}/{name}"

    def experiment_cell(self, experiment: str, cell: dict[str, Any]) -> str:
        return self.experiment_file(experiment, f"cells/{cell_name(cell)}.csv")

    def experiment_tasks(self, experiment: str) -> dict[str, Task]:
        """By the file that each makes. Their curves are drawn from their settings."""
        tasks = {}
        for cell in self.experiments[experiment].cells.values():
            inputs = {}
            if settings := forest_settings(cell):
                inputs["forests"] = self.experiment_file(experiment, f"forests/{cell_name(settings)}")
                tasks[inputs["forests"]] = Task(settings, {})
            tasks[self.experiment_cell(experiment, cell)] = Task(cell, inputs)
        return tasks

    def grid_tasks(self) -> dict[str, Task]:
        """The same for the paper's grid. Its curves are files, since they may be the authors' own."""
        simulation, tasks = self.settings["simulation"], {}
        sizes = {key: simulation[key] for key in ("curve_length", "motif_sets")}
        sizes["search_length"] = self.grid.motif_length
        for cell in self.grid.cells:
            (occurrences, noise), forests = cell, self.cell_file("forests", cell)
            curves = {
                "curves": self.cell_file("curves", cell, ".npz"),
                "truth": self.cell_file("truth", cell, ".csv"),
            }
            scoring = {"method": "fmsr", "protocol": {}, "min_occurrences": simulation["min_occurrences"]}
            labels = {"occurrences": occurrences, "noise": noise, "sigma": self.grid.sigmas(noise)}
            tasks[forests] = Task(sizes, curves)
            tasks[self.cell_file("scores", cell, ".csv")] = Task(
                sizes | scoring | labels, curves | {"forests": forests}
            )
        return tasks

    @cached_property
    def tasks(self) -> dict[str, Task]:
        tasks = self.grid_tasks()
        for experiment in self.experiments:
            tasks |= self.experiment_tasks(experiment)
        return tasks

    def cell_file(self, folder: str, cell: Cell, suffix: str = "") -> str:
        return f"{self.root}/simulation/{folder}/occurrences{cell[0]}_noise{cell[1]}{suffix}"

    def cell_files(self, folder: str, suffix: str = "") -> list[str]:
        return [self.cell_file(folder, cell, suffix) for cell in self.grid.cells]

    def comparison_file(self, name: str) -> str:
        return f"{self.root}/comparisons/{name}"

    def dataset_file(self, dataset: str, name: str) -> str:
        return f"{self.root}/datasets/{dataset}/{name}"

    def dataset_forests(self, dataset: str) -> list[str]:
        lengths = self.datasets[dataset].get("length", [])
        return [self.dataset_file(dataset, f"work/forest_{length}.npz") for length in lengths]

    def figure_file(self, name: str, suffix: str | None = None) -> str:
        return f"{self.root}/figures/{name}{suffix or self.looks.web_suffix}"

    def table_file(self, name: str, suffix: str = ".csv") -> str:
        return f"{self.root}/tables/{name}{suffix}"
