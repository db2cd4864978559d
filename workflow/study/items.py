"""What a figure or a table is. Each module of `figures` and `tables` lists its own, in a function `items`."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

from study.paths import Study


class Section(Enum):
    """Of the report, in its order."""

    METHOD = "The method"
    SIMULATIONS = "Simulations"
    COMPARISONS = "Comparisons"
    CASE_STUDIES = "Case studies"
    EXTENSION = "Beyond the paper"


@dataclass
class Item:
    """`make` is called with the inputs (files) and the options, by name. It returns a Figure or a tidy table.

    An item that shows `datasets` is built only where they are.
    """

    name: str
    section: Section
    make: Callable[..., Any]
    caption: str
    inputs: dict[str, Any] = field(default_factory=dict)
    options: dict[str, Any] = field(default_factory=dict)
    datasets: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self.caption = " ".join(self.caption.split())  # it may be written over several lines

    @property
    def module(self) -> str:
        return self.make.__module__

    @property
    def call(self) -> dict[str, Any]:
        """What `make_item` needs, in a form that a rule can pass to its script."""
        return {
            "module": self.module,
            "function": self.make.__name__,
            "arguments": self.inputs | self.options,
        }


def make_item(module: str, function: str, arguments: dict[str, Any]) -> Any:
    return getattr(import_module(module), function)(**arguments)


def items_in(package: str, study: Study) -> dict[str, Item]:
    modules = [
        import_module(found.name) for found in iter_modules(import_module(package).__path__, f"{package}.")
    ]
    items: dict[str, Item] = {}
    for item in (item for module in modules if hasattr(module, "items") for item in module.items(study)):
        if items.setdefault(item.name, item) is not item:
            raise ValueError(f"{item.module} and {items[item.name].module} both make {item.name}.")
    return items
