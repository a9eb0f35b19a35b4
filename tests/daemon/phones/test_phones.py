from pathlib import Path

import msgpack
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seamvox import Voice
from seamvox.engine import voice_file
from seamvox.engine.constants import PRIMARY, STRESS_UNKNOWN
from seamvox.errors import RequestError
from seamvox.phones.parsing import check_packed_phones, flattened, parse_phones
from seamvox.phones.printing import to_maps

VOICE = Voice.load(Path(__file__).parents[2] / "fixtures" / "format-1.svx")


def renamed(names):
    """The same voice with phones of its own, so that it is not English."""
    phones = [names.get(phone, phone) for phone in VOICE.phones]
    facts = {
        field: getattr(VOICE, field) for field in ("name", "licence", "provenance", "median_f0_hz", "store_rate_hz")
    }
    return Voice(voice_file.pack(facts | {"language": "ru", "phones": phones}, VOICE.arrays, VOICE.format_version))


def contents(batch):
    return batch.phones[["ms", "db", "first_point", "n_f0", "n_scale", "phone", "stress"]].tolist(), (
        batch.phones["context"].tolist(),
        batch.points.tolist(),
        batch.marks,
    )


def numbers(low, high):
    return st.integers(low, high) | st.floats(low, high)


def curves(low, high):
    return st.lists(st.tuples(numbers(0, 1), numbers(low, high)), max_size=20).map(sorted)


good_maps = st.lists(
    st.fixed_dictionaries(
        {"p": st.sampled_from(["_", "h", "ˈoʊ", "ˌiː", "tʃ", "g"])},
        optional={
            "scale": curves(-400, 400),
            "ms": numbers(0, 60_000),
            "f0": curves(30, 1000),
            "db": numbers(-96, 24),
            "mark": st.text(max_size=40),
            "context": st.binary(min_size=16, max_size=16).map(bytes.hex),
        },
    ),
    max_size=20,
)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(good_maps, st.randoms(use_true_random=False))
def test_packed_maps_hold_what_msgpack_says_they_do(maps, random):
    packed = msgpack.packb(maps)
    batch = flattened(VOICE, check_packed_phones(VOICE, packed))
    assert batch.phones["ms"].tolist() == pytest.approx([phone.get("ms", -1) for phone in maps], rel=0, abs=1e-30)
    assert batch.phones["db"].tolist() == [np.float32(phone.get("db", 0)) for phone in maps]
    points = [point for phone in maps for curve in ("f0", "scale") for point in phone.get(curve, ())]
    assert batch.points.tolist() == np.array(points, np.float32).tolist()
    assert batch.marks == {index: phone["mark"] for index, phone in enumerate(maps) if "mark" in phone}
    for _ in range(10):
        damaged = bytearray(packed)
        damaged[random.randrange(len(packed))] = random.randrange(256)
        damaged = bytes(damaged[: random.choice([None, random.randrange(len(packed))])])
        try:
            batch = flattened(VOICE, check_packed_phones(VOICE, damaged))
        except RequestError:
            continue
        assert contents(batch) == contents(
            parse_phones(VOICE, msgpack.unpackb(damaged, unicode_errors="surrogatepass"))
        )


def test_every_field_arrives():
    maps = [
        {"p": "h", "context": "0102030405060708090a0b0c0d0e0f00"},
        {"p": "ˈoʊ", "ms": 80.5, "scale": [[0, -50]], "f0": [[0, 100], [0.5, 120]], "db": -3, "mark": "here"},
    ]
    batch = parse_phones(VOICE, maps)
    assert batch.points.tolist() == [[0, 100], [0.5, 120], [0, -50]]
    assert to_maps(VOICE, batch) == maps


@pytest.mark.parametrize("written", ["h ə l ˈoʊ", "hʰ ə\tɫ\n'oːʊ"])
def test_a_string_is_a_list_of_bare_phones(written):
    maps = [{"p": symbol} for symbol in ("HH", "AH0", "L", "OW1")]
    assert contents(parse_phones(VOICE, written)) == contents(parse_phones(VOICE, maps, "arpabet"))


def test_a_symbol_of_two_phones_shares_its_time_and_curves():
    (vowel, r) = to_maps(
        VOICE, parse_phones(VOICE, [{"p": "ˈɑɹ", "ms": 100, "f0": [[0.25, 90], [1, 80]], "mark": "m"}])
    )
    assert vowel == {"p": "ˈɑ", "ms": 50, "f0": [[0.5, 90]], "mark": "m"}
    assert r == {"p": "ɹ", "ms": 50, "f0": [[1, 80]]}


def test_numpy_values_are_numbers():
    batch = parse_phones(VOICE, [{"p": "ə", "ms": np.float32(50), "f0": np.array([[0.5, 100]])}])
    assert to_maps(VOICE, batch) == [{"p": "ə", "ms": 50, "f0": [[0.5, 100]]}]


def test_another_language_takes_its_own_symbols():
    russian = renamed({"ɑ": "aa", "b": "sch", "ə": "y"})
    batch = parse_phones(russian, "sch aa ˈaa")
    assert batch.phones[["phone", "stress"]].tolist() == [(17, 0), (1, STRESS_UNKNOWN), (1, PRIMARY)]
    with pytest.raises(RequestError, match="'ə'; this voice has _ aa æ"):
        parse_phones(russian, "ə")


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"p": "zz"}, "unknown phone 'zz'"),
        ({"p": "\0h"}, "unknown phone"),
        ({"p": b"h"}, "p must be a string"),
        ({"ms": True}, "ms must be a number"),
        ({"ms": float("nan")}, "ms must be a number"),
        ({"ms": -1}, "ms must be a number from 0 to 60000, not -1"),
        ({"ms": 10**400}, "ms must be a number"),
        ({"ms": "80"}, "ms must be a number"),
        ({"ms": None}, "ms must be a number"),
        ({"ms": [[1]]}, "ms must be a number from 0 to 60000, not a value of type list"),
        ({"ms": {1}}, "ms must be a number from 0 to 60000, not a value of type set"),
        ({"db": float("inf")}, "db must be a number"),
        ({"f0": 120}, "f0 must be a list"),
        ({"f0": [0.5, 120]}, "f0 must be a list"),
        ({"f0": [msgpack.ExtType(1, b"x")]}, "f0 must be a list"),
        ({"f0": [[50, 120]]}, "f0 position"),
        ({"f0": [[0, 0]]}, "f0 in Hz must be a number from 30 to 1000, not 0"),
        ({"f0": [[1, 100], [0, 100]]}, "f0 positions must not go backwards"),
        ({"f0": [[0, 100]] * 65}, "f0 has 65 points"),
        ({"scale": [[0, 401]]}, "scale in cents"),
        ({"mark": msgpack.Timestamp(0)}, "mark must be a string"),
        ({"mark": "x" * 1025}, "mark must be a string of at most"),
        ({"context": "zz" * 16}, "context must be"),
        ({"dur": 80}, "unknown field 'dur'"),
    ],
)
def test_errors_name_the_phone_and_the_field(fields, message):
    with pytest.raises(RequestError, match=rf"^phones\[1\]: {message}"):
        parse_phones(VOICE, [{"p": "h"}, {"p": "ə"} | fields])


@pytest.mark.parametrize("phones", [b"h", 5, {"p": "h"}, ["h"], [{}], [None]])
def test_other_shapes_are_refused(phones):
    with pytest.raises(RequestError, match="phones"):
        parse_phones(VOICE, phones)
