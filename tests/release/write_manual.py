"""Copies the code samples out of the manual. Run it only with the release of commit b1cee0e:

    PYTHONPATH=CLONE_OF_THE_RELEASE python tests/release/write_manual.py

A failing test is never a reason to run it again, or to edit a sample: users hold programs like these.
"""

import inspect
import re
from importlib import import_module
from pathlib import Path

import funbialign

FOLDER = Path(__file__).parent
RELEASE = Path(funbialign.__file__).parents[1]


def public_docstrings():
    """Those that the API reference shows, by name."""
    for module in map(import_module, re.findall(r"(?m)^::: (.*)", (RELEASE / "docs/api.md").read_text())):
        for name in module.__all__:
            thing = getattr(module, name)
            yield name, inspect.getdoc(thing)
            for member, method in inspect.getmembers(thing, inspect.isroutine):
                if not member.startswith("_") and thing is not funbialign.InputError:
                    yield f"{name}.{member}", inspect.getdoc(method)


if __name__ == "__main__":
    # The first analysis makes the file that later samples read.
    pages = [RELEASE / "README.md", *sorted(RELEASE.glob("docs/*.md"))]
    samples = [
        f"--- {page.name} {language}\n{code}"
        for page in sorted(pages, key=lambda page: page.name != "first-analysis.md")
        for language, code in re.findall(r"(?s)```(\w+)\n(.*?)```", page.read_text(encoding="utf-8"))
        if language != "mermaid"
    ]
    (FOLDER / "manual.txt").write_text("".join(samples), encoding="utf-8")
    examples = {text.partition("Examples\n--------\n")[2]: name for name, text in public_docstrings()}
    # pytest runs a file of this name as a doctest.
    (FOLDER / "test_docstrings.txt").write_text(
        "\n".join(f"{name}\n{example}\n" for example, name in examples.items()), encoding="utf-8"
    )
