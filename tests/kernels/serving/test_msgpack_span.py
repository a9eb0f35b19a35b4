"""The ends of values, against the msgpack library."""

import contextlib

import msgpack
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seamvox_kernels import lib

ALL = 1 << 40


def run_of(packed, max_values=ALL, enough_bytes=ALL, max_value_bytes=ALL):
    run = lib.msgpack_span_find(packed, len(packed), max_values, enough_bytes, max_value_bytes)
    return run.n_values, run.n_bytes, run.n_last_bytes


def run_by_library(packed):
    reader, ends = msgpack.Unpacker(), [0, 0]
    reader.feed(packed)
    with contextlib.suppress(msgpack.OutOfData, msgpack.FormatError):
        while True:
            reader.skip()
            ends.append(reader.tell())
    return len(ends) - 2, ends[-1], ends[-1] - ends[-2]


@pytest.mark.parametrize("filling", [b"\0\0\0\1", b"\1\0", b"\2"])
def test_every_tag_takes_the_room_that_the_library_gives_it(filling):
    for tag in range(256):
        packed = bytes([tag]) + filling + bytes(600)
        assert run_of(packed) == run_by_library(packed), hex(tag)


values = st.recursive(
    st.none() | st.integers(-(2**63), 2**64 - 1) | st.floats() | st.text() | st.binary(),
    lambda inner: st.lists(inner) | st.dictionaries(st.text(), inner),
    max_leaves=20,
)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(values, max_size=4))
def test_a_run_ends_before_a_value_that_is_cut_short(values):
    packed = b"".join(map(msgpack.packb, values))
    for n_bytes in range(len(packed) + 1):
        assert run_of(packed[:n_bytes]) == run_by_library(packed[:n_bytes])


def test_a_run_stops_at_each_limit():
    packed = b"".join(map(msgpack.packb, ["a", "b", "long one", "c"]))
    assert run_of(packed, max_values=1) == (1, 2, 2)
    assert run_of(packed, enough_bytes=2) == (2, 4, 2)
    assert run_of(packed, max_value_bytes=8) == (3, 13, 9)
