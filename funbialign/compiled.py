"""How kernels are compiled and cached, and how many threads run them."""

import hashlib
import logging
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import event

from funbialign.errors import whole_number
from funbialign.machine import cores_available
from funbialign.sources import Needs, imported_files

logger = logging.getLogger(__name__)

PACKAGE = Path(__file__).resolve().parent
# By module: the import that it was found for, and the digest of the module's sources.
_source_digests: dict[str, tuple[object, str]] = {}
_needs: Needs = {}


def _compiler(**options: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    def compile_(function: Callable[..., Any]) -> Callable[..., Any]:
        try:
            # Numba watches only the file that defines a kernel, but names the cache's files after
            # __qualname__. With the digest in that name, code compiled from other sources is never found.
            function.__qualname__ += f"__{_digest(function.__globals__)}"
            return numba.njit(function, cache=True, nogil=True, error_model="numpy", **options)
        except (OSError, RuntimeError):  # the sources cannot be read, or no cache folder can be written
            return numba.njit(function, nogil=True, error_model="numpy", **options)

    return compile_


def _digest(module: dict[str, Any]) -> str:
    """Of all that a module's kernels may freeze: its source, what that imports, and its constants."""
    # Python's own cache goes by dates and sizes, so the constants in use may not be those in the files.
    constants = [
        (name, value) for name, value in module.items() if name.isupper() and isinstance(value, int | float)
    ]
    return hashlib.sha256(repr((_source_digest(module), constants)).encode()).hexdigest()[:16]


def _source_digest(module: dict[str, Any]) -> str:
    """Found once per import or reload, and not at the first call: by then the files may have changed."""
    name, spec = module["__name__"], module["__spec__"]
    if name not in _source_digests or _source_digests[name][0] is not spec:
        if name in _source_digests:  # reloaded, and so perhaps edited
            _needs.clear()
        digest = hashlib.sha256()
        for file in sorted(
            imported_files(Path(module["__file__"]), (PACKAGE.parent,), within=PACKAGE, known=_needs)
        ):
            digest.update(file.read_bytes())
        _source_digests[name] = spec, digest.hexdigest()
    return _source_digests[name][1]


# Kernels allocate nothing: without reference counts (_nrt), threads do not contend over shared arrays.
kernel = _compiler(_nrt=False, forceinline=True, fastmath=False)
# May reorder additions, which lets sums vectorise. NaN and infinity keep their meaning.
summing_kernel = _compiler(_nrt=False, forceinline=True, fastmath={"reassoc", "contract", "nsz"})


class _ColdCache(event.Listener):
    """When a kernel has to be compiled, explains the wait (once) and removes its outdated versions."""

    explained = False

    def on_start(self, started: Any) -> None:
        dispatcher = started.data["dispatcher"]
        if not (dispatcher.py_func.__module__ or "").startswith("funbialign."):
            return
        if not self.explained:
            self.explained = True
            logger.warning(
                "Compiling funbialign for this machine. This takes some seconds and is then cached."
            )
        if dispatcher.stats.cache_path:
            _remove_outdated(dispatcher.py_func, Path(dispatcher.stats.cache_path))

    def on_end(self, ended: Any) -> None:
        pass


def _remove_outdated(function: Callable[..., Any], folder: Path) -> None:
    module = Path(function.__code__.co_filename).stem
    for file in folder.glob(f"{module}.{function.__name__}__*.nb[ic]"):
        if function.__qualname__ not in file.name:
            with suppress(OSError):  # another process was quicker, or the file is someone else's
                file.unlink()


event.register("numba:compile", _ColdCache())


def thread_count(threads: int | None) -> int:
    """`threads`, or every core that this process may use."""
    if threads is not None:
        return whole_number("threads", threads, 1)
    return cores_available()
