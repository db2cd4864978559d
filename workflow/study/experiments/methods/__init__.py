"""The compared methods: a module each, which defines one subclass of `Method`."""

from importlib import import_module
from inspect import getmembers, isclass

from study.experiments.methods.interface import Method

# Ways to rank the motifs of the grid's forests.
RANKINGS = ("fmsr", "rank_sum", "shortlist")
# Other methods that run on the grid. Each reads the config's section of its own name, if there is one.
BASELINES = ("scrimp",)


def load_method(name: str) -> type[Method]:
    module = import_module(f"{__name__}.{'own' if name.endswith('.py') else name}")
    classes = [one for _, one in getmembers(module, isclass) if one.__module__ == module.__name__]
    return next(one for one in classes if issubclass(one, Method))
