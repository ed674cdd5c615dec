"""Running independent tasks on threads or on any executor, with results in order."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import TypeVar

from tg_quantum.core._arguments import as_count
from tg_quantum.errors import TwoGraphError

T = TypeVar("T")
R = TypeVar("R")

_TASKS_PER_WORKER = 4
"""Tasks that are submitted ahead. More keep a worker busy behind a slow task; fewer hold less in memory."""
_LEAST_IN_FLIGHT = 128
"""The fewest tasks that are submitted ahead to a user's executor, which may be far larger than ``workers`` says."""


def available_cores() -> int:
    """The cores that this process may use, where the system tells; and else all cores."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass(frozen=True)
class Pool:
    """Where tasks run: on ``executor``, which is taken to have ``workers`` cores, or on that many threads."""

    executor: Executor | None
    workers: int

    @classmethod
    def of(cls, executor: Executor | None = None, workers: int | None = None) -> Pool:
        """The pool for a user's arguments. By default it has a thread for each core."""
        # Anything with a ``submit`` will do, whether or not it derives from Executor.
        if executor is not None and not hasattr(executor, "submit"):
            raise TypeError(f"executor must be a concurrent.futures.Executor, not {type(executor).__name__}")
        if workers is None:
            return cls(executor, available_cores())
        return cls(executor, as_count(workers, "workers", 1))

    def map(self, function: Callable[[T], R], tasks: Iterable[T]) -> Generator[R]:
        """Like ``Executor.map``, but it reads only a little ahead, and cancels that if it is closed."""
        if self.executor is not None:
            window = max(_LEAST_IN_FLIGHT, _TASKS_PER_WORKER * self.workers)
            yield from _windowed(self.executor, function, tasks, window)
        elif self.workers == 1:
            yield from map(function, tasks)
        else:
            with ThreadPoolExecutor(self.workers) as threads:
                yield from _windowed(threads, function, tasks, _TASKS_PER_WORKER * self.workers)


ONE_THREAD = Pool(None, 1)


def _windowed(executor: Executor, function: Callable[[T], R], tasks: Iterable[T], window: int) -> Generator[R]:
    """The results in order, with at most ``window`` tasks submitted and not yet yielded."""
    # A task leaves the queue only after its result has come, so that Ctrl-C during the wait cancels it too.
    running: deque[Future[R]] = deque()
    try:
        for task in tasks:
            running.append(executor.submit(function, task))
            while running and (len(running) >= window or running[0].done()):
                yield running[0].result()
                running.popleft()
        while running:
            yield running[0].result()
            running.popleft()
    except BrokenExecutor as error:
        raise TwoGraphError(
            f"a worker died and the executor cannot go on ({error}); run again, with a checkpoint to keep progress"
        ) from error
    finally:
        for future in running:
            future.cancel()
