import os
import subprocess
import sys
from contextvars import copy_context

import pytest

from funbialign.core.threads import MAY_FORK, in_threads, meanwhile
from tests.helpers import walk


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_outcomes_keep_the_order_of_their_items(threads):
    assert in_threads(str, range(20), threads) == list(map(str, range(20)))
    assert in_threads(str, [], threads) == []


@pytest.mark.parametrize("failing", [0, 9])
def test_an_error_in_any_thread_reaches_the_caller(failing):
    with pytest.raises(ZeroDivisionError):
        in_threads(lambda item: 1 / (item - failing), range(10), 2)


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("does_the_copy_fail", [False, True])
def test_files_that_the_copy_fails_to_write_are_written_afterwards(tmp_path, does_the_copy_fail):
    parent = os.getpid()

    def write():
        if does_the_copy_fail and os.getpid() != parent:
            raise MemoryError
        (tmp_path / "writer").write_text(str(os.getpid()))

    def run():
        MAY_FORK.set(True)
        with meanwhile(write):
            pass

    copy_context().run(run)
    assert ((tmp_path / "writer").read_text() == str(parent)) == does_the_copy_fail


@pytest.mark.slow
def test_the_command_writes_the_same_files_on_one_core_and_on_two(tmp_path):
    (tmp_path / "data.csv").write_text("\n".join(["v", *map(str, walk(300))]))
    command = [
        sys.executable,
        "-c",
        "import sys, funbialign.cli as cli; sys.exit(cli.main())",
        "find",
        "data.csv",
    ]
    for threads in "12":
        subprocess.run([*command, "--threads", threads, "--out", threads], cwd=tmp_path, check=True)
    for name in "shortlist.csv", "shortlist.pdf", "shortlist.png":
        assert (tmp_path / "1" / name).read_bytes() == (tmp_path / "2" / name).read_bytes()
