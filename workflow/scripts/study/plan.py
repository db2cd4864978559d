"""Which files a run makes under one root folder, and from what."""

import re
from functools import cached_property
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

from funbialign.data.faostat import BULK_URL, archive_name
from study.catalogue import METHOD, SIMULATIONS, Item, list_figures, list_tables
from study.grid import Grid, label
from study.settings import Settings


class Plan:
    def __init__(self, root: str, settings: Settings) -> None:
        self.root = root
        self.settings = settings
        self.is_published = root == "results/published"
        self.grid = Grid.of(settings["simulation"])
        self.scenarios = {
            f"length{setting['curve_length']}_noise{label(setting['noise'])}": setting
            for setting in settings["probkma"]["settings"]
        }

    @cached_property
    def figures(self) -> dict[str, Item]:
        return {item.name: item for item in list_figures(self)}

    @cached_property
    def tables(self) -> dict[str, Item]:
        return {item.name: item for item in list_tables(self)}

    def cell_file(self, folder: str, cell: tuple[int, str], suffix: str = "") -> str:
        return f"{self.root}/simulation/{folder}/occurrences{cell[0]}_noise{cell[1]}{suffix}"

    def cell_files(self, folder: str, suffix: str) -> list[str]:
        return [self.cell_file(folder, cell, suffix) for cell in self.grid.cells]

    def dataset_file(self, name: str) -> list[str]:
        """The file that a data set is read from; none for an example."""
        dataset = self.settings["datasets"][name]
        if "file" in dataset:
            return [str(Path(dataset["file"]).expanduser())]
        download = _download(dataset)
        return [f"resources/{download[0]}"] if download else []

    def sources_of(self, path: str) -> list[tuple[str, str | None]]:
        """The URL and checksum of a file under resources/."""
        downloads = filter(None, map(_download, self.settings["datasets"].values()))
        return [(url, checksum) for target, url, checksum in downloads if target == path][:1]

    def dataset_forests(self, name: str) -> list[str]:
        lengths = self.settings["datasets"][name]["length"]
        return [f"{self.root}/datasets/{name}/work/forest_{length}.npz" for length in lengths]

    def dataset_page(self, name: str) -> str:
        return f"{self.root}/datasets/{name}/report.html"

    def dataset_pages(self, *, downloads: bool) -> list[str]:
        return [self.dataset_page(name) for name in self._datasets(downloads)]

    def figure_file(self, name: str) -> str:
        return f"{self.root}/figures/{name}.png"

    def table_file(self, name: str) -> str:
        return f"{self.root}/tables/{name}.csv"

    def simulation_figures(self) -> list[str]:
        return [
            self.figure_file(name)
            for name, item in self.figures.items()
            if item.section in (METHOD, SIMULATIONS)
        ]

    def products(self, *, downloads: bool) -> list[str]:
        """Everything that the report shows."""
        datasets = set(self._datasets(downloads))
        figures = [
            self.figure_file(name) for name, item in self.figures.items() if datasets >= set(item.datasets)
        ]
        tables = [self.table_file(name) for name in (*self.tables, "simulation_grid")]
        checks = [f"{self.root}/reproduction.csv"] * self.is_published
        return [*self.dataset_pages(downloads=downloads), *figures, *tables, *checks]

    def _datasets(self, downloads: bool) -> list[str]:
        """Without `downloads`, the data sets whose files are at hand."""
        names = list(self.settings["datasets"])
        return [
            name
            for name in names
            if downloads or all(Path(file).exists() for file in self.dataset_file(name))
        ]


def _download(dataset: Settings) -> tuple[str, str, str | None] | None:
    """A data set's path under resources/, its URL and its checksum."""
    if "faostat" in dataset:
        name = archive_name(dataset["faostat"])
        return f"faostat/{name}", BULK_URL + quote(name, "()"), None
    if "url" in dataset:
        name = re.sub(r"[^\w.-]", "_", unquote(urlsplit(dataset["url"]).path.rpartition("/")[2]))
        return f"urls/{dataset['sha256'][:12].lower()}-{name}", dataset["url"], dataset["sha256"]
    return (dataset["archived"], "", None) if "archived" in dataset else None
