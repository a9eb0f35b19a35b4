"""Where the bytes went."""

from seamvox.engine.voice import Voice
from seamvox_tools.pack.dictionary import PackedDictionary

_AUDIO = ("audio", "frame_sizes")
_UNITS = ("units", "centres", "edges", "marks")


def account(voice: Voice, dictionary: PackedDictionary, max_bytes: int) -> str:
    def n_bytes(names: tuple[str, ...]) -> int:
        return sum(voice.arrays[name].nbytes for name in names)

    sections, n_units = dictionary.sections, len(voice.arrays["units"])
    n_entry_bytes = len(sections.blocks) + len(sections.entries)
    n_letter_bytes = len(sections.letter_network) + len(sections.letter_sounds)
    n_other_bytes = dictionary.n_bytes - n_entry_bytes - n_letter_bytes - len(dictionary.lexicon)
    rows = [
        ("voice.svx", voice.n_bytes),
        ("  sound", n_bytes(_AUDIO)),
        (f"  {n_units:,} units, of {(voice.diphone_counts > 0).sum():,} diphones", n_bytes(_UNITS)),
        ("  models and tables", voice.n_bytes - n_bytes(_AUDIO + _UNITS)),
        ("english.svd", dictionary.n_bytes),
        (f"  {dictionary.n_entries:,} entries", n_entry_bytes),
        ("  letter-to-sound", n_letter_bytes),
        ("  homographs and tables", n_other_bytes),
        ("  your lexicon", len(dictionary.lexicon)),
    ]
    lines = [f"{name:<36}{n:>12,}" for name, n in rows if n]
    return "\n".join([*lines, f"{'together':<36}{voice.n_bytes + dictionary.n_bytes:>12,} of {max_bytes:,} bytes"])
