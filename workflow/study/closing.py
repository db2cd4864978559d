"""The message with which a run ends: where to look, or what failed."""

import logging
import sys
from pathlib import Path
from typing import Any

from snakemake.common import NOTHING_TO_BE_DONE_MSG

from funbialign.report.folder import PAGE
from study.jobs.frame import read_log
from study.leftovers import find_leftovers, leftover_names
from study.paths import Study
from study.targets import every_file

WORTH_A_LOOK = (PAGE, "reproduction.csv")
MOST_LEFTOVERS_NAMED = 12
UNEXPLAINED = (
    "Error: a job of the rule {} ended without a message. It may have run out of memory or time; "
    "see Snakemake's output."
)


class Closing(logging.Handler):
    """It listens to Snakemake's log, since a run with nothing to do calls neither onsuccess nor onerror."""

    # ./run sets a list here, and prints the message after all of Snakemake's.
    held: list[str] | None = None

    def __init__(self, workflow: Any, studies: list[Study]) -> None:
        super().__init__()
        self.workflow, self.studies = workflow, studies

    def emit(self, record: logging.LogRecord) -> None:
        if record.msg == NOTHING_TO_BE_DONE_MSG and not self.workflow.dryrun:
            self.succeed("Nothing to be done: all is up to date.")

    def succeed(self, verdict: str = "Done.") -> None:
        places = [Path(file) for file in sorted(self.workflow.dag.targetfiles)]
        for job in sorted(self.workflow.dag.targetjobs, key=str):
            pages = sorted(
                Path(file) for file in job.input if Path(file).name in WORTH_A_LOOK and not job.output
            )
            # A page links to those in the folders below it.
            places += [page for page in pages if len(page.parts) == min(len(other.parts) for other in pages)]
        if not places and "mine" in self.workflow.dag_settings.targets:
            verdict = "There is no data set of your own yet. Add one under datasets in config.yaml."
        lines = _list(f"{verdict} Look at:", [place.absolute() for place in places]) or [verdict]
        self._say([*lines, *self._leftovers()])

    def fail(self) -> None:
        dag, built, not_built = self.workflow.dag, [], []
        for job in [job for job in dag.jobs if job.rule.name == "dataset_report"]:
            name, page = job.wildcards.dataset, Path(job.output.page).absolute()
            if dag.finished(job) or not dag.needrun(job):
                built.append(page)
            else:
                not_built.append(f"{name} (its earlier results are out of date)" if page.exists() else name)
        errors = {error for job in self.workflow.scheduler.failed for error in _errors(job)}
        lines = _list("These data sets are up to date:", sorted(built)) + self._leftovers() + sorted(errors)
        if not_built:
            lines.append(f"Data sets that could not be built: {', '.join(sorted(not_built))}.")
        self._say(lines)

    def _leftovers(self) -> list[str]:
        wanted = [path for study in self.studies for path in every_file(study)]
        names = leftover_names(find_leftovers(wanted), wanted)
        if len(names) > MOST_LEFTOVERS_NAMED:
            names[MOST_LEFTOVERS_NAMED:] = [f"and {len(names) - MOST_LEFTOVERS_NAMED} more"]
        return _list("Left over from earlier settings; the target `prune` removes only these:", names)

    def _say(self, lines: list[str]) -> None:
        if self.held is None:
            print(*lines, sep="\n", file=sys.stderr)
        else:
            self.held.extend(lines)


def _errors(failed: Any) -> list[str]:
    """Of a group of jobs, those with a message failed. A job that was killed leaves none."""
    jobs = list(failed) if failed.is_group() else [failed]
    errors = [error for job in jobs for log in job.log if (error := read_log(log)[1])]
    return errors or [UNEXPLAINED.format(jobs[0].rule.name)]


def _list(heading: str, items: list[Any]) -> list[str]:
    return [heading, *(f"  {item}" for item in dict.fromkeys(items))] if items else []
