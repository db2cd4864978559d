"""The option --reference, as a plugin: pytest would take its folder for a place to look for conftest.py."""

from pathlib import Path

import pytest


def pytest_addoption(parser):
    parser.addoption("--reference", metavar="FOLDER", help="the authors' data and results")


@pytest.fixture(scope="session")
def reference(request):
    folder = request.config.getoption("--reference")
    if folder is None:
        pytest.skip(
            "needs the authors' data and results, which cannot be redistributed: pass --reference FOLDER"
        )
    return Path(folder).resolve()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    """A run with the reference is the full check, in which a skip is a failure."""
    report = yield
    if report.skipped and item.config.getoption("--reference"):
        report.outcome, report.longrepr = "failed", f"skipped in a full run: {report.longrepr}"
    return report
