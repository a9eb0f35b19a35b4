"""Check phones as a user wrote them, in a string or as the protocol's maps.

The work is done in C, by serving/phone_maps.h, which reads packed maps far faster than Python can walk them.
"""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from seamvox.engine.batch import PHONE_ROW, PhoneBatch
from seamvox.engine.pieces import CheckedPhones
from seamvox.engine.written import label_text
from seamvox.errors import RequestError
from seamvox.phones.alphabets import alphabet_struct
from seamvox_kernels import ffi, lib
from seamvox_kernels.strings import as_text, decoded, encoded

if TYPE_CHECKING:
    from seamvox.engine.voice import Voice

Phones = str | Sequence[Mapping[str, Any]]

_OTHER_TYPE = 127  # the msgpack extension that stands for a value that cannot be packed, and holds its type's name
_allocate = ffi.new_allocator(should_clear_after_alloc=False)


def check_phones(voice: "Voice", phones: Phones, alphabet: str = "ipa") -> CheckedPhones:
    """Take a string of phones with spaces between them, or a list of maps.

    A voice that is not English takes its own symbols, whatever the alphabet.
    Raises RequestError that names the phone, counting from 0, and the field.
    """
    spelling = alphabet_struct(alphabet)
    if isinstance(phones, str):
        data = encoded(phones)
        parsed, buffers = _room(len(data) // 2 + 1, 0, len(data) + 1)
        if lib.phone_symbols_parse(voice.handle, spelling, data, len(data), parsed):
            raise _failure(parsed, data)
        return CheckedPhones(parsed, buffers)
    if not isinstance(phones, list | tuple):
        raise RequestError(f"phones must be a string or a list of maps, not {_describe(phones)}")
    return check_packed_phones(voice, _pack(phones), alphabet)


def check_packed_phones(voice: "Voice", packed: bytes, alphabet: str = "ipa") -> CheckedPhones:
    """The same for a msgpack array of maps, which is never unpacked."""
    parsed, buffers = _room(lib.phone_maps_count(packed, len(packed)), len(packed) // 3, len(packed))
    if lib.phone_maps_parse(voice.handle, alphabet_struct(alphabet), packed, len(packed), parsed):
        raise _failure(parsed, packed)
    return CheckedPhones(parsed, buffers)


def parse_phones(voice: "Voice", phones: Phones, alphabet: str = "ipa") -> PhoneBatch:
    """Check phones as ``check_phones`` does, and return the rows that the engine would get for them."""
    return flattened(voice, check_phones(voice, phones, alphabet), alphabet)


def flattened(voice: "Voice", checked: CheckedPhones, alphabet: str = "ipa") -> PhoneBatch:
    given = checked.array[0 : len(checked)]
    rows = ffi.new("phone_request[]", 2 * len(given))
    points = ffi.new("curve_point[]", sum(2 * (phone.n_f0 + phone.n_scale + 1) for phone in given))
    flat, first_rows = ffi.new("flat_phones *", (rows, points)), ffi.new("size_t[]", len(given))
    lib.phone_maps_flatten(voice.handle, alphabet_struct(alphabet), given, len(given), flat, first_rows)
    return PhoneBatch(
        bytearray(ffi.buffer(rows, flat.n_rows * PHONE_ROW.size)),
        bytearray(ffi.buffer(points, flat.n_points * ffi.sizeof("curve_point"))),
        {row: label_text(phone.mark) for row, phone in zip(first_rows, given, strict=True) if phone.mark},
    )


def renumbered(error: RequestError, n_before: int) -> RequestError:
    """Return an error about a piece of a long list, with its phone counted from the start of the whole list."""
    number, bracket, rest = str(error).removeprefix("phones[").partition("]")
    return (
        RequestError(f"phones[{n_before + int(number)}]{rest}", error.code) if bracket and number.isdigit() else error
    )


def check_symbol(voice: "Voice", symbol: str, alphabet: str) -> str:
    """Return the symbol if the voice can speak it. Raises RequestError if not."""
    found, error = ffi.new("spelled_phones *"), ffi.new("svx_error *")
    if lib.spelling_to_voice(voice.handle, alphabet_struct(alphabet), as_text(symbol), found, error):
        raise RequestError(decoded(error.message))
    return symbol


def _pack(phones: Sequence[Any]) -> bytes:
    import msgpack

    def plain(value: Any) -> Any:
        from numbers import Real

        if hasattr(value, "__array_interface__") and not isinstance(value := value.tolist(), complex):
            return value
        if isinstance(value, Real) and value < 1 << 63 and not value <= -(1 << 63):
            return float(value)
        return msgpack.ExtType(_OTHER_TYPE, type(value).__name__.encode())

    try:
        packed: bytes = msgpack.packb(phones, default=plain, unicode_errors="surrogatepass")
    except (TypeError, ValueError) as error:
        raise RequestError(f"phones must be a list of maps of numbers, strings and lists: {error}") from None
    return packed


def _room(n_phones: int, n_points: int, n_string_bytes: int) -> tuple[Any, tuple[Any, ...]]:
    """Return a ``parsed_phones *``, and the buffers that must outlive it."""
    buffers = (
        _allocate("svx_phone[]", n_phones),
        _allocate("svx_point[]", n_points),
        _allocate("char[]", n_string_bytes),
    )
    return ffi.new("parsed_phones *", buffers), buffers


def _failure(parsed: Any, packed: bytes) -> RequestError:
    reason = decoded(parsed.error.message)
    if parsed.culprit_at:
        reason = reason.replace("{}", _describe_packed(packed[parsed.culprit_at :]))
    return RequestError(f"phones[{parsed.n_phones}]: {reason}")


def _describe_packed(packed: bytes) -> str:
    """Name the first of some packed values, without building one that holds others."""
    import msgpack

    if packed[:1] and (0x80 <= packed[0] < 0xA0 or 0xDC <= packed[0] < 0xE0):
        return _describe([] if 0x90 <= packed[0] < 0xDE else {})
    reader = msgpack.Unpacker(unicode_errors="replace", max_buffer_size=len(packed) + 1)
    reader.feed(packed)
    try:
        value = reader.unpack()
    except (ValueError, msgpack.OutOfData):
        return "something that is not msgpack"
    if isinstance(value, msgpack.ExtType) and value.code == _OTHER_TYPE:
        return f"a value of type {value.data.decode(errors='replace'):.40}"
    return _describe(value)


def _describe(value: object) -> str:
    """Name a wrong value briefly, however large or deep it is."""
    if isinstance(value, str):
        return repr(value[:40])
    is_short = value is None or isinstance(value, float) or (isinstance(value, int) and abs(value) < 1 << 64)
    return repr(value) if is_short else f"a value of type {type(value).__name__}"
