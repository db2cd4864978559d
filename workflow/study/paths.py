"""Where the files of a run go."""

from collections.abc import Iterable
from typing import Any

from study.settings.experiments import Experiment
from study.settings.grid import Cell, Grid, label
from study.settings.looks import Looks

OURS_ROOT = "results"
PUBLISHED_ROOT = "results/published"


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

    def experiment_cells(self, experiment: str) -> list[str]:
        return [
            self.experiment_file(experiment, f"cells/{name}.csv")
            for name in self.experiments[experiment].cells
        ]

    def experiment_forests(self, experiment: str) -> list[str]:
        return [
            self.experiment_file(experiment, f"forests/{name}")
            for name in self.experiments[experiment].forests
        ]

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
