"""A model of one speaker's phones, trained on the corpus itself, that puts like boundaries in like places.

A phone is three full-covariance Gaussian states, each with a log-normal duration. It has a variant for each broad
context (a flapped /t/ is nothing like an aspirated one), which leans on the phone's pooled data where its own are
few, as the phone leans on all speech. Silence is one state: the best of several Gaussians.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from seamvox.engine.constants import PRIMARY, SECONDARY, SILENCE
from seamvox_kernels.align import N_DURATIONS, STATE_DTYPE, align_states
from seamvox_tools.corpus.expected import Pause, Script
from seamvox_tools.corpus.features import HOP_S, N_FEATURES
from seamvox_tools.corpus.take import MismatchError

N_STATES = 3
_N_SILENCES = 4  # three by level, from quiet to breathy, and one for the moment before speech
N_FOLDS = 5
_N_VARIANTS = 6
_ROWS_A_PHONE = N_STATES * _N_VARIANTS

_ACOUSTIC_WEIGHT = 0.2  # overlapping frames say the same thing about five times
_MAX_FRAME_COST = 12.0  # above the best state's; a click must not drag a boundary
_PRIOR_FRAMES = 40.0
_OWN_FOLD_SHARE = 0.02  # so that a phone which occurs in one fold alone still has a model
_PRIOR_TOKENS = 8.0
_VARIANCE_FLOOR = 0.01
_MIN_LOG_DURATION_SD = 0.35
_PAUSE_RULES = {Pause.CERTAIN: (1, np.inf), Pause.LIKELY: (8, 0.0), Pause.POSSIBLE: (12, -10.0)}  # frames, skip cost
_STRAY_WORD_FRAMES = 30
_EDGE_FRAMES = 4
_CHUNK_FRAMES = 256

Frames = NDArray[np.float32]
Path = NDArray[np.int64]  # each state's exclusive last frame


class Chain(NamedTuple):
    """A script's states: the model row of each, its kind of pause, and each phone's last state."""

    rows: NDArray[np.int64]
    pauses: NDArray[np.int64]
    last_states: NDArray[np.int64]

    @classmethod
    def of(cls, script: Script, phone_classes: Mapping[str, str]) -> "Chain":
        index = {phone: k for k, phone in enumerate(phone_classes)}
        firm = [k for k, pause in enumerate(script.pauses) if pause != Pause.POSSIBLE]
        classes = [phone_classes[phone] for phone in script.phones]
        stressed = [stress in (PRIMARY, SECONDARY) for stress in script.stress]
        first_rows = np.zeros(len(classes), np.int64)
        for before, k, after in zip(firm, firm[1:], firm[2:], strict=False):
            if classes[k] == "vowel":
                variant = stressed[k] + 2 * {"nasal": 1, "approximant": 2}.get(classes[after], 0)
            else:
                onset = 1 + stressed[after] if classes[after] == "vowel" else 0
                variant = onset + 3 * (classes[before] in ("vowel", "approximant"))
            if script.phones[k] != SILENCE:
                first_rows[k] = index[script.phones[k]] * _ROWS_A_PHONE + variant * N_STATES
        counts = np.where(first_rows > 0, N_STATES, 1)
        stops = counts.cumsum()
        rows = np.repeat(first_rows - (stops - counts), counts) + np.arange(stops[-1])
        return cls(rows, np.repeat(script.pauses, counts), stops - 1)

    def divide(self, ends_s: NDArray[np.float64], n_frames: int) -> Path:
        """The path that shares each labelled phone equally among its states."""
        ends = np.interp(np.arange(len(self.rows)), [-1, *self.last_states], [0, *ends_s]) / HOP_S
        return np.append(np.rint(ends[:-1]).clip(0, n_frames), n_frames).astype(np.int64)


class SpeakerModel(NamedTuple):
    """Features are whitened and given a leading 1; a row's cost is ``weights`` times their pairwise products."""

    whitening: NDArray[np.float32]  # (1 + N_FEATURES, 1 + N_FEATURES)
    weights: NDArray[np.float32]  # (n_rows, n_pairs)
    duration_costs: NDArray[np.float32]  # (n_rows, N_DURATIONS)
    rivals: NDArray[np.int64]  # the rows of the commoner variants, which stand for "any sound"

    @classmethod
    def estimate(cls, moments: NDArray[np.float64], duration_moments: NDArray[np.float64]) -> "SpeakerModel":
        """Each row's Gaussians from the moments of its features and of its log durations."""
        whitening = _whitening(moments.sum(axis=0))
        means, covariances = _smoothed(whitening @ moments @ whitening.T, _PRIOR_FRAMES)
        weights = _quadratic_weights(means, covariances + _VARIANCE_FLOOR * np.eye(N_FEATURES))

        log_means, log_variances = _smoothed(duration_moments, _PRIOR_TOKENS)
        log_lengths = np.log(np.arange(1, N_DURATIONS + 1))
        spread = np.maximum(log_variances[:, 0], _MIN_LOG_DURATION_SD**2)
        duration_costs = (log_lengths - log_means) ** 2 / (2 * spread) + log_lengths

        counts = moments[:, 0, 0].reshape(-1, _N_VARIANTS, N_STATES)
        commonest = counts.sum(axis=2).argsort(axis=1, kind="stable")[:, -2:]
        rivals = np.arange(counts.size).reshape(counts.shape)[np.arange(len(counts))[:, None], commonest].ravel()
        rivals = rivals[counts.ravel()[rivals] > 0]
        return cls(whitening.astype("f4"), weights.astype("f4"), duration_costs.astype("f4"), rivals)

    def align(self, frames: Frames, chain: Chain, path: Path | None = None) -> tuple[Path, NDArray[np.float32]]:
        """Return the best path (or the given one) and each phone's misfit.

        That is its cost a frame above the best state's, as a share of what a state drawn at random would cost.
        """
        rows = np.unique(np.concatenate([np.arange(_N_SILENCES), chain.rows, self.rivals]))
        costs = self._frame_costs(frames, rows)
        states = self._states(chain)
        states["row"] = np.searchsorted(rows, chain.rows)
        if path is None:
            try:
                path = align_states(states, costs)
            except ValueError:
                raise MismatchError("the recording is too short for all that it should say") from None
        along = costs[np.repeat(states["row"], np.diff(path, prepend=0)), np.arange(len(frames))]
        chance = costs[_N_SILENCES:].mean(axis=0)[costs[0] >= np.median(costs[0])].mean()  # away from silence
        running = np.append(0, along.cumsum(dtype=np.float64))
        edges = np.append(0, path[chain.last_states])
        misfit = np.diff(running[edges]) / np.maximum(np.diff(edges), 1)
        for k in np.flatnonzero(chain.rows[chain.last_states] == 0):
            span = running[edges[k] : edges[k + 1] + 1]  # its worst stretch: a long pause would dilute a stray word
            n = min(len(span) - 1, _STRAY_WORD_FRAMES)
            misfit[k] = (span[n:] - span[: len(span) - n]).max() / _STRAY_WORD_FRAMES
        return path, (misfit / max(chance, 1e-3)).astype(np.float32)

    def _frame_costs(self, frames: Frames, rows: NDArray[np.int64]) -> NDArray[np.float32]:
        white = self.whitening[:, 1:] @ frames.T + self.whitening[:, :1]
        weights = self.weights[rows]
        left, right = np.triu_indices(len(white))
        chunks = (
            np.ascontiguousarray(white[:, at : at + _CHUNK_FRAMES]) for at in range(0, len(frames), _CHUNK_FRAMES)
        )
        costs = np.hstack([weights @ (chunk[left] * chunk[right]) for chunk in chunks])
        costs[0] = costs[:_N_SILENCES].min(axis=0)
        costs -= costs.min(axis=0)
        return np.minimum(costs * np.float32(_ACOUSTIC_WEIGHT), np.float32(_MAX_FRAME_COST))

    def _states(self, chain: Chain) -> NDArray[np.void]:
        states = np.zeros(len(chain.rows), STATE_DTYPE)
        states["duration_costs"] = costs = self.duration_costs[chain.rows]
        states["extra_frame_cost"] = np.maximum(costs[:, -1] - costs[:, -2], 0.1)
        states["skip_cost"] = np.inf
        for pause, (min_frames, skip_cost) in _PAUSE_RULES.items():
            too_short = np.arange(1, N_DURATIONS + 1) < min_frames
            states[chain.pauses == pause] = (0, skip_cost, 0, np.where(too_short, np.inf, 0))
        return states


