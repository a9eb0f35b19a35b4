"""From a folder of recordings to a voice, step by step."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from seamvox.engine.constants import RATE_HZ
from seamvox.engine.voice import Voice
from seamvox.errors import SeamvoxError
from seamvox_tools.build.analysis import analyse
from seamvox_tools.build.inventory import Inventory, take_inventory
from seamvox_tools.build.network import make_demand, make_network
from seamvox_tools.build.packing import Storage, pack_voice
from seamvox_tools.corpus import read_corpus
from seamvox_tools.ssn import Choice, Network, choose_units

MAX_SIZE_MB = 500.0

# A small voice gains more from further units, and a large one from cleaner audio.
_SIZES_MB, _CODEC_KBPS = (4.0, 16.0), (24.0, 32.0)
_UNIT_NAME = re.compile(r".+:\d+")


@dataclass(frozen=True)
class BuildOptions:
    """`seamvox build --help` describes each."""

    name: str = "voice"
    licence: str = "not stated"
    provenance: str = ""
    typical_text: str = ""
    size_mb: float = 16.0
    store_rate_hz: int = RATE_HZ
    method: str = "ssn"
    search: str = "anneal"
    max_candidates: int | None = None
    seed: int = 0
    n_jobs: int | None = None
    progress: bool = False


@dataclass(frozen=True)
class BuildResult:
    """The file's bytes, and each step's outcome. The network's and the inventory's rows are the same units."""

    data: bytes
    voice: Voice
    inventory: Inventory
    network: Network
    choice: Choice


def assemble(inventory: Inventory, options: BuildOptions) -> BuildResult:
    """Choose units within the size and pack them."""
    analysis, max_bytes = inventory.analysis, int(options.size_mb * 1e6)
    description = {
        "name": options.name,
        "licence": options.licence,
        "provenance": options.provenance or f"built from {len(analysis.takes)} recordings",
    }
    n_fixed = sum(array.nbytes for array in inventory.arrays.values()) + sum(
        len(text.encode()) for text in description.values()
    )
    budget_bytes = max_bytes - n_fixed - 4 * len(analysis.phones) ** 2 - 8192
    # The codec is only used when the corpus does not fit without it.
    storage = Storage(options.store_rate_hz)
    network = make_network(inventory, storage)
    if options.store_rate_hz == RATE_HZ and 1.02 * network.size_bytes(np.isfinite(network.penalty)) > budget_bytes:
        storage = Storage(RATE_HZ, float(np.interp(options.size_mb, _SIZES_MB, _CODEC_KBPS)))
        network = replace(
            network, n_bytes=storage.unit_bytes(inventory.units), run_bytes=storage.run_bytes(analysis.median_f0_hz)
        )
    demand = make_demand(inventory, options.typical_text) if options.typical_text else None
    while True:
        choice = choose_units(
            network,
            budget_bytes,
            method=options.method,
            search=options.search,
            max_candidates=options.max_candidates,
            seed=options.seed,
            demand=demand,
        )
        data = pack_voice(
            inventory,
            choice.keep,
            storage,
            description,
            max_bytes=max_bytes,
            n_jobs=options.n_jobs,
            progress=options.progress,
        )
        if len(data) <= max_bytes:
            return BuildResult(data, Voice.from_bytes(data), inventory, network, choice)
        budget_bytes -= 2 * (len(data) - max_bytes) + max_bytes // 500  # the size of a run is only an estimate


def _without_units(inventory: Inventory, names: Collection[str]) -> Inventory:
    if not names:
        return inventory
    index = {inventory.name(unit): unit for unit in range(len(inventory.rows))}
    penalty = inventory.penalty.copy()
    for name in names:
        if name not in index:
            raise SeamvoxError(f"there is no unit {name!r} to exclude; the report lists units as TAKE:NUMBER")
        penalty[index[name]] = np.inf
    return replace(inventory, penalty=penalty)


def build_voice(
    folder: str | Path,
    options: BuildOptions,
    *,
    language: str = "en-us",
    exclude: Collection[str] = (),
    phone_classes: Path | None = None,
    cache_dir: Path | None = None,
    text_column: str | None = None,
    on_note: Callable[[str], None] | None = None,
) -> BuildResult:
    """Build a voice from a corpus. ``exclude`` names takes, or units as TAKE:N. Writes only to the cache."""
    if not 0 < options.size_mb <= MAX_SIZE_MB:
        raise SeamvoxError(f"--size is {options.size_mb:g}; it must be above 0 and at most {MAX_SIZE_MB:g} (MB)")
    if options.seed < 0:
        raise SeamvoxError(f"--seed is {options.seed}; it must be 0 or more")
    units = [name for name in exclude if _UNIT_NAME.fullmatch(name)]
    corpus = read_corpus(
        folder,
        language=language,
        exclude=[name for name in exclude if name not in units],
        phone_classes=phone_classes,
        cache_dir=cache_dir,
        n_jobs=options.n_jobs,
        progress=options.progress,
        text_column=text_column,
        on_note=on_note,
    )
    analysis = analyse(corpus, cache_dir=cache_dir, n_jobs=options.n_jobs, progress=options.progress)
    return assemble(_without_units(take_inventory(analysis, options.seed), units), options)
