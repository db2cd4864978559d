import fcntl
import shutil

import pandas as pd
import pytest

from tests.workflow.runs import CURVE, run


@pytest.fixture(scope="session")
def first_run(tmp_path_factory, request):
    """In a folder with spaces. Tests that run side by side share it."""
    shared = tmp_path_factory.getbasetemp()
    shared = shared.parent if hasattr(request.config, "workerinput") else shared
    folder, printed = shared / "a folder", shared / "printed.txt"
    with (shared / "first run.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not printed.exists():
            folder.mkdir(exist_ok=True)
            pd.DataFrame({"=1+1": CURVE}).to_csv(folder / "my data.csv", index=False)
            done = run(folder)
            assert done.returncode == 0, done.stdout
            printed.write_text(done.stdout)
    return folder, printed.read_text()


@pytest.fixture
def built(first_run, tmp_path):
    """A copy of that run, to change at will."""
    return shutil.copytree(first_run[0], tmp_path / "a copy")
