"""Every public name is documented in full. The examples run as doctests."""

import inspect
import re
from importlib import import_module

import pytest

from funbialign.data import read_curves
from funbialign.options import ReadOptions, declared
from tests.helpers import PROJECT

MODULES = [
    "funbialign",
    *(f"funbialign.{name}" for name in ("data", "plots", "report", "simulation", "baselines")),
]


def own_members(kind):
    """With those that it inherits from the project's classes."""
    return sorted({name for base in kind.__mro__ if "funbialign" in base.__module__ for name in vars(base)})


def public():
    for module in map(import_module, MODULES):
        for name in module.__all__:
            thing = getattr(module, name)
            yield pytest.param(thing, id=name)
            for member in own_members(thing) if inspect.isclass(thing) else ():
                if not member.startswith("_") and inspect.isroutine(getattr(thing, member)):
                    yield pytest.param(getattr(thing, member), id=f"{name}.{member}")


@pytest.mark.parametrize("thing", list(public()))
def test_parameters_returns_and_an_example(thing):
    text = inspect.getdoc(thing)
    assert "Examples\n--------\n>>>" in text
    if inspect.isroutine(thing):
        signature = inspect.signature(thing)
        assert signature.return_annotation is None or "Returns\n-------" in text
        for name, parameter in signature.parameters.items():
            assert name == "self" or re.search(rf"(?m)^(\w+, )*\**{name}\b", text), name
            assert not re.search(r"^(typing\.)?Any$", str(parameter.annotation)), name


def test_help_lists_the_readers_options_and_the_site_every_module():
    assert all(f"\n{entry.name} : " in inspect.getdoc(read_curves) for entry in declared(ReadOptions))
    assert re.findall(r"(?m)^::: (.*)", (PROJECT / "docs/api.md").read_text()) == MODULES
