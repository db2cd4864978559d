"""The project's own rules: pins in step, imports one way, and docs that work as printed."""

import ast
import re
import shlex
import subprocess
import sys
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement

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
        "analysis report plots",
        "forest",
        "result",
        "listing",
        "motifs",
        "search",
        "discovery data simulation baselines",
        "curves",
        "reading",
        "compiled evidence options timegrid timezones",
        "files machine progress sources",
        "errors",
        "remedies",
    ],
    "workflow/study": [
        "__main__",
        "launch",
        "console",
        "leftovers loading targets report",
        "figures",
        "tables",
        "items published",
        "experiments",
        "paths",
        "settings",
        "jobs",
    ],
}


def needed(*extras):
    lines = METADATA["dependencies"] + [
        line for extra in extras for line in METADATA["optional-dependencies"][extra]
    ]
    return [line for line in lines if not line.startswith("funbialign")]


def test_the_conda_environment_is_in_step():
    listed = yaml.safe_load((PROJECT / "environment.yml").read_text())["dependencies"]
    assert sorted(listed) == sorted([f"python{METADATA['requires-python']}", *needed("workflow")])


def test_the_pins_satisfy_pyproject():
    pins = dict(re.findall(r"(?m)^([\w-]+)==(\S+)", (PROJECT / "requirements.txt").read_text()))
    for requirement in map(Requirement, needed("baselines", "workflow", "test", "lint")):
        assert pins[requirement.name] in requirement.specifier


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


def test_the_samples_in_the_docs_run(tmp_path, monkeypatch):
    """In reading order and in one folder, since the walk-through makes the file that later samples read."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    ran = set()
    for page in sorted(PAGES, key=lambda page: page.name != "walkthrough.md"):
        names = {}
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


def test_links_lead_somewhere_and_every_key_is_documented():
    text = ""
    for page in PAGES:
        text += page.read_text(encoding="utf-8")
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page, target)
    schema = config_schema()
    for section in schema, schema["$defs"]["dataset"], *schema["properties"].values():
        assert not [key for key in section.get("properties", {}) if f"`{key}`" not in text]
