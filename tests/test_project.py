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
from study.settings import checked_settings, read_yaml

from funbialign.cli import main
from tests.helpers import PROJECT

METADATA = tomllib.loads((PROJECT / "pyproject.toml").read_text())["project"]
PAGES = [PROJECT / "README.md", *sorted(PROJECT.glob("docs/*.md"))]
# What each subpackage may import, besides itself and the top-level modules.
MAY_IMPORT = {
    "discovery": set(),
    "data": set(),
    "simulation": set(),
    "baselines": set(),
    "plots": {"discovery"},
    "report": {"discovery"},
}


def needed(*extras):
    lines = METADATA["dependencies"] + [
        line for extra in extras for line in METADATA["optional-dependencies"][extra]
    ]
    return [line for line in lines if not line.startswith("funbialign")]


def test_the_conda_environment_is_in_step():
    listed = yaml.safe_load((PROJECT / "environment.yml").read_text())["dependencies"]
    assert sorted(listed) == sorted(
        [f"python{METADATA['requires-python']}", *needed("baselines", "workflow")]
    )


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


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_imports_run_one_way(package):
    for path in (PROJECT / "funbialign" / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                parts = set(node.module.split(".")[:2])
                assert parts & {*MAY_IMPORT, "study", "cli"} <= {package, *MAY_IMPORT[package]}, path
                assert not [name for name in node.names if re.match("_[^_]", name.name)], path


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
                config = yaml.safe_load((PROJECT / "config.yaml").read_text())
                checked_settings(
                    {
                        key: value | yaml.safe_load(code).get(key, {})
                        for key, value in config.items()
                        if isinstance(value, dict)
                    }
                )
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
    schema = read_yaml("schemas/config.schema.yaml")
    for section in schema, schema["$defs"]["dataset"], *schema["properties"].values():
        assert not [key for key in section.get("properties", {}) if f"`{key}`" not in text]
