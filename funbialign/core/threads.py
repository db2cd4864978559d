"""Sharing work among cores."""

import os
import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
# Only the command sets it. In another program, a thread may hold a lock that the copy would need.
MAY_FORK = ContextVar("may_fork", default=False)


def in_threads(work: Callable[[Item], Outcome], items: Iterable[Item], threads: int) -> list[Outcome]:
    """Like `map`. Half of the threads begin at each end of the items.

    Short motifs take their time in kernels, and long ones in Python, which only one thread can run at once.
    """
    queue, outcomes = deque(enumerate(items)), dict[int, Outcome]()

    def work_from(take: Callable[[], tuple[int, Item]]) -> None:
        try:
            while job := _next(take):
                outcomes[job[0]] = work(job[1])
        finally:
            queue.clear()  # after an error or Ctrl-C, the others stop too

    with ThreadPoolExecutor(threads) as executor:
        others = [
            executor.submit(work_from, queue.pop if one % 2 else queue.popleft) for one in range(1, threads)
        ]
        work_from(queue.popleft)
        for other in others:
            other.result()
    return [outcomes[place] for place in range(len(outcomes))]


@contextmanager
def meanwhile(write: Callable[[], None]) -> Iterator[None]:
    """Let a copy of this process write some files during the block. If none does, write them afterwards."""
    has_failed = True
    if not MAY_FORK.get():
        yield
    elif not (child := os.fork()):
        try:
            write()
            has_failed = False
        finally:
            os._exit(has_failed)
    else:
        try:
            yield
        except BaseException:
            os.kill(child, signal.SIGKILL)
            raise
        finally:
            has_failed = os.waitpid(child, 0)[1] != 0
    if has_failed:
        write()


def _next(take: Callable[[], Item]) -> Item | None:
    with suppress(IndexError):
        return take()
    return None
