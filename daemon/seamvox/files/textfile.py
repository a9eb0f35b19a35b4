"""Read text as people really save it: any byte-order mark, UTF-16, a legacy code page, any line ends."""

import codecs
import os
import re
import select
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
_OTHER_FORMATS = (
    (rb"PK\x03\x04|\xd0\xcf\x11\xe0|\{\\rtf\d|%PDF-\d", "a document or an archive; save it as plain text"),
    (rb"RIFF.{4}WAVE|FORM.{4}AIF|OggS\0|fLaC[\0\x80]|ID3[\2-\4]|\.snd\0", "audio"),
)
_NOT_TEXT = "[\0-\6\x0e-\x19\x1c-\x1f\ue000-\uf8ff\uffff]"
_MAX_NOT_TEXT_SHARE = 0.04  # random bytes have twice as many
_MIN_FIT = 0.35
_NAMES = {
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1252": "Western",
    "cp1253": "Greek",
    "cp850": "Western, DOS",
    "cp866": "Cyrillic, DOS",
    "cp932": "Shift JIS",
    "cp949": "Korean",
    "cp950": "Big5",
    "euc_jp": "Japanese",
    "gb18030": "GBK",
    "koi8_r": "Cyrillic",
    "mac_roman": "Western, Mac OS",
}
_SAMPLE_BYTES = 1 << 16

# A corpus may have thousands of files in one code page, so only a folder's first is logged.
_first_guessed: dict[tuple[str, str], str] = {}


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


def read_text(
    path: str | os.PathLike[str], max_bytes: int | None = None, encoding: str | None = None, *, option: str = ""
) -> str:
    """Return a file's text as ``decode`` gives it. Raises SeamvoxError if it cannot be read, or is not text.

    With no ``encoding``, one that had to be guessed is logged. ``option`` is the flag by which the user can give it.
    """
    data, name = read_bytes(path, max_bytes), os.fspath(path)
    _refuse_other_formats(data, name)
    if encoding is None:
        encoding = _evident_encoding(data)
        _refuse_binary(data, encoding, name)
        text = _decoder(encoding or _guess(data, name, option)).decode(data, final=True)
    else:
        text = "".join(_decode_as_told([data], encoding, name))
    return _plain_line_ends(_composed(text))


def decode(data: bytes, *, keep_line_ends: bool = False) -> str:
    """Return composed (NFC) text with LF line ends and no byte-order marks or trailing padding. Never fails."""
    encoding = _evident_encoding(data)
    if encoding is None:
        from seamvox.files.code_pages import guess_code_page

        encoding = guess_code_page(data).encoding
    text = _composed(_decoder(encoding).decode(data, final=True))
    return text if keep_line_ends else _plain_line_ends(text)


def decode_stream(chunks: Iterable[bytes], encoding: str | None = None, *, option: str = "") -> Iterator[str]:
    """Decode a pipe's bytes, cut anywhere, as soon as they come. Line ends and accents are left as they are.

    It refuses and logs as ``read_text`` does, judging by the bytes that have come so far.
    """
    name = "the input"
    chunks = iter(chunks)
    head = b""
    for chunk in chunks:
        head += chunk
        if len(head) >= 2 and not any(len(head) < len(mark) and mark.startswith(head) for mark, _ in _MARKS):
            break
    _refuse_other_formats(head, name)
    if encoding is None:
        pieces = _decode_unknown(head, chunks, name, option)
    else:
        pieces = _decode_as_told(chain([head], chunks), encoding, name)
    for piece in pieces:
        yield piece.replace("\ufeff", "")


def _decode_unknown(head: bytes, chunks: Iterator[bytes], name: str, option: str) -> Iterator[str]:
    encoding = _marked_encoding(head)
    _refuse_binary(head, encoding, name)
    while encoding is None:  # ASCII leaves the choice open, and so does the start of a UTF-8 character
        text, n_bytes = codecs.utf_8_decode(head, "replace")
        if text.isascii():
            yield text
            head = head[n_bytes:]
        else:
            encoding = "utf-8" if _is_mostly_utf8(head) else _guess(head, name, option)
            break
        if (chunk := next(chunks, None)) is None:
            encoding = "utf-8"
        head += chunk or b""
    decoder = _decoder(encoding)
    for chunk in chain([head], chunks):
        yield decoder.decode(chunk)
    yield decoder.decode(b"", final=True)


