"""No change of source leaves an old kernel in use. Each test edits a tiny copy of the package."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import funbialign

pytestmark = pytest.mark.slow
MODULES = {
    "__init__": "",
    "unrelated": "SETTING = 1",
    "part/deep": "FACTOR = 2",
    "part/shared": """
from typing import NamedTuple
from funbialign.core.compiled import kernel
from funbialign.part.deep import FACTOR
class Pair(NamedTuple):
    left: int
    right: int
@kernel
def offset():
    return 100
""",
    "part/tiny": """
from funbialign.core.compiled import kernel
from funbialign.part.shared import FACTOR, Pair, offset
@kernel
def compute(pair):
    return FACTOR * pair.left + offset() + pair.right // 0
""",
}
PROGRAM = """
from funbialign.part.tiny import Pair, compute
try:
    print(compute(Pair(left=3, right=4)), "cached" if compute.stats.cache_hits else "compiled")
except ZeroDivisionError:
    print("raised")
"""


@pytest.fixture
def package(tmp_path):
    folder = tmp_path / "funbialign"
    (folder / "part").mkdir(parents=True)
    core = Path(funbialign.__file__).with_name("core")
    shutil.copytree(core, folder / "core", ignore=shutil.ignore_patterns("__pycache__"))
    for name, text in MODULES.items():
        (folder / f"{name}.py").write_text(text)
    return folder


def run(package, program=PROGRAM, **variables):
    ours = {name: value for name, value in os.environ.items() if not name.startswith(("NUMBA_", "PYTHON"))}
    environment = ours | {"PYTHONDONTWRITEBYTECODE": "1"} | variables
    command = [sys.executable, "-c", program]
    done = subprocess.run(command, cwd=package.parent, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def edit(file, old, new):
    """Keeps the file's date."""
    before, text = file.stat(), file.read_text()
    assert old in text
    file.write_text(text.replace(old, new))
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))


@pytest.mark.parametrize(
    ("module", "old", "new", "expected"),
    [
        ("part/deep", "2", "5", "115 compiled"),
        ("part/shared", "100", "200", "206 compiled"),
        ("part/shared", "left: int\n    right: int", "right: int\n    left: int", "106 compiled"),
        ("core/compiled", 'error_model="numpy"', 'error_model="python"', "raised"),
    ],
    ids=["constant", "called kernel", "layout", "compile option"],
)
def test_an_edit_elsewhere_compiles_the_kernel_again(package, module, old, new, expected):
    assert run(package) == "106 compiled"
    edit(package / f"{module}.py", old, new)
    assert run(package) == expected
    assert len(list(package.glob("part/__pycache__/tiny.*.nbi"))) == 1


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("kept", [0, 40], ids=["emptied", "cut short"])
def test_a_damaged_cache_file_is_replaced(package, suffix, kept):
    run(package)
    for file in package.glob(f"part/__pycache__/*.{suffix}"):
        file.write_bytes(file.read_bytes()[:kept])
    assert run(package) == "106 compiled"
    assert run(package) == "106 cached"


def test_new_dates_and_unrelated_edits_keep_the_cache(package):
    run(package)
    edit(package / "unrelated.py", "1", "2")
    os.utime(package / "part/deep.py", (1e9, 1e9))
    assert run(package) == "106 cached"


def test_a_process_that_outlives_an_edit_does_not_spoil_the_cache(package):
    edit_after_import = (
        "import pathlib, funbialign.part.tiny\n"
        "file = pathlib.Path('funbialign/part/shared.py')\n"
        "file.write_text(file.read_text().replace('100', '200'))\n"
    )
    assert run(package, edit_after_import + PROGRAM) == "106 compiled"
    assert run(package) == "206 compiled"


def test_a_constant_from_outdated_bytecode_does_not_spoil_the_cache(package):
    run(package, PYTHONDONTWRITEBYTECODE="")
    edit(package / "part/deep.py", "2", "5")
    assert run(package) == "106 compiled"  # Python itself has not noticed
    os.utime(package / "part/deep.py", (1e9, 1e9))
    assert run(package) == "115 compiled"


@pytest.mark.skipif(sys.platform != "linux", reason="the user's cache folder is set the Linux way")
def test_a_read_only_install_uses_the_users_cache_or_none(package, tmp_path):
    (package / "part/__pycache__").write_text("a file in the way stops even root")
    assert run(package, XDG_CACHE_HOME=str(tmp_path / "cache")) == "106 compiled"
    assert run(package, XDG_CACHE_HOME=str(tmp_path / "cache")) == "106 cached"
    logged = "import logging, sys; logging.basicConfig(stream=sys.stdout)\n" + PROGRAM
    said = run(package, logged, XDG_CACHE_HOME=str(package / "part/__pycache__"))
    assert said.endswith("106 compiled") and "NUMBA_CACHE_DIR" in said and "then cached" not in said


def test_different_processors_share_a_cache_but_no_file_in_it(package):
    """If they shared an index, two jobs that compile at once could each claim the other's machine code."""
    for expected in "106 compiled", "106 cached":
        assert run(package) == run(package, NUMBA_CPU_NAME="generic") == expected
    assert len(list(package.glob("part/__pycache__/tiny.*.nbi"))) == 2


def test_other_libraries_still_compile():
    """The functions that Numba makes for a class belong to no module."""
    import numba

    import funbialign  # noqa: F401

    @numba.experimental.jitclass([("size", numba.int64)])
    class Box:
        def __init__(self):
            self.size = 3

    assert Box().size == 3
