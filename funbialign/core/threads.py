"""Sharing work among threads."""

from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import TypeVar

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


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


def _next(take: Callable[[], Item]) -> Item | None:
    with suppress(IndexError):
        return take()
    return None
