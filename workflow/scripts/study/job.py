"""Starting a script, and its frame: the log, and one clear message for bad input."""

import logging
import os
import shlex
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from funbialign import InputError


def prepare_interpreter(project: Path) -> None:
    """Scripts use the library beside the Snakefile, whether or not it is installed."""
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(project), os.environ.get("PYTHONPATH")]))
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
    try:
        yield snakemake
    except InputError as error:
        dataset = snakemake.wildcards.get("dataset")
        logger.error("Error%s: %s", f" in the data set {dataset}" if dataset else "", error)
        sys.exit(1)
    except Exception:
        logger.exception("The rule %s failed.", snakemake.rule)
        sys.exit(1)
