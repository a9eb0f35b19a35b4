"""Run a function over many items on all cores, in order, with a progress bar."""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from multiprocessing.connection import wait
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits
from tqdm import tqdm

from seamvox.errors import SeamvoxError

Item = TypeVar("Item")
Result = TypeVar("Result")

_MAX_CHUNK = 8
_CHUNKS_AHEAD = 4  # per worker; bounds the results that wait in memory

_function: Callable[[Any], Any]  # set in workers only


def count_cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def parallel_map(
    function: Callable[[Item], Result],
    items: Sequence[Item],
    *,
    label: str = "",
    n_jobs: int | None = None,
    progress: bool = True,
) -> Iterator[Result]:
    """Yield ``function(item)`` for each item, in order.

    Workers are forked, so ``function`` may be a closure over large data; items and results are pickled. Linear
    algebra runs on one thread, which keeps results independent of ``n_jobs``. The bar shows only on a terminal.
    """
    n_jobs = min(n_jobs or count_cores(), len(items))
    results = _forked(function, items, n_jobs) if n_jobs > 1 else map(function, items)
    hidden = not (progress and sys.stderr.isatty())
    with threadpool_limits(1):
        yield from tqdm(results, desc=label, total=len(items), disable=hidden, leave=False)


def _forked(function: Callable[[Item], Result], items: Sequence[Item], n_jobs: int) -> Iterator[Result]:
    chunk = max(1, min(_MAX_CHUNK, len(items) // (n_jobs * _CHUNKS_AHEAD)))
    pool = ProcessPoolExecutor(n_jobs, multiprocessing.get_context("fork"), _start_worker, (function,))
    pending: deque[Future[list[Result]]] = deque()
    try:
        for start in range(0, len(items), chunk):
            pending.append(pool.submit(_run_chunk, items[start : start + chunk]))
            if len(pending) >= n_jobs * _CHUNKS_AHEAD:
                yield from pending.popleft().result()
        while pending:
            yield from pending.popleft().result()
    except BrokenProcessPool:
        raise SeamvoxError("a worker process died, perhaps for lack of memory; run again with fewer jobs") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker(function: Callable[[Any], Any]) -> None:
    global _function
    _function = function
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to report
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        wait([parent.sentinel])
        os._exit(1)


def _run_chunk(items: Sequence[Any]) -> list[Any]:
    return [_function(item) for item in items]
