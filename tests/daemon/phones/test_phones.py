from types import SimpleNamespace

import msgpack
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seamvox.engine.constants import PRIMARY, STRESS_UNKNOWN
from seamvox.errors import RequestError
from seamvox.phones import parsing as parser
from seamvox.phones.alphabets import ENGLISH
from seamvox.phones.parsing import parse_packed_phones, parse_phones
from seamvox.phones.printing import to_maps

VOICE = SimpleNamespace(phones=tuple(ENGLISH), phone_classes=tuple(ENGLISH.values()))
RUSSIAN = SimpleNamespace(phones=("_", "aa", "sch"), phone_classes=("silence", "vowel", "fricative"))


def contents(batch):
    return batch.phones[["ms", "db", "first_point", "n_f0", "n_scale", "phone", "stress"]].tolist(), (
        batch.phones["context"].tolist(),
        batch.points.tolist(),
        batch.marks,
    )


def parse_in_python(maps):
    return parser._parse_fully(maps, parser._spellings(VOICE.phones, VOICE.phone_classes, "ipa"))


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
def test_c_agrees_with_python_and_accepts_nothing_more(maps, random):
    packed = msgpack.packb(maps)
    assert contents(parse_packed_phones(VOICE, packed)) == contents(parse_in_python(maps))
    for _ in range(10):
        damaged = bytearray(packed)
        damaged[random.randrange(len(packed))] = random.randrange(256)
        damaged = bytes(damaged[: random.choice([None, random.randrange(len(packed))])])
        if (batch := parse_packed_phones(VOICE, damaged)) is not None:
            assert contents(batch) == contents(parse_in_python(msgpack.unpackb(damaged)))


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
    batch = parse_phones(RUSSIAN, "sch aa ˈaa")
    assert batch.phones[["phone", "stress"]].tolist() == [(2, 0), (1, STRESS_UNKNOWN), (1, PRIMARY)]
    with pytest.raises(RequestError, match="'ə'; this voice has _ aa sch"):
        parse_phones(RUSSIAN, "ə")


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
        ({"db": float("inf")}, "db must be a number"),
        ({"f0": 120}, "f0 must be a list"),
        ({"f0": [0.5, 120]}, "f0 must be a list"),
        ({"f0": [msgpack.ExtType(1, b"x")]}, "f0 must be a list"),
        ({"f0": [[50, 120]]}, "f0 position"),
        ({"f0": [[0, 0]]}, "f0 in Hz"),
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