def _decode_as_told(chunks: Iterable[bytes], encoding: str, name: str) -> Iterator[str]:
    try:
        "".encode(encoding)  # this also refuses codecs that are not for text, such as base64
        decoder = codecs.getincrementaldecoder(encoding)()
    except (LookupError, ValueError):
        raise SeamvoxError(f"unknown encoding {encoding!r:.40}; try a name such as utf-8, cp1252 or gbk") from None
    try:
        yield from map(decoder.decode, chunks)
        yield decoder.decode(b"", final=True)
    except UnicodeError as error:
        raise SeamvoxError(f"cannot read {name} as {encoding}: {getattr(error, 'reason', error)}") from None


def _decoder(encoding: str) -> codecs.IncrementalDecoder:
    return codecs.getincrementaldecoder(encoding)("seamvox-cp1252" if encoding == "utf-8" else "replace")


def _composed(text: str) -> str:
    if not text.isascii():
        import unicodedata

        text = unicodedata.normalize("NFC", text.replace("\ufeff", ""))
    return text.rstrip("\0\x1a")


def _plain_line_ends(text: str) -> str:
    for line_end in ("\r\r\n", "\r\n", "\r", "\u2028", "\u0085"):
        text = text.replace(line_end, "\n")
    return text


def _evident_encoding(data: bytes) -> str | None:
    return _marked_encoding(data) or ("utf-8" if _is_mostly_utf8(data) else _declared_encoding(data))


def _marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark names, or UTF-16 if every other byte is often zero."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    sample = data.rstrip(b"\0")[:_SAMPLE_BYTES]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if abs(even - odd) * 25 > len(sample) and max(even, odd) > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    """Text in a code page of two bytes a character is valid UTF-8 here and there, but seldom for long."""
    if data.isascii():
        return True
    text = codecs.utf_8_decode(data, "replace")[0]
    n_bad = text.count("\ufffd") - data.count("\ufffd".encode())
    n_good = len(text) - len(text.encode("ascii", "ignore")) - n_bad
    if not n_bad:
        return n_good > 0
    n_beside_bad = sum(1 for _ in re.finditer("[\x80-\ufffc]\ufffd|\ufffd[\x80-\ufffc]", text))
    return n_good - 3 * n_beside_bad >= n_bad


def _declared_encoding(data: bytes) -> str | None:
    declared = re.match(rb"""\s*<\?xml[^>]{0,80}encoding=["']([\w-]{1,30})""", data)
    try:
        return declared[1].decode() if declared and "<?xml" in data.decode(declared[1].decode())[:200] else None
    except (LookupError, ValueError):
        return None


def _guess(data: bytes, name: str, option: str) -> str:
    from seamvox.files.code_pages import guess_code_page

    encoding, fit = guess_code_page(data)
    remedy = f"give {option} NAME, or save it as UTF-8" if option else "save it as UTF-8"
    if fit < _MIN_FIT and re.search(rb"[\x80-\xff]{3}", data):
        raise SeamvoxError(f"cannot tell the encoding of {name}; {remedy}")
    if _first_guessed.setdefault((os.path.dirname(name), encoding), name) == name:
        import logging

        message = "%s is not UTF-8, and was read as %s (%s); if that is wrong, %s"
        logging.getLogger("seamvox").warning(message, name, encoding, _NAMES[encoding], remedy)
    return encoding


def _refuse_other_formats(data: bytes, name: str) -> None:
    for signature, what in _OTHER_FORMATS:
        if re.match(signature, data, re.DOTALL):
            raise SeamvoxError(f"{name} is not a text file: it is {what}")


def _refuse_binary(data: bytes, encoding: str | None, name: str) -> None:
    sample = data[:_SAMPLE_BYTES].decode(encoding or "latin-1", "replace").rstrip("\0")
    if len(re.findall(_NOT_TEXT, sample)) > 3 + _MAX_NOT_TEXT_SHARE * len(sample):
        raise SeamvoxError(f"{name} is not a text file")
