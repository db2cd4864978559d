"""What ./run starts: Snakemake, within the machine's limits, with its output in a log."""

import os
import shutil
import signal
import sys
import tempfile
from pathlib import Path
from time import monotonic
from typing import Any

from snakemake import cli
from tqdm import tqdm

from funbialign import InputError
from funbialign.core.machine import cores_available, memory_available
from study import PROJECT
from study.console import Narrator, Screen
from study.jobs.warm import start_scripts_warm
from study.settings.layers import read_layer

LOG = "logs/snakemake.log"
BAR = "{percentage:3.0f}%|{bar:30}| {n_fmt} of {total_fmt} jobs, {elapsed} {desc}"
CLEAR_LINE = "\r\x1b[K"
STOPPED = "Stopped. Run the same command again to go on."


class Verbose(Screen):
    """Holds the closing message back, so that it comes after all of Snakemake's."""

    message: str | None = None

    def close(self, message: str) -> None:
        self.message = message

    def finish(self, has_failed: bool) -> None:
        pass


class Quiet(Verbose):
    """A progress bar in a terminal, or a line per job. All else that is written to stderr goes to the log.

    What Snakemake writes is shown after all if it runs no job, as for --unlock or a target that is unknown.
    """

    def __init__(self) -> None:
        self.terminal = os.fdopen(os.dup(2), "w", buffering=1, errors="backslashreplace")
        self.early_output = tempfile.TemporaryFile()  # noqa: SIM115
        self.log: Path | None = None
        self.bar = ""
        self.started = monotonic()
        self.notes: set[str] = set()
        os.dup2(self.early_output.fileno(), 2)

    def start(self) -> None:
        self.log = Path(LOG).absolute()
        self.log.parent.mkdir(exist_ok=True)
        with self.log.open("wb", buffering=0) as log:
            self._copy_early_output(log)
            os.dup2(log.fileno(), 2)

    def advance(self, title: str, done: int, total: int) -> None:
        if not self.terminal.isatty():
            print(f"[{done}/{total}] {title}", file=self.terminal)
            return
        # Not a live tqdm bar: Ctrl-C can leave its lock held, and the jobs' threads waiting for ever.
        line = tqdm.format_meter(done, total, monotonic() - self.started, prefix=title, bar_format=BAR)
        self.bar = line[: (os.get_terminal_size(self.terminal.fileno()).columns or 80) - 1]
        self._above_bar("")

    def note(self, line: str) -> None:
        if line not in self.notes and self.message != STOPPED:
            self.notes.add(line)
            self._above_bar(f"{line}\n")

    def _above_bar(self, text: str) -> None:
        clearing = CLEAR_LINE if self.terminal.isatty() else ""
        print(clearing, text, self.bar, sep="", end="", file=self.terminal, flush=True)

    def finish(self, has_failed: bool) -> None:
        self.bar = ""
        self._above_bar("")
        sys.stderr.flush()
        os.dup2(self.terminal.fileno(), 2)
        if self.log is None and self.message is None:
            self._copy_early_output(sys.stderr.buffer)
        elif self.log is not None and has_failed:
            print(f"Snakemake's output is in {self.log}.", file=sys.stderr)

    def _copy_early_output(self, target: Any) -> None:
        self.early_output.seek(0)
        shutil.copyfileobj(self.early_output, target)
        target.flush()


def main(arguments: list[str]) -> int:
    if {"-h", "--help"} & set(arguments):
        sys.argv[0] = "snakemake"  # the name in its help
    screen = Narrator.screen = Verbose() if "--verbose" in arguments else Quiet()

    is_interrupted = False

    def interrupt(*_: object) -> None:
        nonlocal is_interrupted
        is_interrupted, screen.message = True, STOPPED
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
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
            screen.message = STOPPED
        elif isinstance(outcome, str):
            screen.message = outcome
        screen.finish(has_failed=bool(outcome) and not is_interrupted)
    if screen.message:
        print(screen.message, file=sys.stderr if outcome or is_interrupted else sys.stdout)
    if is_interrupted:
        return 130
    return 1 if isinstance(outcome, str) else outcome or 0


def with_defaults(arguments: list[str]) -> list[str]:
    """Our choices apply only where neither the command line nor a profile makes one."""
    arguments = ["--snakefile", str(PROJECT / "Snakefile"), *arguments]
    parser, given = cli.parse_args(arguments)
    for file in given.configfile or ():  # Snakemake reads them before the Snakefile can, and names no line
        read_layer(Path(file))
    in_profile = {
        action.dest
        for source, settings in parser.get_source_to_settings_dict().items()
        if source.startswith("config_file")
        for action, _ in settings.values()
    }
    defaults = {"keep_going": ["--keep-going"]}  # one data set's failure is no reason to drop the others
    if not given.ignore_incomplete:
        defaults["rerun_incomplete"] = ["--rerun-incomplete"]
    if given.executor in (None, "local"):
        defaults["scheduler"] = ["--scheduler", "greedy"]  # finding the best order takes longer than it saves
        defaults["resources"] = ["--resources", f"mem_mb={int(memory_available() / 1e6)}"]
        if given.jobs is None:
            defaults["cores"] = ["--cores", str(cores_available())]
    # Of two values on the command line, the later wins.
    return [word for name, words in defaults.items() if name not in in_profile for word in words] + arguments
