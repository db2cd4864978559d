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
from snakemake.script import PythonScript

from funbialign import Curves
from funbialign.core.compiled import thread_count
from study import launch
from study.jobs import needs
from study.jobs.frame import job
from study.jobs.warm import start_scripts_warm
from tests.helpers import PROJECT
from tests.workflow.runs import run

pytestmark = pytest.mark.slow


# With 99 surrogates, the search of all lengths takes 100 s from a cold start.
@pytest.mark.parametrize(("search", "most"), [({"length": 18}, 5), ({}, 6)])
def test_requests_are_a_few_times_the_need(built, search, most):
    output = run(built, "--dry-run", "--forceall", datasets={"elnino": {"surrogates": 99, **search}}).stdout
    minutes = [int(count) for count in re.findall(r"runtime=(\d+)", output)]
    assert len(minutes) > 30
    assert max(minutes) <= most


def test_requests_follow_the_input_and_grow_with_each_attempt(tmp_path):
    file = str(tmp_path / "curves.npz")
    Curves.of(np.zeros(1_000_000)).save(file)
    forest = needs.search_minutes(file, 41, 1, forests=1)
    assert 2 <= forest * 60 / (needs.STARTING_SECONDS + needs.FOREST_SECONDS_PER_MILLION) <= 6
    assert needs.search_minutes(file, 41, 1, shortlists=1) <= 5
    assert needs.search_minutes(file, 41, 2, forests=1) == 4 * forest
    assert 2 * needs.search_memory(None, ["absent"]) < needs.search_memory(None, [file]) < 4000


def test_a_local_run_keeps_within_the_limits(monkeypatch):
    monkeypatch.setattr(launch, "cores_available", lambda: 3)
    monkeypatch.setattr(launch, "memory_available", lambda: 2e9)

    def parsed(*arguments):
        return launch.cli.parse_args(launch.with_defaults(list(arguments)))[1]

    assert (parsed("paper").cores, parsed("paper").resources["mem_mb"].value) == (3, 2000)
    assert parsed("--cores", "1").cores == 1


def test_a_profile_wins_over_the_launchers_defaults(tmp_path):
    (tmp_path / "config.yaml").write_text(
        "scheduler: ilp\nkeep-going: false\nresources: {mem_mb: 77}\ncores: 5"
    )
    chosen = launch.cli.parse_args(launch.with_defaults(["--profile", str(tmp_path)]))[1]
    assert (chosen.scheduler, chosen.keep_going, chosen.cores) == ("ilp", False, 5)
    assert chosen.resources["mem_mb"].value == 77
    usual = launch.cli.parse_args(launch.with_defaults([]))[1]
    assert (usual.scheduler, usual.keep_going, usual.rerun_incomplete) == ("greedy", True, True)


def test_a_long_temporary_folder(built, tmp_path, monkeypatch):
    (long := tmp_path / ("long" * 30)).mkdir()
    monkeypatch.setenv("TMPDIR", str(long))
    (built / "results/datasets/mine/report.html").unlink()
    assert run(built, "datasets").returncode == 0


@pytest.mark.skipif(sys.platform != "linux", reason="jobs are forked only on Linux")
def test_the_process_that_forks_has_one_thread():
    program = "import os, study.jobs.preload; print(len(os.listdir('/proc/self/task')))"
    environment = os.environ | {"PYTHONPATH": str(PROJECT / "workflow")}
    assert subprocess.check_output([sys.executable, "-c", program], env=environment, text=True) == "1\n"


def test_a_job_that_asks_for_more_than_there_is_still_runs(built):
    (built / "results/datasets/mine/report.html").unlink()
    assert run(built, "datasets", "--resources", "mem_mb=500").returncode == 0


@pytest.mark.skipif(sys.platform != "linux", reason="jobs are forked only on Linux")
def test_jobs_that_start_and_end_together_keep_their_exit_codes(tmp_path):
    (tmp_path / "job.py").write_text("raise SystemExit(3)")
    program = """
import multiprocessing, multiprocessing.forkserver, time
from concurrent.futures import ThreadPoolExecutor
from study.jobs.warm import run_forked

read = multiprocessing.forkserver.read_signed
multiprocessing.forkserver.read_signed = lambda pipe: (time.sleep(0.005), read(pipe))[1]  # widens any race
multiprocessing.set_forkserver_preload(["study.jobs.warm"])
print(set(ThreadPoolExecutor(4).map(run_forked, ["job.py"] * 60, [1] * 60)))
"""
    environment = os.environ | {"PYTHONPATH": str(PROJECT / "workflow")}
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.stdout == "{3}\n", done.stderr


def test_warm_starts_step_aside_for_another_snakemake(monkeypatch):
    def other(self, path, environment):
        pass

    monkeypatch.setattr(PythonScript, "execute_script", other)
    start_scripts_warm()
    assert PythonScript.execute_script is other


def test_a_job_keeps_to_its_threads(tmp_path, monkeypatch):
    monkeypatch.setattr("logging.basicConfig", lambda **given: given["handlers"][0].close())
    snakemake = SimpleNamespace(log=[tmp_path / "log"], threads=1, wildcards={}, params={}, output=[])

    def threads_in_a_job():
        with job({"snakemake": snakemake}):
            return thread_count(None)

    level = logging.getLogger("funbialign").level
    assert copy_context().run(threads_in_a_job) == 1
    logging.getLogger("funbialign").setLevel(level)
