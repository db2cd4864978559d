"""The options --all and --reference. In conftest.py, pytest would take the folder for a place of tests."""

from pathlib import Path

import pytest


def pytest_addoption(parser):
    parser.addoption("--reference", metavar="FOLDER", help="the authors' data and results; implies --all")
    parser.addoption("--all", action="store_true", help="also run the slow tests")


def pytest_collection_modifyitems(config, items):
    """The quick tier leaves out the slow tests, and those that need the reference folder."""
    if config.getoption("--all") or config.getoption("--reference"):
        return
    slow = [item for item in items if item.get_closest_marker("slow") or "reference" in item.fixturenames]
    config.hook.pytest_deselected(items=slow)
    items[:] = [item for item in items if item not in slow]


def pytest_terminal_summary(terminalreporter, config):
    if not (config.getoption("--all") or config.getoption("--reference")):
        terminalreporter.write_line("This was the quick tier. Add --all to run the slow tests too.")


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
