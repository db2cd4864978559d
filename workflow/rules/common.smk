import re
import sys
from pathlib import Path

# This file's own place counts, since the Snakefile that was started may be another workflow's.
WORKFLOW = Path(str(workflow.current_basedir)).resolve().parent
sys.path[:0] = [str(WORKFLOW.parent), str(WORKFLOW)]

from funbialign import InputError
from funbialign.data.labels.writing import FORMATS
from funbialign.options import Stage
from funbialign.report.folder import GROUPS, METHODS, PAGE, PAPER_TABLES, SAVED, TABLES
from study import PROJECT, targets
from study.closing import Closing
from study.console import Console
from study.experiments.methods import BASELINES, RANKINGS
from study.jobs import needs
from study.jobs.digests import code_digest
from study.jobs.frame import prepare_interpreter
from study.jobs.provenance import history_start, watched
from study.leftovers import keep_edited
from study.loading import load_settings, published_settings
from study.paths import OURS_ROOT, PUBLISHED_ROOT, Study, target_of
from study.published import archive
from study.settings.datasets import source_of

prepare_interpreter()
# One environment serves all rules. Snakemake builds it only with --sdm conda.
ENVIRONMENT = str(PROJECT / "environment.yml")
HISTORY_START = history_start()

IS_MODULE = Path(workflow.basedir).resolve() != PROJECT
# Inside another workflow, a rule that it has defined before ours stays the default target.
COMES_FIRST = not workflow.rules

given = workflow.config_settings
files = [] if given.replace_workflow_config else [PROJECT / "config.yaml"]
try:
    if IS_MODULE:
        config = load_settings([PROJECT / "config.yaml"], config, "the module's config")
    else:
        config = load_settings([*files, *given.configfiles], given.config)
except InputError as error:
    raise SystemExit(f"Error: {error}")
OURS = Study(OURS_ROOT, {key: value for key, value in config.items() if key != "mirror"})
PUBLISHED = Study(PUBLISHED_ROOT, published_settings() | {"figures": config.get("figures")})

CLOSING = Closing(workflow, [OURS, PUBLISHED])
if workflow.is_main_process and not IS_MODULE:
    for handler in filter(None, [CLOSING, Console.current]):
        logger.addHandler(handler)


def one_of(folder, names_in):
    """A wildcard's pattern, so that a file which the settings do not make has no rule.

    It matches each study's names only where they follow that study's own folder.
    """
    paths = [(f"{study.root}/{folder}/", name) for study in (OURS, PUBLISHED) for name in names_in(study)]
    return "|".join(f"(?<={before}){re.escape(name)}" for before, name in paths) or "(?!)"


def datasets_where(holds):
    return one_of("datasets", lambda study: [name for name in study.datasets if holds(study.datasets[name])])


EXPERIMENTS = one_of("experiments", lambda study: study.experiments)


wildcard_constraints:
    root=f"{OURS_ROOT}|{PUBLISHED_ROOT}",
    dataset=one_of("datasets", lambda study: study.datasets),
    experiment=EXPERIMENTS,
    grid=f"({OURS_ROOT}|{PUBLISHED_ROOT})/simulation|{OURS_ROOT}/experiments/(?:{EXPERIMENTS})",
    cell=r"occurrences\d+_noise[^/_]+|[0-9a-f]+",
    scores="scores|cells",
    length=r"\d+",
    occurrences=r"\d+",
    noise="[^/_]+",
    setting="length[^/_]+_noise[^/_]+",
    method="|".join(BASELINES),
    format="|".join(FORMATS),
    figure=one_of("figures", targets.figures_of),
    table=one_of("tables", targets.tables_of),


def study_of(wildcards):
    """Most rules serve both our own inputs and the archived ones; the folder says which."""
    return PUBLISHED if wildcards.get("root") == PUBLISHED_ROOT else OURS


def code(script, *parts):
    """The param that reruns a rule when its code changes. study/jobs/digests.py lists the parts."""
    return lambda wildcards: code_digest(script, *parts)


def only(section, *keys):
    """Some keys of a section as a param, so that only a change to these reruns the rule."""
    return lambda wildcards: {key: study_of(wildcards).settings[section][key] for key in keys}


def all_but(section, *keys):
    """The other keys. Each section has one such param, so that no key can be left unused."""
    return lambda wildcards: {
        key: value for key, value in study_of(wildcards).settings[section].items() if key not in keys
    }


def shown_in_report(stem, suffixes, shown, **details):
    """A file for each suffix. Those with a suffix in `shown` go into `snakemake --report`."""
    caption = str(WORKFLOW / "report/caption.rst")
    marked = {suffix: report(stem + suffix, caption=caption, **details) for suffix in shown}
    return [marked.get(suffix, stem + suffix) for suffix in suffixes]
