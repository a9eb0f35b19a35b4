"""A lexicon's entries in the form that the library takes."""

from collections.abc import Iterable
from itertools import accumulate
from typing import Any

from seamvox.errors import RequestError
from seamvox.phones.alphabets import to_english
from seamvox.text.lexicons.transcription import for_library, parse_pronunciation
from seamvox.text.written.scanner import rewritten
from seamvox_kernels import ffi, lib
from seamvox_kernels.strings import decoded, encoded


def compile_lexicon(entries: Iterable[tuple[str, str, bool, bool]]) -> Any:
    """Take each entry's spelling, what is said, whether that is other text, and whether case must match."""
    strings: list[bytes] = []
    flags = []
    plain_symbols: set[str] = set()  # which the library reads as they are written
    for word, said, is_alias, keeps_case in entries:
        if len(spelling := encoded(word)) > lib.LEXICON_MAX_SPELLING_BYTES or not word.isprintable():
            continue  # no text could match it
        if is_alias:
            said = rewritten(said)
        elif not plain_symbols.issuperset(symbols := said.split()):
            plain_symbols.update(filter(_is_plain, symbols))
            said = for_library(parse_pronunciation(said))
        strings += spelling, encoded(said)
        flags.append((is_alias, keeps_case))
    text = ffi.new("char[]", b"\0".join(strings))
    starts = iter([text + at for at in accumulate((len(string) + 1 for string in strings), initial=0)])
    rows = [
        (next(starts), ffi.NULL, next(starts), keeps) if is_alias else (next(starts), next(starts), ffi.NULL, keeps)
        for is_alias, keeps in flags
    ]
    error = ffi.new("svx_error *")
    if not (opened := lib.svx_lexicon_open(rows, len(rows), ffi.NULL, error)):
        raise RequestError(decoded(error.message))
    return ffi.gc(opened, lib.svx_lexicon_close)


def _is_plain(symbol: str) -> bool:
    """ARPAbet in lower case is not, since much of it could be taken for IPA."""
    try:
        return bool(to_english(symbol, "arpabet" if symbol[0].isupper() else "ipa")) and not (
            len(symbol) > 1 and symbol.isascii() and symbol.islower()
        )
    except RequestError:
        return False
