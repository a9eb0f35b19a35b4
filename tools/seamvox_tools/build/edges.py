"""Learns the join cost: features for the two ends of a unit, such that true neighbours come closest.

One network sees the periods just before a cut, or those just after it. It is trained to tell which start really
followed each end, among many of the same phone. So it finds for itself how closely pitch, level, formants, breath and
phase must agree in that phone, for this speaker.
"""

import numpy as np
from numpy.typing import NDArray

from seamvox_kernels import lib
from seamvox_tools.build.analysis import Analysis
from seamvox_tools.build.learning import BATCH, Floats, Groups, Perceptron, contrast, count_steps, standardised

STEPS_A_UNIT = 16  # of a stored feature

_GROUP, _MAX_STEPS = 64, 3000


def learn_edges(analysis: Analysis, seed: int) -> NDArray[np.int8]:
    """Shape (rows, 2, FEATURE_WIDTH): the end of each phone's first half, and the start of its second."""
    dice, phones = np.random.default_rng([seed, 2]), analysis.requests["phone"]
    around = standardised(analysis.measured["around_cut"])
    n_heard = 2 * around.shape[-1]
    n_steps = count_steps(len(phones), _MAX_STEPS)
    network = Perceptron((n_heard + 1 + len(analysis.phones), 128, 64, lib.FEATURE_WIDTH), n_steps, dice)

    def embed(rows: NDArray[np.intp]) -> Floats:
        far_before, before, after, far_after = around[rows].swapaxes(0, 1)
        inputs = np.zeros((2, len(rows), len(network.weights[0])), np.float32)
        inputs[0, :, :n_heard] = np.hstack([before, before - far_before])
        inputs[1, :, :n_heard] = np.hstack([after, far_after - after])
        inputs[..., n_heard] = [[-1], [1]]
        inputs[:, np.arange(len(rows)), n_heard + 1 + phones[rows].astype(int)] = 2
        return network(inputs.reshape(2 * len(rows), -1)).reshape(2, len(rows), -1)

    spoken = np.flatnonzero(phones)
    groups = Groups(phones[spoken], dice)
    for _ in range(n_steps):
        ends, starts = embed(spoken[groups.draw(BATCH // _GROUP, _GROUP)]).reshape(2, -1, _GROUP, lib.FEATURE_WIDTH)
        network.learn(np.stack(contrast(ends, starts)).reshape(2 * BATCH, -1))
    edges = np.hstack([embed(rows) for rows in np.array_split(np.arange(len(phones)), len(phones) // 4096 + 1)])
    # Only differences within a phone count, so each phone can have the middle of the range.
    for phone in np.unique(phones):
        edges[:, phones == phone] -= np.median(edges[:, phones == phone], axis=(0, 1))
    return np.rint(np.clip(STEPS_A_UNIT * edges.swapaxes(0, 1), -127, 127)).astype(np.int8)
