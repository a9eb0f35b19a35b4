import os

import pytest

from seamvox.errors import SeamvoxError
from seamvox_tools.parallel import parallel_map


def test_closures_run_in_other_processes_and_results_keep_their_order():
    offset = 7
    sums, processes = zip(*parallel_map(lambda n: (n + offset, os.getpid()), range(200), n_jobs=2), strict=True)
    assert sums == tuple(range(7, 207))
    assert os.getpid() not in processes


def test_no_items():
    assert list(parallel_map(abs, [])) == []


def test_an_error_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        list(parallel_map(lambda n: 1 / n, range(-20, 20), n_jobs=2))


def test_a_dead_worker_is_an_error_not_a_hang():
    with pytest.raises(SeamvoxError, match="worker process died"):
        list(parallel_map(os._exit, [1, 1], n_jobs=2))