def train(takes: Sequence[tuple[Frames, Chain, Path, int]], n_phones: int) -> list[SpeakerModel]:
    """Return a model for each of N_FOLDS folds, given each take's frames, chain, path and fold.

    A fold's model all but ignores that fold's takes: one that had learnt a take's mistakes would confirm them.
    """
    frames = np.concatenate([frames for frames, *_ in takes])
    state_rows = np.concatenate([chain.rows for _, chain, *_ in takes])
    lengths = np.concatenate([np.diff(path, prepend=0) for *_, path, _ in takes])
    folds = np.concatenate([np.full(len(path), fold) for *_, path, fold in takes])
    n_rows = n_phones * _ROWS_A_PHONE
    rows = _silence_sorted(np.repeat(state_rows, lengths), frames[:, 0])
    frame_folds = np.repeat(folds, lengths)
    spoken = (lengths > 0) & (state_rows > 0)
    log_lengths = np.log(lengths.clip(1))[:, None]
    features = [_moments(frames, np.where(frame_folds == k, rows, -1), n_rows) for k in range(N_FOLDS)]
    durations = [_moments(log_lengths, np.where(spoken & (folds == k), state_rows, -1), n_rows) for k in range(N_FOLDS)]
    return [
        SpeakerModel.estimate(*(np.tensordot(shares, moments, 1) for moments in (features, durations)))
        for shares in np.where(np.eye(N_FOLDS), _OWN_FOLD_SHARE, 1.0)
    ]


