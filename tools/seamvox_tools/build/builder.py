"""From a folder of recordings to a voice, step by step."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from pathlib import Path

from seamvox.engine.constants import RATE_HZ
from seamvox.engine.voice import Voice
from seamvox.errors import SeamvoxError
from seamvox_tools.build.analysis import analyse
from seamvox_tools.build.fitting import fit_units
from seamvox_tools.build.inventory import Inventory, take_inventory
from seamvox_tools.corpus import read_corpus
from seamvox_tools.ssn import Choice, Network

MAX_SIZE_MB = 500.0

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
    kbps: float | None = None  # of the codec, for experiments; None leaves it to the size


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
    description = {
        "name": options.name,
        "licence": options.licence,
        "provenance": options.provenance or f"built from {len(inventory.analysis.takes)} recordings",
    }
    data, network, choice = fit_units(
        replace(inventory.unit_set, facts={**inventory.unit_set.facts, **description}),
        int(options.size_mb * 1e6),
        text=options.typical_text,
        sought=inventory.sought,
        store_rate_hz=options.store_rate_hz,
        kbps=options.kbps,
        method=options.method,
        search=options.search,
        max_candidates=options.max_candidates,
        seed=options.seed,
    )
    return BuildResult(data, Voice.from_bytes(data), inventory, network, choice)


def _without_units(inventory: Inventory, names: Collection[str]) -> Inventory:
    if not names:
        return inventory
    index = {inventory.name(unit): unit for unit in range(len(inventory.rows))}
    usable = inventory.unit_set.usable.copy()
    for name in names:
        if name not in index:
            raise SeamvoxError(f"there is no unit {name!r} to exclude; the report lists units as TAKE:NUMBER")
        usable[index[name]] = False
    return replace(inventory, unit_set=replace(inventory.unit_set, usable=usable))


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
    inventory = take_inventory(analysis, options.seed, n_jobs=options.n_jobs, progress=options.progress)
    return assemble(_without_units(inventory, units), options)
