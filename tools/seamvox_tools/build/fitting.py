"""Fits units into a size: how their audio is kept, which diphones stay, and which units of each."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seamvox.engine.constants import RATE_HZ
from seamvox.errors import SeamvoxError
from seamvox_tools.build.network import make_demand, make_network
from seamvox_tools.build.packing import Storage, pack_voice
from seamvox_tools.build.unit_set import UnitSet
from seamvox_tools.ssn import Choice, Network, choose_units
from seamvox_tools.ssn.demand import Sentences

# A small voice gains more from further units, and a large one from cleaner audio. `seamvox experiment weights` tries
# other rates.
SIZES_MB, CODEC_KBPS = (1.0, 4.0, 12.0), (26.0, 34.0, 44.0)
# Below this size the power model's triphones, which take about 80 KB, are worth less than units.
_TRIPHONES_FROM_MB = 3.0
# The first unit of each diphone may take this share of the room. Rarer diphones are left to be made from half-phones.
COVERAGE_SHARE = 0.3
# A device's phrases need only about 350 diphones, and lose 0.4 of PQ at 0.5 MB if the rarer half of those must go.
_PHRASES_COVERAGE_SHARE = 0.85
# Once those are there, cleaner audio is worth more than further units: PQ rose up to 34 kbit/s, the most tried.
_PHRASES_SIZES_MB, _PHRASES_KBPS = (0.3, 0.45, 4.0, 12.0), (26.0, 33.0, 36.0, 44.0)
_SLACK_BYTES = 1024  # arrays are aligned, and their table of contents grows


class Fitted(NamedTuple):
    data: bytes
    network: Network
    choice: Choice


def _trimmed(unit_set: UnitSet, max_bytes: float) -> UnitSet:
    if max_bytes >= _TRIPHONES_FROM_MB * 1e6:
        return unit_set
    nothing = dict.fromkeys(("power_triphones", "power_triphone_db"), np.empty(0))
    return replace(unit_set, tables={**unit_set.tables, **nothing})


def _coded(max_bytes: float, is_phrases: bool = False) -> Storage:
    sizes_mb, kbps = (_PHRASES_SIZES_MB, _PHRASES_KBPS) if is_phrases else (SIZES_MB, CODEC_KBPS)
    return Storage(RATE_HZ, float(np.interp(max_bytes / 1e6, sizes_mb, kbps)))


def _by_need(network: Network, demand: Sentences | None) -> tuple[NDArray[np.intp], int, NDArray[np.int64]]:
    """One usual unit of each diphone, the most needed first; how many must stay; and the bytes up to each.

    Those that must stay hold both halves of every phone, from which any other diphone can be made.
    """
    usable, n_phones = np.isfinite(network.penalty), len(network.phone_classes)
    counts = network.count(usable)
    units = np.flatnonzero(usable & (network.rank(network.n_bytes, usable) == counts // 3))
    need = counts[units] / (counts.max() + 1)
    if demand:
        asked = np.bincount(demand.sought["phone"] @ [n_phones, 1], minlength=n_phones**2)
        need += asked[network.left_phone[units] * n_phones + network.right_phone[units]]
    units = units[np.argsort(-need, kind="stable")]
    must_stay = np.zeros(len(units), bool)
    for phones in (network.left_phone, network.right_phone):
        must_stay[np.unique(phones[units], return_index=True)[1]] = True
    units = units[np.argsort(~must_stay, kind="stable")]
    return units, int(must_stay.sum()), np.cumsum(network.n_bytes[units] + network.run_bytes)


def _without_rare_diphones(network: Network, demand: Sentences | None, budget_bytes: int, is_phrases: bool) -> Network:
    units, n_must_stay, n_bytes = _by_need(network, demand)
    n_staying = max(n_must_stay, int(np.searchsorted(n_bytes, COVERAGE_SHARE * budget_bytes)))
    if demand and is_phrases:
        diphones = np.stack([network.left_phone[units], network.right_phone[units]], axis=1)
        is_asked = np.isin(diphones @ [256, 1], demand.sought["phone"] @ [256, 1])
        is_affordable = n_bytes <= _PHRASES_COVERAGE_SHARE * budget_bytes
        n_staying = max(n_staying, 1 + np.flatnonzero(is_asked & is_affordable).max(initial=0))
    staying = network.cluster[units[:n_staying]]
    return replace(network, penalty=np.where(np.isin(network.cluster, staying), network.penalty, np.float32(np.inf)))


def least_bytes(unit_set: UnitSet) -> int:
    """A size that is enough for any text. Its voice says most diphones with half-phones."""
    unit_set = _trimmed(unit_set, 0)
    network = make_network(unit_set, _coded(0))
    usual_bytes = np.percentile(network.n_bytes, 75) + network.run_bytes
    return int(unit_set.bare_voice.n_bytes + _SLACK_BYTES + 2 * len(network.phone_classes) * usual_bytes)


def fit_units(
    unit_set: UnitSet,
    max_bytes: int,
    *,
    text: str | NDArray[np.void] = "",
    is_phrases: bool = False,
    sought: NDArray[np.void] | None = None,
    store_rate_hz: int = RATE_HZ,
    kbps: float | None = None,
    on_progress: Callable[[float], None] | None = None,
    **choosing: Any,
) -> Fitted:
    """Return a voice file of at most ``max_bytes``, fitted to ``text`` and to the sentences that ``sought`` describes.

    ``is_phrases`` says that the text is nearly all that the voice will say, and not a sample of a language.
    ``choosing`` goes to choose_units. Raises SeamvoxError if the size is too small.
    """
    if not unit_set.usable.any():
        raise SeamvoxError("the corpus has no usable unit")
    unit_set = _trimmed(unit_set, max_bytes)
    budget_bytes = max_bytes - unit_set.bare_voice.n_bytes - _SLACK_BYTES
    # The codec is only used when the units do not fit without it.
    storage = Storage(store_rate_hz)
    network = make_network(unit_set, storage, sought)
    if store_rate_hz == RATE_HZ and 1.02 * network.size_bytes(unit_set.usable) > budget_bytes:
        storage = Storage(RATE_HZ, kbps) if kbps else _coded(max_bytes, is_phrases)
        run_bytes = storage.run_bytes(unit_set.bare_voice.median_f0_hz)
        network = replace(network, n_bytes=storage.unit_bytes(unit_set.units), run_bytes=run_bytes)
    demand = make_demand(unit_set.bare_voice, text) if len(text) else None
    if network.size_bytes(unit_set.usable) > budget_bytes and not choosing.get("method", "").startswith("min-"):
        network = _without_rare_diphones(network, demand, budget_bytes, is_phrases)
    while True:
        choice = choose_units(network, budget_bytes, demand=demand, on_progress=on_progress, **choosing)
        data = pack_voice(unit_set, choice.keep, storage, max_bytes)
        if len(data) <= max_bytes:
            return Fitted(data, network, choice)
        budget_bytes -= 2 * (len(data) - max_bytes) + max_bytes // 500  # the size of a run is only an estimate
