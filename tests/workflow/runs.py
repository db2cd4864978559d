"""Running the real workflow on a miniature config."""

import re
import shutil

import yaml

from tests.helpers import PROJECT, planted, run_workflow

CURVE = planted(6)[0].round(3)
MINE = {"file": "my data.csv", "length": [20, 30], "min_occurrences": 4}
# Empty entries leave those of config.yaml as they are.
CASE_STUDIES = {"world_inflation": {}, "regional_inflation": {}, "temperature": {}}


def write_config(folder, **changes):
    settings = yaml.safe_load((PROJECT / "tests/workflow/tiny.yaml").read_text())
    settings["datasets"]["mine"] = MINE
    for section, values in changes.items():
        settings[section] = settings.get(section, {}) | values if isinstance(values, dict) else values
    (folder / "my config.yaml").write_text(yaml.safe_dump(settings))
    return ["--configfile", folder / "my config.yaml"]


def run(folder, *arguments, project=PROJECT, **changes):
    return run_workflow(folder, *arguments, *write_config(folder, **changes), project=project)


def planned(folder, *arguments, **changes):
    """How many jobs of each rule would run."""
    done = run(folder, *arguments, "--dry-run", **changes)
    assert done.returncode == 0, done.stdout
    counts = {rule: int(count) for rule, count in re.findall(r"(?m)^(\w+) +(\d+)$", done.stdout)}
    return {rule: count for rule, count in counts.items() if rule not in ("all", "total", *arguments)}


def copy_project(target):
    for name in "funbialign", "workflow":
        shutil.copytree(PROJECT / name, target / name)
    for name in "Snakefile", "config.yaml", "environment.yml":
        shutil.copy2(PROJECT / name, target)
    return target
