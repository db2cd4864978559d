"""Starting scripts from a process that has made their imports already.

Importing takes longer than most jobs do. Each job still gets a process of its own.
"""

import multiprocessing
import os
import runpy
import subprocess
import sys
from typing import Any

from snakemake.script import PythonScript
from threadpoolctl import threadpool_limits


def start_scripts_warm() -> None:
    """Only on Linux, where forking is safe, and for scripts that run in Snakemake's own environment."""
    if sys.platform != "linux":
        return
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["study.jobs.preload"])
    start_cold = PythonScript.execute_script

    def start(script: Any, fname: str, edit: bool = False) -> None:
        if script.conda_env or script.container_img or script.env_modules or script.shadow_dir:
            start_cold(script, fname, edit)
            return
        process = context.Process(target=_run, args=(fname, script.threads, dict(os.environ)))
        process.start()
        process.join()
        if process.exitcode:
            raise subprocess.CalledProcessError(process.exitcode, fname)

    PythonScript.execute_script = start


def _run(path: str, threads: int, environment: dict[str, str]) -> None:
    os.environ.update(environment)
    with threadpool_limits(threads):
        runpy.run_path(path, run_name="__main__")
