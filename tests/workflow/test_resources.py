"""What jobs ask of a cluster or of the machine."""

import logging
import os
import re
import subprocess
import sys
from contextvars import copy_context
from types import SimpleNamespace

import numpy as np
import pytest

from funbialign import Curves
from funbialign.core.compiled import thread_count
from funbialign.paper.engine.capacity import memory_needed
from study import launch
from study.jobs import needs
from study.jobs.frame import job
from tests.helpers import PROJECT, run_command
from tests.workflow.runs import run

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def own_environment(monkeypatch):
    """The launcher names its profile there."""
    monkeypatch.setenv("SNAKEMAKE_PROFILE", "")
    monkeypatch.delenv("SNAKEMAKE_PROFILE")


# With 99 surrogates, the search of all lengths takes 100 s from a cold start.
@pytest.mark.parametrize(("search", "most"), [({"length": 18}, 5), ({}, 6)])
def test_requests_are_a_few_times_the_need(built, search, most):
    output = run(built, "--dry-run", "--forceall", datasets={"elnino": {"surrogates": 99, **search}}).stdout
    minutes = [int(count) for count in re.findall(r"runtime=(\d+)", output)]
    assert len(minutes) > 30
    assert max(minutes) <= most


def test_requests_follow_the_input_and_grow_with_each_attempt(tmp_path):
    Curves.of(np.zeros(1_000_000)).save(tmp_path / "curves.npz")
    files = SimpleNamespace(size_files_mb=[(tmp_path / "curves.npz").stat().st_size / 2**20])
    memory, minutes = (needs.CURVES[name](None, files, 1) for name in ("mem_mb", "runtime"))
    assert memory_needed(1_000_000) / 1e6 < memory < 4000
    assert needs.SMALL["runtime"](None, files, 1) < minutes <= 5
    assert [needs.CURVES[name](None, files, 2) for name in ("mem_mb", "runtime")] == [2 * memory, 4 * minutes]


def test_a_job_that_was_killed_is_retried_with_more_memory(built):
    (built / "killed.py").write_text("import os\ndef find(curves, settings):\n    os.kill(os.getpid(), 9)\n")
    experiments = {"killed": {"method": "killed.py"}}
    done = run(built, "experiments", "--retries", "1", "--resources", "mem_mb=99999", experiments=experiments)
    first, second = re.findall(r"resources: .*?mem_mb=(\d+)", (built / "logs/snakemake.log").read_text())
    assert int(second) == 2 * int(first)
    assert "a job of the rule score_cell ended without a message" in done.stdout


def test_a_job_uses_the_temporary_folder_that_snakemake_gives_it(built):
    (built / "where.py").write_text(
        "import tempfile\ndef find(curves, settings):\n    raise OSError(tempfile.mkdtemp())\n"
    )
    option = ["--set-resources", f"score_cell:tmpdir='{built}/scratch'"]
    done = run(built, "experiments", *option, experiments={"where": {"method": "where.py"}})
    assert f"OSError: {built}/scratch/tmp" in done.stdout


def test_a_local_run_keeps_within_the_limits(monkeypatch):
    monkeypatch.setattr(launch, "cores_available", lambda: 3)
    monkeypatch.setattr(launch, "memory_available", lambda: 2e9)

    def parsed(*arguments):
        return launch.parsed(list(arguments))[0]

    assert (parsed("paper").cores, parsed("paper").resources["mem_mb"].value) == (3, 2000)
    assert parsed("--cores", "1").cores == parsed("--jobs", "1").cores == 1


def test_a_profile_wins_over_the_launchers_defaults(tmp_path):
    (tmp_path / "config.yaml").write_text(
        "scheduler: ilp\nkeep-going: false\nresources: {mem_mb: 77}\ncores: 5"
    )
    chosen = launch.parsed(["--profile", str(tmp_path)])[0]
    assert (chosen.scheduler, chosen.keep_going, chosen.cores) == ("ilp", False, 5)
    assert chosen.resources["mem_mb"].value == 77
    usual = launch.parsed([])[0]
    assert (usual.scheduler, usual.keep_going, usual.rerun_incomplete) == ("greedy", True, True)


def test_a_long_temporary_folder(built, tmp_path, monkeypatch):
    (long := tmp_path / ("long" * 30)).mkdir()
    monkeypatch.setenv("TMPDIR", str(long))
    (built / "results/datasets/mine/report.html").unlink()
    assert run(built, "datasets").returncode == 0


@pytest.mark.skipif(sys.platform != "linux", reason="jobs are forked only on Linux")
def test_the_process_that_forks_has_one_thread(tmp_path):
    program = """
import os, runpy
os.register_at_fork(before=lambda: print("threads:", len(os.listdir("/proc/self/task")), flush=True))
runpy.run_module("study", run_name="__main__")
"""
    command = run_command(tmp_path, "prune")
    command["args"][2:4] = ["-c", program]
    command["env"] = {name: value for name, value in command["env"].items() if "THREADS" not in name}
    assert re.findall(r"threads: (\d+)", subprocess.check_output(**command, text=True)) == ["1", "1"]


def test_a_job_that_asks_for_more_than_there_is_still_runs(built):
    (built / "results/datasets/mine/report.html").unlink()
    assert run(built, "datasets", "--resources", "mem_mb=500").returncode == 0


@pytest.mark.skipif(sys.platform != "linux", reason="jobs are forked only on Linux")
def test_jobs_that_start_and_end_together_keep_their_outcomes(tmp_path):
    (tmp_path / "fails.py").write_text("raise SystemExit(3)")
    (tmp_path / "works.py").write_text("")
    program = """
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace
from study.jobs.warm import ELSEWHERE, PythonScript, start_scripts_warm

start_scripts_warm()
script = SimpleNamespace(**dict.fromkeys(ELSEWHERE), threads=1, resources=SimpleNamespace(tmpdir="."))
pool = ThreadPoolExecutor(4)
jobs = [pool.submit(PythonScript.execute_script, script, name) for name in ["fails.py", "works.py"] * 30]
print("".join("f" if job.exception() else "w" for job in jobs))
"""
    environment = os.environ | {"PYTHONPATH": f"{PROJECT}{os.pathsep}{PROJECT}/workflow"}
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.stdout == "fw" * 30 + "\n", done.stderr


def test_a_job_keeps_to_its_threads(tmp_path, monkeypatch):
    monkeypatch.setattr("logging.basicConfig", lambda **given: given["handlers"][0].close())
    snakemake = SimpleNamespace(log=[tmp_path / "log"], threads=1, wildcards={}, params={}, output=[])

    def threads_in_a_job():
        with job({"snakemake": snakemake}):
            return thread_count(None)

    level = logging.getLogger("funbialign").level
    assert copy_context().run(threads_in_a_job) == 1
    logging.getLogger("funbialign").setLevel(level)
