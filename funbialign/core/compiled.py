"""How kernels are compiled and cached, and how many threads run them."""

import hashlib
import logging
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.codegen import get_host_cpu_features

from funbialign.core.errors import whole_number
from funbialign.core.machine import cores_available

logger = logging.getLogger(__name__)

PACKAGE = Path(__file__).parents[1]
CACHED = "Compiling funbialign for this machine. This takes some seconds and is then cached."
NOT_CACHED = (
    "Compiling funbialign for this run only, since no cache folder can be written. To keep the result, set "
    "NUMBA_CACHE_DIR to a folder that can."
)


class _MendingCache(FunctionCache):
    """A damaged index or data file, as a crash or a full disk leaves, counts as absent and is replaced."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # unpickling raises all kinds
            self.flush()
            return None


def _compiler(**options: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    def compile_(function: Callable[..., Any]) -> Callable[..., Any]:
        compiled: Any = numba.njit(function, nogil=True, error_model="numpy", **options)
        with suppress(OSError, RuntimeError):  # the sources cannot be read, or no cache folder can be written
            # Numba names the cache's files after __qualname__. It watches only the file that defines a
            # kernel, and jobs on different processors may write the same file at once. This name mends both.
            function.__qualname__ += f"__{_code_digest(function.__globals__)}_{_processor_digest()}"
            compiled._cache = _MendingCache(function)  # noqa: SLF001, as cache=True sets Numba's own
        return compiled

    return compile_


def _code_digest(module: dict[str, Any]) -> str:
    """Of all that a module's kernels may freeze: its constants, and the subpackage that they may call."""
    constants = {name: x for name, x in module.items() if name.isupper() and isinstance(x, int | float)}
    return _digest(constants, _source_digest(module["__name__"].split(".")[1]))


@cache
def _source_digest(subpackage: str) -> str:
    """Found on import, and not at a kernel's first call: by then the files may have changed."""
    files = [Path(__file__), *sorted(PACKAGE.glob(f"{subpackage}/**/*.py"))]
    return _digest(*(file.read_bytes() for file in files))


@cache
def _processor_digest() -> str:
    chosen = numba.config.CPU_NAME, numba.config.CPU_FEATURES  # type: ignore[attr-defined]
    return _digest(chosen, binding.get_host_cpu_name(), get_host_cpu_features())


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]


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
        folder = dispatcher.stats.cache_path
        if not self.explained:
            self.explained = True
            logger.warning("%s", CACHED if folder else NOT_CACHED)
        if folder:
            _remove_outdated(dispatcher.py_func, Path(folder))

    def on_end(self, ended: Any) -> None:
        pass


def _remove_outdated(function: Callable[..., Any], folder: Path) -> None:
    """Other processors' versions of the same code stay."""
    module = Path(function.__code__.co_filename).stem
    current = function.__qualname__.removesuffix(_processor_digest())
    for file in folder.glob(f"{module}.{function.__name__}__*.nb[ic]"):
        if current not in file.name:
            with suppress(OSError):  # another process was quicker, or the file is someone else's
                file.unlink()


event.register("numba:compile", _ColdCache())


# The command sets this to --threads, and a job of the workflow to what Snakemake gives it.
THREADS_GIVEN: ContextVar[int | None] = ContextVar("threads", default=None)


def thread_count(threads: int | None) -> int:
    """`threads`, or every core that this process may use."""
    threads = THREADS_GIVEN.get() if threads is None else threads
    return cores_available() if threads is None else whole_number("threads", threads, 1)
