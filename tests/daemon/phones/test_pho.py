import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seamvox.errors import RequestError
from seamvox.phones.pho import PhoReader, format_pho, split_lines

CLEAN = b"_ 50\nh 62.5 25 114\n@ 80 0 120 100 130.5\n_ 40\n"


def read(data, **options):
    return PhoReader("test.pho", **options).read_all(split_lines([data]))


@pytest.mark.parametrize(
    "data",
    [
        b"; caf\xe9 \x85 x\r\r\n\n  _\t50\r\nh 62.5\r(25,114)\r\r\n@ 80. ( 0 , 120 )(100,130.5)\n_ 4e1\n#\n\0\0\0",
        CLEAN.replace(b"\n", b"\r"),
        CLEAN.decode().encode("utf-16"),
        b"\xef\xbb\xbf" + CLEAN.rstrip(),
        b";; T = 2\n;;F=0.5\n_ 25\nh 31.25 25 228\n@ 40 100 261 0 240\n_ 20 50 0\n",
    ],
)
def test_real_files_read_like_a_clean_one(data):
    assert read(data) == read(CLEAN)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (b"a", "has no duration"),
        (b"a 50 20", "needs both percent and Hz"),
        (b"a 50 ; why", "a comment needs a line of its own"),
        (b"a 62,5", "'62,5' is not a number"),
        (b"a nan", "'nan' is not a number"),
        (b"a 50 0 1e999", "'1e999' is not a number"),
        (b"a -5", "must last 0 to 60000 ms"),
        (b";; T=0", "must be more than 0"),
    ],
)
def test_a_wrong_line_is_named(line, message):
    with pytest.raises(RequestError, match=f"test.pho, line 3: .*{message}"):
        read(b"; one\r\r\n_ 10\n" + line + b"\n")


def test_each_stretch_starts_and_ends_at_the_default_pitch():
    phones = read(b";; FLUSH go\n;; F=2\na 100 50 150\ngo\nb 100\n", default_hz=100)
    assert [phone["f0"] for phone in phones] == [[(0, 100), (0.5, 300), (1, 200)], [(0, 100), (1, 200)]]


def test_phones_come_out_once_their_pitch_is_known():
    reader = PhoReader("test.pho")
    counts = [len(reader.read(line)) for line in ("a 10 50 100", "b 10", "c 10", "d 10 50 100", "#")]
    assert counts == [0, 0, 0, 3, 1]


points = st.dictionaries(st.integers(1, 99), st.integers(60, 400), max_size=3)


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.lists(st.tuples(st.integers(1, 300), points), min_size=1, max_size=12))
def test_pitch_is_linear_across_phones(lines):
    text = "".join(f"a {ms} {' '.join(f'{at} {hz}' for at, hz in given.items())}\n" for ms, given in lines)
    starts = np.cumsum([0] + [ms for ms, _ in lines])
    knots = [(starts[i] + ms * at / 100, hz) for i, (ms, given) in enumerate(lines) for at, hz in sorted(given.items())]
    expected = np.array([(0, 100), *knots, (starts[-1], 100)]).T
    for start, phone in zip(starts[:-1], read(text.encode(), default_hz=100), strict=True):
        places = np.linspace(0, 1, 23)
        found = np.interp(places, *np.array(phone["f0"]).T)
        assert found == pytest.approx(np.interp(start + places * phone["ms"], *expected))


def test_english_is_written_for_us1():
    phones = [{"p": "ˈoʊ", "ms": 100, "f0": [[0.25, 100]]}, {"p": "ɚ", "ms": 51}, {"p": "_", "ms": 20}]
    assert format_pho(phones, english=True, rate=2, pitch_cents=1200) == "@U 50 25 200.0\nr= 25.5\n_ 10\n"
