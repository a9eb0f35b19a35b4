"""Read text as people really save it: any byte-order mark, UTF-16, a legacy code page, any line ends."""

import codecs
import os
import re
import select
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import chain

from seamvox.errors import SeamvoxError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE_BYTES = 1 << 16
_LATIN_PAGES = ("cp1252", "mac_roman", "cp850")
_CYRILLIC_PAGES = ("cp1251", "koi8_r", "cp866")
_COMMON_LATIN = re.compile(
    r"[àáâãäåæçèéêëíîïñóôöøùúüß]|(?<![a-z])[ÀÄÅÇÉÖØÜ“‘£€]|[”°](?![A-Za-z])|[’–—…\u00a0]",
)
_COMMON_CYRILLIC = re.compile("[оеаинтсрвл]")
_LINE_END = re.compile(r"\r\r?\n|[\r\u2028\u0085]")


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# For a UTF-8 file into which someone pasted a line from an older one.
codecs.register_error("seamvox-cp1252", _as_windows_text)


def read_bytes(path: str | os.PathLike[str], max_bytes: int | None = None) -> bytes:
    """Raises SeamvoxError, naming the file, if it cannot be read or is longer than ``max_bytes``."""
    try:
        with open(path, "rb") as file:
            data = file.read(-1 if max_bytes is None else max_bytes + 1)
    except OSError as error:
        raise SeamvoxError(f"cannot read {path}: {error.strerror or error}") from error
    if max_bytes is not None and len(data) > max_bytes:
        raise SeamvoxError(f"cannot read {path}: it is larger than the limit of {max_bytes:,} bytes")
    return data


def read_chunks(path: str, tick_s: float | None = None) -> Iterator[bytes]:
    """Yield a file's or a pipe's bytes as soon as there are any, and b"" for every ``tick_s`` without.

    "-" is standard input.
    """
    try:
        with open(0 if path == "-" else path, "rb", buffering=0, closefd=path != "-") as file:
            while True:
                if tick_s and not select.select([file], [], [], tick_s)[0]:
                    yield b""
                elif chunk := file.read(_SAMPLE_BYTES):
                    yield chunk
                else:
                    return
    except OSError as error:
        raise SeamvoxError(f"cannot read {path}: {error.strerror or error}") from error


def read_text(path: str | os.PathLike[str], max_bytes: int | None = None) -> str:
    """Return a file's text as ``decode`` gives it. Raises SeamvoxError as ``read_bytes`` does."""
    return decode(read_bytes(path, max_bytes))


def decode(data: bytes, *, keep_line_ends: bool = False) -> str:
    """Return composed (NFC) text with LF line ends and no byte-order marks or trailing padding. Never fails."""
    encoding = _wide_encoding(data) or _narrow_encoding(data)
    text = data.decode(encoding, "seamvox-cp1252" if encoding == "utf-8" else "replace")
    text = unicodedata.normalize("NFC", text.replace("\ufeff", "").rstrip("\0\x1a"))
    return text if keep_line_ends else _LINE_END.sub("\n", text)


def decode_stream(chunks: Iterable[bytes]) -> Iterator[str]:
    """Decode a pipe's bytes, cut anywhere, as soon as they come. Line ends and accents are left as they are."""
    chunks = iter(chunks)
    head = b""
    for chunk in chunks:
        head += chunk
        if len(head) >= 2 and not any(len(head) < len(mark) and mark.startswith(head) for mark, _ in _MARKS):
            break
    encoding = _wide_encoding(head) or _narrow_encoding(head)
    decoder = codecs.getincrementaldecoder(encoding)("seamvox-cp1252" if encoding == "utf-8" else "replace")
    for chunk in chain([head], chunks):
        yield decoder.decode(chunk).replace("\ufeff", "")
    yield decoder.decode(b"", final=True)


def _wide_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark names, or UTF-16 if every other byte is often zero."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    sample = data.rstrip(b"\0")[:_SAMPLE_BYTES]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if abs(even - odd) * 25 > len(sample) and max(even, odd) > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _narrow_encoding(data: bytes) -> str:
    if data.isascii():
        return "utf-8"
    as_utf8 = codecs.getincrementaldecoder("utf-8")("replace").decode(data)
    n_bad = as_utf8.count("\ufffd")
    n_good = len(as_utf8) - len(as_utf8.encode("ascii", "ignore")) - n_bad
    if n_good >= n_bad:
        return "utf-8"
    sample = b" ".join(word for word in data[:_SAMPLE_BYTES].split() if not word.isascii())
    # Accents stand alone among ASCII letters; Cyrillic fills whole words.
    n_in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample)))
    pages, common = (
        (_CYRILLIC_PAGES, _COMMON_CYRILLIC) if 2 * n_in_runs > len(sample) else (_LATIN_PAGES, _COMMON_LATIN)
    )
    return max(pages, key=lambda page: len(common.findall(sample.decode(page, "replace"))))
