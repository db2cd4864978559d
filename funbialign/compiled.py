"""How kernels are compiled and cached, and how many threads run them."""

import logging
from collections.abc import Callable
from typing import Any

import numba
from numba.core import event

from funbialign.errors import whole_number
from funbialign.machine import cores_available

logger = logging.getLogger(__name__)


def _compiler(**options: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    def compile_(function: Callable[..., Any]) -> Callable[..., Any]:
        try:
            return numba.njit(function, cache=True, nogil=True, error_model="numpy", **options)
        except RuntimeError:  # neither the package nor the user's cache folder can be written
            return numba.njit(function, nogil=True, error_model="numpy", **options)

    return compile_


# Numba's cache watches only the file that defines a kernel, so a kernel calls only kernels of its own file.
# Kernels allocate nothing: without reference counts (_nrt), threads do not contend over shared arrays.
kernel = _compiler(_nrt=False, forceinline=True, fastmath=False)
# May reorder additions, which lets sums vectorise. NaN and infinity keep their meaning.
summing_kernel = _compiler(_nrt=False, forceinline=True, fastmath={"reassoc", "contract", "nsz"})


class _CompilationNotice(event.Listener):
    """Explains the wait, once per process, when the cache is cold."""

    given = False

    def on_start(self, started: Any) -> None:
        if not self.given and started.data["dispatcher"].py_func.__module__.startswith("funbialign."):
            self.given = True
            logger.warning(
                "Compiling funbialign for this machine. This takes some seconds and is then cached."
            )

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompilationNotice())


def thread_count(threads: int | None) -> int:
    """`threads`, or every core that this process may use."""
    if threads is not None:
        return whole_number("threads", threads, 1)
    return cores_available()
