"""The project's own rules: pins in step, imports one way, and docs that work as printed."""

import ast
import importlib
import pkgutil
import re
import shlex
import subprocess
import sys
import tomllib
from graphlib import TopologicalSorter

import numba
import pytest
import yaml
from packaging.requirements import Requirement

from funbialign import find_motifs
from funbialign.cli import main
from study.loading import load_settings
from study.settings.schema import config_schema
from tests.helpers import PROJECT

METADATA = tomllib.loads((PROJECT / "pyproject.toml").read_text())["project"]
PAGES = [PROJECT / "README.md", *sorted(PROJECT.glob("docs/*.md"))]
# A part of a package imports only from the floors below its own, and from itself.
FLOORS = {
    "funbialign": [
        "cli",
        "flags",
        "report",
        "analysis",
        "api",
        "plots",
        "simulation baselines",
        "statistics",
        "search",
        "paper",
        "data",
        "options",
        "core",
    ],
    "workflow/study": [
        "__main__",
        "launch",
        "closing console",
        "leftovers loading targets report",
        "figures",
        "tables",
        "items published",
        "experiments",
        "paths",
        "settings",
        "download jobs",
    ],
}


def needed(*extras):
    lines = METADATA["dependencies"] + [
        line for extra in extras for line in METADATA["optional-dependencies"][extra]
    ]
    return [line for line in lines if not line.startswith("funbialign")]


def test_the_conda_environment_is_in_step():
    listed = yaml.safe_load((PROJECT / "environment.yml").read_text())["dependencies"]
    *from_conda, from_pip = listed
    wanted = [f"python{METADATA['requires-python']}", "pip", *needed("workflow", "recordings")]
    assert sorted(from_conda + from_pip["pip"]) == sorted(wanted)


def test_the_pins_satisfy_pyproject_and_leave_the_tools_to_the_tests():
    pins, tools = (
        dict(re.findall(r"(?m)^([\w-]+)==(\S+)", (PROJECT / name).read_text()))
        for name in ("requirements.txt", "requirements-dev.txt")
    )
    for requirement in map(Requirement, needed("workflow", "recordings")):
        assert pins[requirement.name] in requirement.specifier
    for requirement in map(Requirement, needed("baselines", "test", "lint", "docs")):
        assert (pins | tools)[requirement.name] in requirement.specifier
    assert not {"pytest", "playwright", "mypy", "ruff", "mkdocs", "stumpy"} & set(pins)


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, funbialign.cli; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert not {"matplotlib", "statsmodels", "stumpy", "snakemake"} & set(loaded)


@pytest.mark.parametrize("folder", FLOORS)
def test_imports_run_one_way(folder):
    root = PROJECT / folder
    depth = {part: index for index, floor in enumerate(FLOORS[folder]) for part in floor.split()}
    for path in set(root.rglob("*.py")) - {root / "__init__.py"}:
        own = path.relative_to(root).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                package, *inner = node.module.split(".")
                assert package != "study" or root.name == "study", path
                assert not [name for name in node.names if re.match("_[^_]", name.name)], path
                if package == root.name and inner and inner[0] != own:
                    assert depth[inner[0]] > depth[own], (path, node.module)


def imports_of(path):
    """The project's modules that a file imports, even inside functions."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("funbialign"):
            for name in node.names:
                place = PROJECT.joinpath(*node.module.split("."))
                options = [place / f"{name.name}.py", place.with_suffix(".py"), place / "__init__.py"]
                yield next(file for file in options if file.exists())


def test_no_imports_run_in_a_circle():
    graph = {path: set(imports_of(path)) for path in PROJECT.glob("funbialign/**/*.py")}
    assert len(list(TopologicalSorter(graph).static_order())) == len(graph)


def test_kernels_call_only_those_of_their_own_subpackage():
    """The name of a kernel's cache covers no other source."""
    for found in pkgutil.walk_packages([str(PROJECT / "funbialign")], "funbialign."):
        for value in vars(importlib.import_module(found.name)).values():
            if numba.extending.is_jitted(value):
                assert value.__module__.split(".")[1] == found.name.split(".")[1]


def test_the_samples_in_the_docs_run(tmp_path, monkeypatch):
    """In reading order and in one folder, since the first analysis makes the file that later samples read."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    ran, names_in = set(), {}
    for page in sorted(PAGES, key=lambda page: page.name != "first-analysis.md"):
        names = names_in[page.stem] = {}
        for language, code in re.findall(r"(?s)```(\w+)\n(.*?)```", page.read_text(encoding="utf-8")):
            if language == "python":
                exec(code, names)
            elif language == "yaml":
                (tmp_path / "sample.yaml").write_text(code)
                load_settings([PROJECT / "config.yaml", tmp_path / "sample.yaml"])
            for command in re.findall(r"(?m)^funbialign (.*)", code if language == "sh" else ""):
                assert main(shlex.split(command, comments=True)) == 0
                ran.add("command")
            ran.add(language)
    assert {"python", "yaml", "command"} <= ran
    check_the_claims_of_the_tutorials(names_in["cycles"], names_in["panel"], names_in["groups"])
    assert names_in["correcting"]["found"].motifs.n_occurrences.tolist() == [16, 8]
    assert find_motifs(names_in["correcting"]["voltage"]).motifs.n_occurrences[:2].tolist() == [8, 22]


def check_the_claims_of_the_tutorials(cycles, panel, groups):
    odd = cycles["odd"]
    faults = ["2024-01-17 12:00", "2024-02-08 13:00"]
    assert len(odd) == 2 and ((odd.start_time <= faults) & (odd.end_time >= faults)).all()
    assert panel["found"].motifs.query("beyond_chance").n_occurrences.tolist() == [36, 12]
    quoted = re.sub(r"\n(> )?", " ", (PROJECT / "docs/groups.md").read_text(encoding="utf-8"))
    assert groups["comparison"].summary[1] in quoted and groups["paired"].summary[1] in quoted
    assert (
        f"adjusted p = {groups['again'].compare('second/samples.csv', by='arm').p_adjusted[1]:.3f}" in quoted
    )


def test_links_lead_somewhere_and_every_key_is_documented():
    text = ""
    for page in PAGES:
        text += page.read_text(encoding="utf-8")
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page, target)
    schema = config_schema()
    for section in schema, schema["$defs"]["dataset"], *schema["properties"].values():
        assert not [key for key in section.get("properties", {}) if f"`{key}`" not in text]
