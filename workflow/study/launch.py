"""What ./run starts: Snakemake, within the machine's limits, with its output in a log."""

import os
import signal
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from snakemake import cli
from snakemake.exceptions import print_exception
from snakemake.logging import logger

from funbialign import InputError
from funbialign.core.machine import cores_available, memory_available
from study import PROJECT
from study.closing import Closing
from study.console import Console
from study.jobs.warm import start_scripts_warm
from study.settings.layers import read_layer


def main(arguments: list[str]) -> int:
    sys.argv[0] = "snakemake"  # the name in its messages
    closing = Closing.held = []
    console = Console.current = None if "--verbose" in arguments else Console()
    is_interrupted = False

    def interrupt(*_: object) -> None:
        nonlocal is_interrupted
        is_interrupted = True  # Snakemake catches the exception, and takes the jobs for failed
        logger.disabled = True
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    if sys.platform == "linux":  # elsewhere, forking is not safe
        start_scripts_warm()
    outcome: str | int | None = 0
    try:
        outcome = 0 if cli.args_to_api(*parsed(arguments)) else 1
    except SystemExit as ending:
        outcome = ending.code
    except InputError as error:
        outcome = f"Error: {error}"
    except Exception as error:
        print_exception(error)
        outcome = 1
    except KeyboardInterrupt:
        pass
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        if is_interrupted:
            outcome, closing = 130, ["Stopped. Run the same command again to go on."]
        elif isinstance(outcome, str):
            closing = [outcome]
            outcome = 1
        if console:
            console.finish(has_message=bool(closing), has_failed=outcome == 1)
    if closing:
        print(*closing, sep="\n", file=sys.stderr if outcome else sys.stdout)
    return outcome or 0


def parsed(arguments: list[str]) -> tuple[Namespace, ArgumentParser]:
    """With our profile unless the user has one, and the machine's limits unless they set others."""
    os.environ.setdefault("SNAKEMAKE_PROFILE", str(PROJECT / "workflow/profiles/default"))
    parser, given = cli.parse_args(["--snakefile", str(PROJECT / "Snakefile"), *arguments])
    for file in given.configfile or ():  # Snakemake reads them before the Snakefile can, and names no line
        read_layer(Path(file))
    if given.executor in (None, "local"):
        memory = ["--resources", f"mem_mb={int(memory_available() / 1e6)}"]
        given.resources = given.resources or cli.get_argument_parser().parse_args(memory).resources
        given.cores = given.cores or given.jobs or cores_available()
        given.max_jobs_per_timespan = None  # or Snakemake polls, and waits a second before it exits
    return given, parser
