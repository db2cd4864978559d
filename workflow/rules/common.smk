import sys
from pathlib import Path

sys.path[:0] = [str(workflow.basedir), f"{workflow.basedir}/workflow/scripts"]

from funbialign import InputError
from funbialign.report.outputs import TABLES
from study import archive, needs
from study.job import prepare_interpreter
from study.plan import Plan
from study.settings import READING_KEYS, checked_settings, published_settings

prepare_interpreter(Path(workflow.basedir))
# One environment serves all rules. Snakemake builds it only with --sdm conda.
ENVIRONMENT = f"{workflow.basedir}/environment.yml"

try:
    OURS = Plan("results", checked_settings(config, workflow.configfiles))
except InputError as error:
    raise SystemExit(f"Error: {error}")
PUBLISHED = Plan("results/published", published_settings())


wildcard_constraints:
    root="results|results/published",
    dataset="[^/]+",
    length=r"\d+",
    occurrences=r"\d+",
    noise="[^/_]+",
    setting="length[^/]+",
    figure=r"figure_\w+",
    table=r"table_\w+",


def plan(wildcards):
    """Most rules serve both our own inputs and the archived ones; the folder says which."""
    return PUBLISHED if wildcards.get("root") == PUBLISHED.root else OURS


def chosen(section, *keys):
    """Some settings as a rule's params, so that only a change to these reruns it."""

    def values(wildcards):
        settings = plan(wildcards).settings[section]
        if section == "datasets":
            settings = settings[wildcards.dataset]
        return {key: settings[key] for key in keys if key in settings} if keys else settings

    return values


def searches(wildcards):
    """At most how many forests a data set's p-values take, counting its own."""
    dataset = plan(wildcards).settings["datasets"][wildcards.dataset]
    return 1 + 2 * dataset.get("surrogates", 0) * len(dataset["min_occurrences"])


def targets():
    return sorted(workflow.dag_settings.targets) or ["all"]


def report_inputs(wildcards):
    return plan(wildcards).products(downloads=plan(wildcards) is PUBLISHED or "paper" in targets())


def where_to_look():
    places = {
        "all": ["results/report.html"],
        "paper": ["results/report.html"],
        "published": ["results/published/report.html", "results/published/reproduction.csv"],
        "datasets": OURS.dataset_pages(downloads=True),
        "simulation": ["results/figures"],
    }
    paths = [path for target in targets() for path in places.get(target, [target])]
    return "Done. Look at:\n" + "\n".join(f"  {Path(path).absolute()}" for path in paths)