def _silence_sorted(rows: NDArray[np.int64], levels: NDArray[np.float32]) -> NDArray[np.int64]:
    """Share the silent frames among silence's Gaussians by level, and give row -1 to those it must not learn from.

    Just after speech it would learn to swallow the fading ends of phones, and from loud frames whole words.
    """
    silent = rows == 0
    near_speech = ndimage.binary_dilation(~silent, iterations=_EDGE_FRAMES)
    pure = silent & ~near_speech & (levels < np.quantile(levels[~silent], 0.3))
    if pure.sum() < _PRIOR_FRAMES:
        pure = silent
    rows = np.where(silent, -1, rows)
    rows[silent & ndimage.binary_dilation(~silent, [1, 1, 0], _EDGE_FRAMES)] = _N_SILENCES - 1
    if pure.any():
        rows[pure] = np.searchsorted(np.quantile(levels[pure], [0.5, 0.85]), levels[pure])
    return rows


def _moments(values: NDArray[np.floating], rows: NDArray[np.int64], n_rows: int) -> NDArray[np.float64]:
    """For each row, the sum of v v' over its values, where v has a leading 1: count, sums and products in one."""
    moments = np.zeros((n_rows, values.shape[1] + 1, values.shape[1] + 1))
    groups = np.split(rows.argsort(kind="stable"), np.bincount(rows + 1, minlength=n_rows + 1).cumsum())[1:-1]
    for row, group in enumerate(groups):
        extended = np.hstack([np.ones((len(group), 1)), values[group]])
        moments[row] = extended.T @ extended
    return moments


def _mean_and_covariance(moments: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    unit = moments / moments[..., :1, :1]
    means = unit[..., 0, 1:]
    return means, unit[..., 1:, 1:] - means[..., :, None] * means[..., None, :]


def _whitening(moments: NDArray[np.float64]) -> NDArray[np.float64]:
    mean, covariance = _mean_and_covariance(moments)
    matrix = np.eye(len(moments))
    matrix[1:, 1:] = np.linalg.inv(np.linalg.cholesky(covariance + 1e-4 * np.eye(len(mean))))
    matrix[1:, 0] = -matrix[1:, 1:] @ mean
    return matrix


def _smoothed(moments: NDArray[np.float64], n_prior: float) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Each row's mean and covariance, with ``n_prior`` observations lent by its phone, and to that by all speech."""
    nested = moments.reshape(-1, _N_VARIANTS, N_STATES, *moments.shape[1:])
    pooled = nested.sum(axis=1, keepdims=True)
    everything = moments.sum(axis=0)
    pooled += n_prior / 4 * everything / everything[0, 0]
    return _mean_and_covariance((nested + n_prior * pooled / pooled[..., :1, :1]).reshape(moments.shape))


def _quadratic_weights(means: NDArray[np.float64], covariances: NDArray[np.float64]) -> NDArray[np.float64]:
    """Write each Gaussian's negative log density as weights on the upper triangle of v v'."""
    precisions = np.linalg.inv(covariances)
    pull = np.einsum("rij,rj->ri", precisions, means)
    form = np.zeros((len(means), N_FEATURES + 1, N_FEATURES + 1))
    form[:, 1:, 1:] = precisions
    form[:, 0, 1:] = -pull
    form[:, 0, 0] = (pull * means).sum(axis=1) + np.linalg.slogdet(covariances)[1]
    left, right = np.triu_indices(N_FEATURES + 1)
    return form[:, left, right] * np.where(left == right, 0.5, 1.0)
