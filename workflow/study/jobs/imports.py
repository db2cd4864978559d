"""Which source files a file depends on, found by reading them. Nothing is imported."""

import ast
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

EVERYTHING = "*"


class _Import(NamedTuple):
    """`from module import name as alias`. The project has no relative imports."""

    module: str
    name: str = EVERYTHING
    alias: str = ""


class _Outline(NamedTuple):
    """All of a file's imports, and what binds each name at its top level."""

    imports: list[_Import]
    reexports: dict[str, list[_Import]]
    literals: set[str]
    mentioned: set[str]  # by any other statement


# A file, and the name that is wanted from it.
_Wanted = tuple[Path, str]


class Imports:
    """Follows imports among the packages in the folders `roots`, whose files must not change meanwhile.

    A package's __init__.py counts only where something is imported from it. For a name that it merely
    re-exports, or sets to a literal, its other imports are not followed. `passed_over` gives, for some files,
    the folders into which their imports are not followed either.
    """

    def __init__(self, roots: Iterable[Path], passed_over: Mapping[Path, list[Path]] | None = None) -> None:
        self.roots, self.passed_over = tuple(roots), passed_over or {}
        self._needs: dict[_Wanted, set[_Wanted]] = {}

    def files_behind(self, path: Path) -> set[Path]:
        """The file, and all project files that it imports, directly or not."""
        pending = [(path, EVERYTHING)]
        seen = set(pending)
        while pending:
            needed = self._needed_by(*pending.pop())
            pending += needed - seen
            seen |= needed
        return {file for file, _ in seen}

    def _needed_by(self, file: Path, name: str) -> set[_Wanted]:
        if (file, name) not in self._needs:
            targets = [target for one in _imports_behind(file, name) for target in _targets(one, self.roots)]
            folders = set(self.passed_over.get(file, ()))
            self._needs[file, name] = {target for target in targets if folders.isdisjoint(target[0].parents)}
        return self._needs[file, name]


def imported_packages(files: Iterable[Path]) -> set[str]:
    """The top-level names that the files import, the standard library's and the project's included."""
    return {
        imported.module.partition(".")[0]
        for file in files
        for imported in _outline(file.read_bytes()).imports
    }


def _imports_behind(file: Path, name: str) -> list[_Import]:
    """The imports of a file on which one of its names may depend."""
    outline = _outline(file.read_bytes())
    if name == EVERYTHING or name in outline.mentioned:
        return outline.imports
    if name in outline.reexports:
        return outline.reexports[name]
    if name in outline.literals:
        return []
    return outline.imports


def _targets(imported: _Import, roots: tuple[Path, ...]) -> Iterator[tuple[Path, str]]:
    """The files that an import reads, each with the name that is wanted from it."""
    for folder in roots:
        location = folder.joinpath(*imported.module.split("."))
        file = _module_file(location)
        submodule = _module_file(location / imported.name) if location.is_dir() else None
        if submodule:
            yield submodule, EVERYTHING
        if file and file.name != "__init__.py":
            yield file, EVERYTHING
        elif file and (submodule is None or _may_bind(file, imported.name)):
            yield file, imported.name
        if file or submodule:
            return


def _module_file(location: Path) -> Path | None:
    for file in (location / "__init__.py", location.with_name(f"{location.name}.py")):
        if file.is_file():
            return file
    return None


def _may_bind(file: Path, name: str) -> bool:
    outline = _outline(file.read_bytes())
    return name in outline.reexports or name in outline.literals or name in outline.mentioned


@cache
def _outline(source: bytes) -> _Outline:
    """Cached by content, so that a file is parsed once and an edit is still seen."""
    outline = _Outline([], {}, set(), set())
    for statement in ast.parse(source).body:
        imports = list(_imports_in(statement))
        outline.imports.extend(imports)
        if isinstance(statement, ast.Import | ast.ImportFrom):
            for imported in imports:
                outline.reexports.setdefault(imported.alias, []).append(imported)
        elif isinstance(statement, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            outline.mentioned.add(statement.name)
        else:
            names = {node.id for node in ast.walk(statement) if isinstance(node, ast.Name)}
            if isinstance(statement, ast.Assign) and isinstance(statement.value, ast.Constant):
                outline.literals.update(names)
            else:
                outline.mentioned.update(names, (imported.alias for imported in imports))
    return outline


def _imports_in(node: ast.AST) -> Iterator[_Import]:
    if isinstance(node, ast.ImportFrom):
        for alias in node.names:
            yield _Import(node.module or "", alias.name, alias.asname or alias.name)
    elif isinstance(node, ast.Import):
        for alias in node.names:
            parts = alias.name.split(".")
            yield _Import(alias.name, alias=alias.asname or parts[0])
            if not alias.asname:  # `import a.b` also gives access to all of a
                for depth in range(1, len(parts)):
                    yield _Import(".".join(parts[:depth]), alias=parts[0])
    else:
        # Expressions hold no imports, and are most of a file.
        for block in ("body", "orelse", "handlers", "finalbody", "cases"):
            for child in getattr(node, block, ()):
                yield from _imports_in(child)
