"""What ./run starts: Snakemake, within the machine's limits, with its output in a log."""

import os
import signal
import sys
from pathlib import Path

from snakemake import cli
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
        cli.main(with_defaults(arguments))
    except SystemExit as ending:
        outcome = ending.code
    except InputError as error:
        outcome = f"Error: {error}"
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


def with_defaults(arguments: list[str]) -> list[str]:
    """Our profile unless the user has one, and the machine's limits unless they set others."""
    os.environ.setdefault("SNAKEMAKE_PROFILE", str(PROJECT / "workflow/profiles/default"))
    arguments = ["--snakefile", str(PROJECT / "Snakefile"), *arguments]
    given, limits = cli.parse_args(arguments)[1], []
    for file in given.configfile or ():  # Snakemake reads them before the Snakefile can, and names no line
        read_layer(Path(file))
    if given.executor in (None, "local"):
        if not given.resources:
            limits += ["--resources", f"mem_mb={int(memory_available() / 1e6)}"]
        if given.cores is None and given.jobs is None:
            limits += ["--cores", str(cores_available())]
    return limits + arguments
