"""The executors behind ``--workers`` and ``--scheduler``."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any

from tg_quantum.errors import TwoGraphError
from tg_quantum.metrics.engines._tasks import ONE_THREAD, Pool

_CONNECT_SECONDS = 10


@contextmanager
def _dask(address: str, workers: int | None) -> Iterator[Pool]:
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
        yield Pool(client.get_executor(pure=False), workers or max(1, sum(client.nthreads().values())))


def _start_worker() -> None:
    """A worker leaves Ctrl-C to its parent, and ends when the parent does, even if that is killed."""

    def end_with(parent: Any) -> None:
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with, args=[multiprocessing.parent_process()], daemon=True).start()


@contextmanager
def _processes(workers: int) -> Iterator[Pool]:
    context = multiprocessing.get_context("spawn")
    executor = ProcessPoolExecutor(workers, context, _start_worker)
    try:
        yield Pool(executor, workers)
    except BaseException:
        for child in multiprocessing.active_children():
            child.terminate()
        raise
    finally:
        executor.shutdown(cancel_futures=True)


@contextmanager
def pool_for(workers: int | None, scheduler: str | None, *, batch: bool) -> Iterator[Pool]:
    """One state uses threads, since its kernels release the GIL. A batch is mostly Python, so it uses processes."""
    if scheduler is not None:
        with _dask(scheduler, workers) as pool:
            yield pool
    elif not batch:
        yield Pool.of(None, workers)
    elif workers is None or workers == 1:
        yield ONE_THREAD
    else:
        with _processes(workers) as pool:
            yield pool
