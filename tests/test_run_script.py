"""./run in a copy, on a system whose Pythons are shell scripts that install nothing."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

PROJECT = Path(__file__).parents[1]
TOOLS = ("sh", "awk", "cat", "cmp", "dirname", "grep", "head", "ln", "mkdir", "rm", "touch")
FAKE_PYTHON = """#!/bin/sh
packages=${0%/*}/../lib/python3.$MINOR
case "$*" in
-c*sysconfig*) echo "$packages" ;;
-c*print*) echo $MINOR ;;
-c*) [ $MINOR -ge 11 ] ;;
"-m venv"*)
    mkdir -p "$3/bin" "$3/lib/python3.$MINOR"
    [ -L "$3/bin/python" ] || ln -s "$0" "$3/bin/python"
    echo "version = 3.$MINOR.1" >"$3/pyvenv.cfg" ;;
"-m pip"*"--python-version 3.13"*immutables==*) touch "$packages/immutables" ;;
"-m pip"*)
    echo pip >>"$LOG"
    [ -z "${INTERRUPT:-}" ] || { touch "$packages/damaged"; exit 1; }
    [ $MINOR -lt 14 ] || [ -e "$packages/immutables" ] || { echo "no compiler" >&2; exit 1; }
    touch "$packages/complete" ;;
*)
    [ -e "$packages/complete" ] && [ ! -e "$packages/damaged" ] || { echo "ImportError" >&2; exit 1; }
    echo "3.$MINOR $* ${PYTHONPATH:-}" ;;
esac
"""


class System:
    def __init__(self, folder):
        self.bin, self.project, self.log = folder / "bin", folder / "my project", folder / "log"
        self.bin.mkdir()
        self.project.mkdir()
        self.log.touch()
        for tool in TOOLS:
            (self.bin / tool).symlink_to(shutil.which(tool))
        for name in ("run", "Snakefile", "requirements.txt", "requirements-dev.txt", "pyproject.toml"):
            shutil.copy(PROJECT / name, self.project)

    def add_python(self, name, minor):
        (self.bin / name).write_text(FAKE_PYTHON.replace("$MINOR", str(minor)))
        (self.bin / name).chmod(0o755)

    def run(self, *arguments, **variables):
        environment = {"PATH": str(self.bin), "LOG": str(self.log), **variables}
        command = [self.project / "run", *arguments]
        return subprocess.run(command, env=environment, capture_output=True, text=True)

    def version_run(self, **variables):
        done = self.run(**variables)
        assert done.returncode == 0, done.stderr
        return done.stdout.split()[0]

    def installs(self):
        return self.log.read_text().count("pip")


@pytest.fixture
def system(tmp_path):
    made = System(tmp_path)
    made.add_python("python3", 12)
    return made


def test_it_installs_once_and_passes_its_arguments_on(system):
    path = f"{system.project}:{system.project}/workflow"
    assert system.run("paper", "-n").stdout == f"3.12 -P -m study paper -n {path}\n"
    assert system.run(PYTHONPATH="mine").stdout == f"3.12 -P -m study {path}:mine\n"
    parallel = "--numprocesses auto --maxprocesses 4 --dist loadfile"
    assert system.installs() == 1
    for _ in range(2):  # the tools for tests come with the first
        assert system.run("test", "-x").stdout == f"3.12 -m pytest -c pyproject.toml {parallel} -x \n"
        assert system.installs() == 2


def test_help_gives_the_targets_and_installs_nothing(system):
    first = system.run("--help")
    assert (first.returncode, system.installs()) == (0, 0)
    assert re.findall(r"(?m)^  (\w+) ", first.stdout)[:4] == ["all", "paper", "published", "mine"]
    assert "\n  mine         Only the data sets that you have added to the config.\n" in first.stdout
    assert "./run --snakemake-help" in first.stdout
    system.run()
    assert system.run("--help").stdout == first.stdout
    assert system.run("--snakemake-help").stdout.startswith("3.12 -P -m study --help")


def test_the_projects_conda_environment_needs_no_install(system, tmp_path):
    conda = tmp_path / "envs/funbialign"
    (conda / "bin").mkdir(parents=True)
    (conda / "bin/python").write_text("#!/bin/sh\necho conda")
    (conda / "bin/python").chmod(0o755)
    assert (system.version_run(CONDA_PREFIX=str(conda)), system.installs()) == ("conda", 0)
    assert system.version_run(CONDA_PREFIX=str(tmp_path / "envs/other")) == "3.12"


def test_new_pins_are_installed_beside_the_users_own_packages(system):
    system.run()
    (system.project / ".venv/mine").touch()
    (system.project / "requirements.txt").write_text("numpy==2.0\n")
    assert (system.version_run(), system.installs()) == ("3.12", 2)
    assert (system.project / ".venv/mine").exists()


def test_a_python_that_was_upgraded(system):
    system.run()
    system.add_python("python3", 13)
    assert system.version_run() == "3.13"


def test_a_python_that_is_gone(system):
    system.run()
    (system.bin / "python3").unlink()
    refused = system.run()
    assert refused.returncode == 1 and refused.stderr.startswith("Error: Python 3.11 or later")
    assert (system.project / ".venv/installed").exists()
    system.add_python("python3.11", 11)
    assert system.version_run() == "3.11"


@pytest.mark.parametrize("is_update", [False, True])
def test_a_half_finished_install_is_begun_again(system, is_update):
    pins = system.project / "requirements.txt"
    original = pins.read_text()
    if is_update:
        system.run()
        pins.write_text("numpy==2.0\n")
    failed = system.run(INTERRUPT="yes")
    assert failed.returncode == 1
    pins.write_text(original)
    assert system.version_run() == "3.12"
    assert failed.stderr.splitlines()[-1].startswith("Error: the packages could not be installed")


def test_an_install_that_is_still_running_is_left_alone(system):
    (system.project / ".venv").mkdir()
    (system.project / ".venv/installing").write_text(f"{os.getpid()}\n")
    assert system.run().stderr.startswith("Error: another ./run")
    assert system.installs() == 0


def test_a_moved_project_gets_a_new_environment(system):
    system.run()
    (system.project / ".venv/old script").touch()
    system.project = system.project.rename(system.project.with_name("moved"))
    assert system.version_run() == "3.12"
    assert not (system.project / ".venv/old script").exists()


def test_python_3_14_needs_no_compiler(system):
    system.add_python("python3", 14)
    assert system.version_run() == "3.14"


@pytest.mark.parametrize(
    ("default", "variables", "expected"),
    [(10, {}, "3.13"), (15, {}, "3.13"), (12, {}, "3.12"), (15, {"PYTHON": "python3"}, "3.15")],
)
def test_the_choice_among_several_pythons(system, default, variables, expected):
    system.add_python("python3", default)
    system.add_python("python3.13", 13)
    assert system.version_run(**variables) == expected
