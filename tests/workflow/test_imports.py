import os

import pytest

from study.jobs.imports import Imports, imported_packages

FILES = {
    "lib/__init__.py": "from lib.a import one as first\nfrom lib.b import two\n__version__ = '1'\n",
    "lib/a.py": "import numpy.linalg\nfrom lib.c import three\none = 1\n",
    "lib/b.py": "two = 2\n",
    "lib/c.py": "def three():\n    try:\n        pass\n    except OSError:\n        from lib import a\n",
    "lib/own/__init__.py": "from lib.b import two\ndef four(): return two\n",
    "lib/own/d.py": "raise SystemExit('never imported')\n",
    "lib/wrapped/__init__.py": "from lib.b import two\nfrom lib.c import three\ntwo = three(two)\n",
    "more/other.py": "from lib import two\n",
}


@pytest.fixture
def project(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    return tmp_path


def reached(project, code, **options):
    script = project / "script.py"
    script.write_text(code)
    files = Imports([project, project / "more"], **options).files_behind(script)
    assert script in files
    return {file.relative_to(project).as_posix().removeprefix("lib/") for file in files - {script}}


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("import os, numpy", set()),
        ("from lib.b import two", {"b.py"}),
        ("from lib.a import one", {"a.py", "c.py"}),
        ("def late():\n    import lib.c as c", {"a.py", "c.py"}),
        ("from lib import two", {"__init__.py", "b.py"}),
        ("from lib import first", {"__init__.py", "a.py", "c.py"}),
        ("from lib import __version__", {"__init__.py"}),
        ("from lib import b", {"b.py"}),
        ("from lib import *", {"__init__.py", "a.py", "b.py", "c.py"}),
        ("import lib.b", {"__init__.py", "a.py", "b.py", "c.py"}),
        ("from lib.own import four", {"own/__init__.py", "b.py"}),
        ("from lib.own import d", {"own/d.py"}),
        ("from lib.wrapped import two", {"wrapped/__init__.py", "a.py", "b.py", "c.py"}),
        ("import other", {"more/other.py", "__init__.py", "b.py"}),
    ],
)
def test_imports_are_followed_as_far_as_they_matter(project, code, expected):
    assert reached(project, code) == expected


def test_one_files_imports_from_a_folder_can_be_passed_over(project):
    passed_over = {project / "more/other.py": [project / "lib"]}
    assert reached(project, "import other", passed_over=passed_over) == {"more/other.py"}
    assert "b.py" in reached(project, "import other, lib.b", passed_over=passed_over)


def test_an_edit_is_seen_whatever_its_date(project):
    assert reached(project, "from lib import b") == {"b.py"}
    before = (project / "lib/b.py").stat()
    (project / "lib/b.py").write_text("from lib.own import d\n")
    os.utime(project / "lib/b.py", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert reached(project, "from lib import b") == {"b.py", "own/d.py"}


def test_packages_are_named_by_their_top_level(project):
    assert imported_packages([project / "lib/a.py", project / "lib/c.py"]) == {"numpy", "lib"}
