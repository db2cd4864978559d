"""Starting a script, and its frame: the log, one clear message for bad input, and the record of its work."""

import logging
import os
import shlex
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from funbialign import InputError
from funbialign.core.compiled import THREADS_GIVEN
from funbialign.core.remedies import SPELLING, as_config_keys
from study import PROJECT
from study.jobs.provenance import recorded

ERROR = "Error"
TRACEBACK = "Traceback (most recent call last):"


def prepare_interpreter() -> None:
    """Scripts use the code beside the Snakefile, whether or not it is installed."""
    folders = [str(PROJECT), str(PROJECT / "workflow"), os.environ.get("PYTHONPATH")]
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, folders))
    # Snakemake puts the interpreter's path into commands without quoting it, so one with spaces goes by PATH.
    if shlex.quote(sys.executable) != sys.executable:
        interpreter = Path(sys.executable)
        os.environ["PATH"] = f"{interpreter.parent}{os.pathsep}{os.environ['PATH']}"
        sys.executable = interpreter.name


@contextmanager
def job(script_globals: dict[str, Any]) -> Iterator[Any]:
    """Yield the `snakemake` object that Snakemake puts among a script's globals."""
    snakemake = script_globals["snakemake"]
    handlers: list[logging.Handler] = [
        logging.FileHandler(snakemake.log[0], "w", "utf-8"),
        logging.StreamHandler(),
    ]
    logging.basicConfig(format="%(message)s", handlers=handlers, force=True)
    logger = logging.getLogger("funbialign")
    logger.setLevel(logging.INFO)
    THREADS_GIVEN.set(snakemake.threads)
    SPELLING.set(as_config_keys)
    dataset = snakemake.wildcards.get("dataset")
    prefix = f"{ERROR} in the data set {dataset}" if dataset else ERROR
    in_folder = snakemake.wildcards.get("grid", "").partition("/experiments/")[2]
    if experiment := snakemake.wildcards.get("experiment", in_folder):
        prefix = f"{ERROR} in the experiment {experiment}"
    try:
        with recorded(snakemake):
            yield snakemake
    except InputError as error:
        logger.error("%s: %s", prefix, error)
        sys.exit(1)
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception as error:
        log = snakemake.log[0]
        logger.exception(
            "%s: the rule %s failed with %r. The details are in %s.", prefix, snakemake.rule, error, log
        )
        sys.exit(1)


def read_log(path: str) -> tuple[list[str], str]:
    """A job's notes, and its error message if it has one."""
    text = Path(path).read_text(encoding="utf-8") if Path(path).is_file() else ""
    lines = text.partition(TRACEBACK)[0].splitlines()
    first_error = next((index for index, line in enumerate(lines) if line.startswith(ERROR)), len(lines))
    return lines[:first_error], "\n".join(lines[first_error:])
