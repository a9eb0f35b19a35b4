"""The tridiagonal solver against numpy's least squares on the paper's own matrix."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seamvox_kernels import lib
from seamvox_kernels.joins import solve_shifts


def least_squares(blocks, k, previous_period):
    begin, end, duration, wanted = np.asarray(blocks, float).T
    identity, share = np.eye(len(blocks)), duration / duration.sum()
    rows = [identity[:-1] - identity[1:], k * np.diag(share)]
    right = [begin[1:] - end[:-1], k * share * wanted]
    if previous_period:
        rows.append(identity[:1])
        right.append([previous_period - begin[0]])
    return np.linalg.lstsq(np.vstack(rows), np.concatenate(right), rcond=None)[0]


periods = st.floats(16, 400, width=32)
block = st.tuples(periods, periods, st.floats(16, 8000, width=32), st.just(0.0) | st.floats(-50, 50, width=32))


@settings(max_examples=200, deadline=None, derandomize=True)
@given(
    st.lists(block, min_size=1, max_size=lib.SHIFT_MAX_BLOCKS), st.just(0.6) | st.floats(0.05, 20), st.just(0) | periods
)
def test_the_shifts_are_the_least_squares_solution(blocks, k, previous_period):
    expected = least_squares(blocks, k, previous_period)
    assert solve_shifts(blocks, k, previous_period) == pytest.approx(expected, abs=1e-3, rel=1e-4)


def test_a_lone_block_stays_where_it_is():
    assert solve_shifts([(80, 95, 1000, 0)]).tolist() == [0]


def test_the_short_block_does_the_moving():
    long_shift, short_shift = solve_shifts([(80, 80, 4000, 0), (90, 90, 400, 0)])
    assert abs(long_shift) < 0.2
    assert short_shift == pytest.approx(-10, abs=0.2)


@pytest.mark.parametrize(
    ("blocks", "k"),
    [
        ([], 0.6),
        ([(80, 80, 0, 0)], 0.6),
        ([(80, 80, np.nan, 0)], 0.6),
        ([(80, 80, 9, 0)], 0),
        ([(80, 80, 9, 0)] * 33, 0.6),
    ],
)
def test_a_problem_with_no_solution_is_refused(blocks, k):
    with pytest.raises(ValueError, match="blocks"):
        solve_shifts(blocks, k)
