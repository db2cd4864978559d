"""What ./run shows while it works: a progress bar in a terminal or a line per job, and the jobs' notes."""

import logging
import os
import sys
import tempfile
from pathlib import Path
from time import monotonic

from snakemake_interface_logger_plugins.common import LogEvent
from tqdm import tqdm

from study.jobs.frame import read_log

LOG = "logs/snakemake.log"
BAR = "{percentage:3.0f}%|{bar:30}| {n_fmt} of {total_fmt} jobs, {elapsed} {desc}"
CLEAR_LINE = "\r\x1b[K"
NUMERIC_WILDCARDS = ("length", "occurrences", "noise")


class Console(logging.Handler):
    """Follows Snakemake's events. All that is written to stderr goes to the log, once a job starts."""

    # That of ./run. The Snakefile attaches it, since Snakemake drops earlier handlers.
    current: "Console | None" = None

    def __init__(self) -> None:
        super().__init__()
        self.terminal = os.fdopen(os.dup(2), "w", buffering=1, errors="backslashreplace")
        self.early_output = tempfile.TemporaryFile()  # noqa: SIM115
        self.log: Path | None = None
        self.jobs: dict[int, tuple[str, list[str]]] = {}  # the title and the logs of each
        self.notes: set[str] = set()
        self.latest, self.bar, self.started = "", "", monotonic()
        os.dup2(self.early_output.fileno(), 2)

    def emit(self, record: logging.LogRecord) -> None:
        facts, event = vars(record), getattr(record, "event", None)
        if event == LogEvent.JOB_STARTED and self.log is None:
            self.log = Path(LOG).absolute()
            self.log.parent.mkdir(exist_ok=True)
            with self.log.open("wb", buffering=0) as log:
                log.write(self._early_output())
                os.dup2(log.fileno(), 2)
        elif event == LogEvent.JOB_INFO:
            self.jobs[facts["jobid"]] = _title(facts["rule_name"], facts["wildcards"]), facts["log"]
        elif event == LogEvent.JOB_FINISHED and facts["job_id"] in self.jobs:
            self.latest, logs = self.jobs[facts["job_id"]]
            self._note([line for log in logs for line in read_log(log)[0]])
        elif event == LogEvent.JOB_ERROR and facts["jobid"] in self.jobs:
            self._note([f"Failed: {self.jobs[facts['jobid']][0]}. The reason follows at the end."])
        elif facts.get("is_for_user"):
            self._note([record.getMessage()])
        elif event == LogEvent.PROGRESS:
            self._advance(facts["done"], facts["total"])

    def finish(self, has_message: bool, has_failed: bool) -> None:
        """A run that starts no job and has no closing message, such as --unlock, shows Snakemake's output."""
        self.bar = ""
        self._above_bar("")
        sys.stderr.flush()
        os.dup2(self.terminal.fileno(), 2)
        if self.log is None and not has_message:
            sys.stderr.buffer.write(self._early_output())
        elif self.log and has_failed:
            print(f"Snakemake's output is in {self.log}.", file=sys.stderr)

    def _advance(self, done: int, total: int) -> None:
        if not self.terminal.isatty():
            print(f"[{done}/{total}] {self.latest}", file=self.terminal)
            return
        # Not a live tqdm bar: Ctrl-C can leave its lock held, and the jobs' threads waiting for ever.
        line = tqdm.format_meter(done, total, monotonic() - self.started, prefix=self.latest, bar_format=BAR)
        self.bar = line[: (os.get_terminal_size(self.terminal.fileno()).columns or 80) - 1]
        self._above_bar("")

    def _note(self, lines: list[str]) -> None:
        self._above_bar("".join(f"{line}\n" for line in dict.fromkeys(lines) if line not in self.notes))
        self.notes.update(lines)

    def _above_bar(self, text: str) -> None:
        clearing = CLEAR_LINE if self.terminal.isatty() else ""
        print(clearing, text, self.bar, sep="", end="", file=self.terminal, flush=True)

    def _early_output(self) -> bytes:
        self.early_output.seek(0)
        return self.early_output.read()


def _title(rule: str, wildcards: dict[str, str]) -> str:
    named = {name: Path(value).name for name, value in wildcards.items() if name not in ("root", "scores")}
    details = [f"{name} {value}" if name in NUMERIC_WILDCARDS else value for name, value in named.items()]
    return f"{rule}: {', '.join(details)}" if details else rule
