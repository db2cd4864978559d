"""What a run tells its user: progress, the jobs' notes, and a closing message."""

import logging
import sys
from pathlib import Path
from typing import Any, NamedTuple

from snakemake.common import NOTHING_TO_BE_DONE_MSG
from snakemake_interface_logger_plugins.common import LogEvent

from study.jobs.frame import read_log
from study.leftovers import find_leftovers, leftover_names
from study.paths import PUBLISHED_ROOT, Study, target_of
from study.targets import every_file

PLACES = {
    "all": ["results/report.html"],
    "paper": ["results/report.html"],
    "published": [f"{PUBLISHED_ROOT}/report.html", f"{PUBLISHED_ROOT}/reproduction.csv"],
    "simulation": ["results/simulation/report.html"],
    "prune": [],
}
NUMERIC_WILDCARDS = ("length", "occurrences", "noise")
MOST_LEFTOVERS_NAMED = 12


class Job(NamedTuple):
    title: str
    logs: list[str]


class Screen:
    """Where progress and the closing message go. This one suits a run that shows Snakemake's own output."""

    def start(self) -> None:
        pass

    def advance(self, title: str, done: int, total: int) -> None:
        pass

    def note(self, line: str) -> None:
        pass

    def close(self, message: str) -> None:
        print(message, file=sys.stderr)


class Narrator(logging.Handler):
    """Follows Snakemake's log. ./run gives it a screen of its own."""

    screen = Screen()

    def __init__(self, workflow: Any, studies: list[Study]) -> None:
        super().__init__()
        self.workflow, self.studies = workflow, studies
        self.jobs: dict[int, Job] = {}
        self.errors: dict[int, str] = {}
        self.latest = ""

    def emit(self, record: logging.LogRecord) -> None:
        facts, event = vars(record), getattr(record, "event", None)
        if event == LogEvent.JOB_INFO:
            self.jobs[facts["jobid"]] = Job(_title(facts["rule_name"], facts["wildcards"]), facts["log"])
        elif event == LogEvent.JOB_FINISHED and facts["job_id"] in self.jobs:
            self._finished(facts["job_id"])
        elif event == LogEvent.PROGRESS:
            self.screen.advance(self.latest, facts["done"], facts["total"])
        elif event == LogEvent.JOB_ERROR:
            self._failed([facts])
        elif event == LogEvent.GROUP_ERROR:
            self._failed(facts["job_error_info"])
        elif record.msg == NOTHING_TO_BE_DONE_MSG and not self.workflow.dryrun:
            self.succeed("Nothing to be done: all is up to date.")

    def succeed(self, verdict: str = "Done.") -> None:
        built = self._datasets(built=True)
        pages, singles = list(built.values()), {target_of(name): [page] for name, page in built.items()}
        experiments = [
            study.experiment_file(name, "report.html") for study in self.studies for name in study.experiments
        ]
        places: list[str] = []
        for target in sorted(self.workflow.dag_settings.targets) or ["all"]:
            places += (PLACES | singles | {"datasets": pages, "mine": pages, "experiments": experiments}).get(
                target, [target]
            )
        if not places and "mine" in self.workflow.dag_settings.targets:
            verdict = "There is no data set of your own yet. Add one under datasets in config.yaml."
        lines = _list(f"{verdict} Look at:", _absolute(places)) or [verdict]
        self.screen.close("\n".join([*lines, *self._leftovers()]))

    def fail(self) -> None:
        lines = _list("These data sets are up to date:", _absolute(list(self._datasets(built=True).values())))
        lines += [*self._leftovers(), *dict.fromkeys(self.errors.values())]
        if not_built := self._datasets(built=False):
            names = [
                f"{name} (its earlier results are out of date)" if Path(page).exists() else name
                for name, page in not_built.items()
            ]
            lines.append(f"Data sets that could not be built: {', '.join(names)}.")
        self.screen.close("\n".join(lines))

    def _finished(self, number: int) -> None:
        self.latest = self.jobs[number].title
        self.errors.pop(number, None)  # of an earlier attempt
        for log in self.jobs[number].logs[:1]:
            for line in read_log(log)[0]:
                self.screen.note(line)

    def _failed(self, jobs: list[dict[str, Any]]) -> None:
        """Of a group of jobs, those with a message failed. A job that was killed leaves none."""
        errors = {job["jobid"]: error for job in jobs if job["log"] and (error := read_log(job["log"][0])[1])}
        unexplained = (
            f"Error: a job of the rule {jobs[0]['rule_name']} ended without a message. It may have "
            "run out of memory or time; see Snakemake's output."
        )
        for number, error in (errors or {jobs[0]["jobid"]: unexplained}).items():
            if number not in self.errors and number in self.jobs:
                self.screen.note(f"Failed: {self.jobs[number].title}. The reason follows at the end.")
            self.errors[number] = error

    def _datasets(self, *, built: bool) -> dict[str, str]:
        """The page of each data set that this run asked for, and has or has not."""
        dag = self.workflow.dag
        pages = {
            job.wildcards.dataset: str(job.output.page)
            for job in dag.jobs
            if job.rule.name == "dataset_report" and built == (dag.finished(job) or not dag.needrun(job))
        }
        return dict(sorted(pages.items()))

    def _leftovers(self) -> list[str]:
        wanted = [path for study in self.studies for path in every_file(study)]
        names = leftover_names(find_leftovers(wanted), wanted)
        if len(names) > MOST_LEFTOVERS_NAMED:
            names[MOST_LEFTOVERS_NAMED:] = [f"and {len(names) - MOST_LEFTOVERS_NAMED} more"]
        return _list("Left over from earlier settings; the target `prune` removes only these:", names)


def _title(rule: str, wildcards: dict[str, str]) -> str:
    named = {name: Path(value).name for name, value in wildcards.items() if name not in ("root", "scores")}
    details = [f"{name} {value}" if name in NUMERIC_WILDCARDS else value for name, value in named.items()]
    return f"{rule}: {', '.join(details)}" if details else rule


def _absolute(paths: list[str]) -> list[str]:
    return [str(Path(path).absolute()) for path in dict.fromkeys(paths)]


def _list(heading: str, lines: list[str]) -> list[str]:
    return [heading, *(f"  {line}" for line in lines)] if lines else []
