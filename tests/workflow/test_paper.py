"""`./run paper` from the mirror, on the miniature grid."""

import pandas as pd
import pytest

from tests.workflow.runs import CASE_STUDIES, planned, run

pytestmark = pytest.mark.slow


def test_the_case_studies_join_an_earlier_run(built, reference):
    settings = {"datasets": CASE_STUDIES, "mirror": str(reference / "mirror")}
    done = run(built, "paper", **settings)
    assert done.returncode == 0, done.stdout
    counts = {name: len(pd.read_csv(built / f"results/datasets/{name}/motifs.csv")) for name in CASE_STUDIES}
    assert (counts["world_inflation"], counts["regional_inflation"]) == (28, 417)
    assert pd.read_csv(built / "results/datasets/temperature/occurrences.csv").curve.nunique() == 19
    page = (built / "results/report.html").read_text()
    for number in "5", "6", "S23", "S24":
        assert f'<figure id="figure_{number}">' in page
    assert "needs a download" not in page
    assert planned(built, **settings) == {}

    next(built.glob("resources/faostat/Environment*.zip")).unlink()
    assert planned(built, "paper", **settings)["download"] == 1
