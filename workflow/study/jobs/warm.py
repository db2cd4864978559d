"""Starting scripts from a process that has made their imports already.

Importing takes longer than most jobs do. Each job still gets a process of its own.
"""

import multiprocessing
import os
import runpy
import subprocess
import sys
import tempfile
import threading
from importlib import import_module
from inspect import signature
from multiprocessing import util
from multiprocessing.connection import wait
from typing import Any

from threadpoolctl import threadpool_limits

# A script that has any of these does not run in Snakemake's own environment.
ELSEWHERE = ("conda_env", "container_img", "env_modules", "shadow_dir")
# A socket's path has at most 107 bytes, of which multiprocessing takes up to 40.
LONGEST_SOCKET_FOLDER = 64
# Starting a process also collects the exit codes of others, and each code can be read only once.
_exit_codes = threading.Lock()


def start_scripts_warm() -> None:
    """Only on Linux, where forking is safe, and for scripts that run in Snakemake's own environment.

    This replaces a method inside Snakemake. Where that is not as expected, scripts start as they usually do.
    """
    python_script = getattr(import_module("snakemake.script"), "PythonScript", None)
    start_cold = getattr(python_script, "execute_script", None)
    if not start_cold or list(signature(start_cold).parameters) != ["self", "fname", "edit"]:
        return
    if sys.platform != "linux" or not _place_socket():
        return
    multiprocessing.set_forkserver_preload(["study.jobs.preload"])

    def start(script: Any, fname: str, edit: bool = False) -> None:
        if edit or not hasattr(script, "threads") or any(getattr(script, name, True) for name in ELSEWHERE):
            start_cold(script, fname, edit)
        elif exit_code := run_forked(fname, script.threads):
            raise subprocess.CalledProcessError(exit_code, fname)

    python_script.execute_script = start  # type: ignore[union-attr]


def _place_socket() -> bool:
    """Make the folder for the fork server's socket, whose path is limited. False if none will do."""
    usual = tempfile.gettempdir()
    try:
        tempfile.tempdir = usual if len(os.fsencode(usual)) <= LONGEST_SOCKET_FOLDER else "/tmp"
        util.get_temp_dir()
    except OSError:
        return False
    finally:
        tempfile.tempdir = usual
    return True


def run_forked(path: str, threads: int) -> int | None:
    """The script's exit code. Several threads may call this at once."""
    process = multiprocessing.get_context("forkserver").Process(
        target=_run, args=(path, threads, dict(os.environ))
    )
    with _exit_codes:
        process.start()
    wait([process.sentinel])
    with _exit_codes:
        process.join()
    return process.exitcode


def _run(path: str, threads: int, environment: dict[str, str]) -> None:
    os.environ.clear()
    os.environ.update(environment)
    with threadpool_limits(threads):
        runpy.run_path(path, run_name="__main__")
