from itertools import combinations_with_replacement

import numpy as np
import pytest

from seamvox_kernels.align import N_DURATIONS, STATE_DTYPE, align_states


def path_cost(states, frame_costs, ends):
    total = 0.0
    for state, start, end in zip(states, [0, *ends], ends, strict=False):
        if start == end:
            total += state["skip_cost"]
        else:
            total += frame_costs[state["row"], start:end].sum()
            total += state["duration_costs"][min(end - start, N_DURATIONS) - 1]
            total += max(end - start - N_DURATIONS, 0) * state["extra_frame_cost"]
    return total


@pytest.mark.parametrize("seed", range(12))
def test_finds_the_cheapest_of_all_paths(seed):
    random = np.random.default_rng(seed)
    n_states, n_frames = (3, 80) if seed % 2 else (5, 9)
    states = np.zeros(n_states, STATE_DTYPE)
    states["row"] = random.integers(4, size=n_states)
    states["skip_cost"] = random.choice([-1, 1, np.inf], n_states)
    states["extra_frame_cost"] = random.uniform(0, 0.2, n_states)
    states["duration_costs"] = random.uniform(0, 3, (n_states, N_DURATIONS))
    frame_costs = random.uniform(0, 2, (4, n_frames)).astype(np.float32)

    cuts = combinations_with_replacement(range(n_frames + 1), n_states - 1)
    least = min(path_cost(states, frame_costs, [*cut, n_frames]) for cut in cuts)
    assert path_cost(states, frame_costs, align_states(states, frame_costs)) == pytest.approx(least, abs=1e-3)


@pytest.mark.parametrize(("row", "n_frames"), [(0, 2), (0, 0), (1, 5)])
def test_refuses_too_few_frames_and_rows_out_of_range(row, n_frames):
    states = np.zeros(3, STATE_DTYPE)
    states["row"], states["skip_cost"] = row, np.inf
    with pytest.raises(ValueError, match="no path"):
        align_states(states, np.zeros((1, n_frames), np.float32))
