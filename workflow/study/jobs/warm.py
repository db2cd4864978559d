"""Starting scripts from a copy of this process, which has made their imports already.

Importing takes longer than most jobs do. Each job still gets a process of its own.
"""

import gc
import os
import runpy
import socket
import subprocess
import tempfile
from io import BytesIO
from multiprocessing import get_context
from multiprocessing.connection import Connection, Pipe
from pathlib import Path
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure
from numba.core.registry import cpu_target
from snakemake.script import PythonScript
from threadpoolctl import threadpool_limits

from funbialign.plots.style import STYLE

# A script that has any of these does not run in Snakemake's own environment.
ELSEWHERE = ("conda_env", "container_img", "env_modules", "shadow_dir")


def start_scripts_warm() -> None:
    """Replaces a method inside Snakemake. Call it while this process has one thread, since it forks."""
    server, requests = socket.socketpair()
    if not os.fork():
        try:
            server.close()
            _serve(requests)
        finally:
            os._exit(0)
    requests.close()
    start_cold = PythonScript.execute_script

    def start(script: Any, fname: str, edit: bool = False) -> None:
        if edit or any(getattr(script, name) for name in ELSEWHERE):
            start_cold(script, fname, edit)
            return
        temporary = dict.fromkeys(("TMPDIR", "TMP", "TEMPDIR", "TEMP"), script.resources.tmpdir)
        ours, theirs = Pipe()
        with ours:
            with theirs:
                socket.send_fds(server, [b"."], [theirs.fileno(), 2])
            try:
                ours.send((fname, script.threads, Path.cwd(), os.environ | temporary))
                ours.recv()
            except (EOFError, ConnectionError):  # a job that fails or is killed gives no answer
                raise subprocess.CalledProcessError(1, fname) from None

    PythonScript.execute_script = start


def _serve(requests: socket.socket) -> None:
    """While Snakemake plans, set up what Numba and matplotlib would on first use. Then fork for each job."""
    cpu_target.target_context.refresh()
    with rc_context(STYLE):  # a first figure finds the fonts, and builds the parser of formulas
        figure = Figure((3, 2))
        figure.subplots().set_title(r"$\mathbf{warm}\ up_\mathrm{now}$")
        for kind in "pdf", "png":
            figure.savefig(BytesIO(), format=kind)
    gc.freeze()  # or each job would copy all of this while looking for garbage
    while descriptors := socket.recv_fds(requests, 1, 2)[1]:
        with Connection(descriptors[0]) as launcher, os.fdopen(descriptors[1], "wb") as log:
            get_context("fork").Process(target=_run, args=(launcher, log.fileno())).start()


def _run(launcher: Connection, log: int) -> None:
    os.dup2(log, 2)
    path, threads, folder, environment = launcher.recv()
    os.chdir(folder)
    os.environ.update(environment)
    tempfile.tempdir = None  # so that it follows the new TMPDIR
    with threadpool_limits(threads):
        runpy.run_path(path, run_name="__main__")
    launcher.send("done")
