"""Runs the workflow on the samples that test_manual.py only plans. It takes minutes, so it runs only by name:

./run test tests/release/run_manual.py --reference FOLDER
"""

import shutil

from tests.release.test_manual import PAGES, followed, start_configs, start_module  # noqa: F401


def test_the_configs_run(followed, reference):  # noqa: F811
    folder, _ = followed
    start_configs(folder, "--config", f"mirror={reference / 'mirror'}")
    assert [page for page in PAGES if not (folder / page).is_file()] == []


def test_another_workflow_runs_ours_as_a_module(followed, tmp_path):  # noqa: F811
    shutil.copy(followed[0] / "mine.csv", tmp_path)
    start_module(tmp_path)
    assert (tmp_path / "results/datasets/mine/report.html").is_file()
