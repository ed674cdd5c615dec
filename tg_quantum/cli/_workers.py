"""The executors behind ``--workers`` and ``--scheduler``."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext

from tg_quantum.errors import TwoGraphError
from tg_quantum.metrics.engines._tasks import ONE_THREAD, Pool

_CONNECT_SECONDS = 10
"""How long to wait for a Dask scheduler. A longer wait suits a busy one, and delays the news of a wrong address."""


@contextmanager
def _dask(address: str, workers: int | None) -> Iterator[Pool]:
    """A pool on a Dask cluster. Unless ``workers`` is given, it counts on all of the cluster's threads."""
    try:
        from distributed import Client
    except ImportError:
        raise TwoGraphError(
            "--scheduler needs Dask; run `pip install 'dask[distributed]'` (the extra `dask`)"
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise TwoGraphError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        if workers is None:
            workers = max(1, sum(client.nthreads().values()))
        yield Pool(client.get_executor(pure=False), workers)


def _exit_with_parent() -> None:
    """Wait until the process that started this one has ended, and then end this one at once."""
    parent = multiprocessing.parent_process()
    assert parent is not None, "only a worker calls this"
    parent.join()
    os._exit(1)  # sys.exit would end only this thread.


def _start_worker() -> None:
    """A worker leaves Ctrl-C to its parent, and ends when the parent does, even if that is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


@contextmanager
def _processes(workers: int) -> Iterator[Pool]:
    """A pool of new processes. On an error or Ctrl-C they are stopped without finishing their tasks."""
    executor = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), initializer=_start_worker)
    try:
        yield Pool(executor, workers)
    except BaseException:
        for child in multiprocessing.active_children():
            child.terminate()
        raise
    finally:
        executor.shutdown(cancel_futures=True)


def pool_for_state(workers: int | None, scheduler: str | None) -> AbstractContextManager[Pool]:
    """Where the work on one state runs. Its kernels release the GIL, so threads serve: by default one on each core."""
    if scheduler is not None:
        return _dask(scheduler, workers)
    return nullcontext(Pool.of(None, workers))


def pool_for_batch(workers: int | None, scheduler: str | None) -> AbstractContextManager[Pool]:
    """Where the lines of a batch run. That work is mostly Python, so it takes processes: by default only this one."""
    if scheduler is not None:
        return _dask(scheduler, workers)
    if workers is None or workers == 1:
        return nullcontext(ONE_THREAD)
    return _processes(workers)
