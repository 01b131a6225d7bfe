"""Many clips: groups that share the cost of a call, and threads."""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike

# The place of its first clip in the batch, and its clips.
Group: TypeAlias = tuple[int, list[ArrayLike]]
R = TypeVar("R")

_SAMPLES_IN_A_GROUP = 2**19


def groups(clips: Iterable[ArrayLike], count: int, jobs: int) -> Iterator[Group]:
    """Clips that are already in memory, in groups that are small enough to keep threads even."""
    most = count if jobs == 1 else count // (4 * (jobs or 1))
    first = 0
    samples = 0
    group: list[ArrayLike] = []
    for clip in clips:
        group.append(clip)
        samples += clip.size if isinstance(clip, np.ndarray) else _SAMPLES_IN_A_GROUP
        if samples >= _SAMPLES_IN_A_GROUP or len(group) >= most:
            yield first, group
            first += len(group)
            samples = 0
            group = []
    if group:
        yield first, group


def in_order(work: Callable[[Group], R], tasks: Iterable[Group], jobs: int) -> list[R]:
    """The result of each task. A thread draws at most two ahead, and a failure ends the drawing."""
    if jobs == 1:
        return list(map(work, tasks))
    free = threading.Semaphore(2 * (jobs or 1))
    has_failed = threading.Event()

    def make_room(future: Future[R]) -> None:
        if future.exception():
            has_failed.set()
        free.release()

    futures = []
    with ThreadPoolExecutor(jobs) as pool:
        free.acquire()
        for task in tasks:
            futures.append(pool.submit(work, task))
            futures[-1].add_done_callback(make_room)
            free.acquire()
            if has_failed.is_set():
                break
    return [future.result() for future in futures]
