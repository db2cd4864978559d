import shutil

import pandas as pd
import pytest

from tests.workflow.runs import CURVE, run


@pytest.fixture(scope="session")
def first_run(tmp_path_factory):
    """In a folder with spaces."""
    folder = tmp_path_factory.mktemp("a folder")
    pd.DataFrame({"=1+1": CURVE}).to_csv(folder / "my data.csv", index=False)
    done = run(folder)
    assert done.returncode == 0, done.stdout
    return folder, done.stdout


@pytest.fixture
def built(first_run, tmp_path):
    """A copy of that run, to change at will."""
    return shutil.copytree(first_run[0], tmp_path / "a copy")
