import msgpack
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seamvox.errors import RequestError
from seamvox.phones.pho import PhoReader, format_pho

CLEAN = b"_ 50\nh 62.5 25 114\n@ 80 0 120 100 130.5\n_ 40\n"


def read(data, **options):
    return PhoReader("test.pho", **options).read_all([data])


@pytest.mark.parametrize(
    "data",
    [
        b"; caf\xe9 \x85 x\r\r\n\n  _\t50\r\nh 62.5\r(25,114)\r\r\n@ 80. ( 0 , 120 )(100,130.5)\n_ 4e1\n#\n\0\0\0",
        CLEAN.replace(b"\n", b"\r"),
        CLEAN.decode().encode("utf-16"),
        b"\xef\xbb\xbf" + CLEAN.rstrip(),
        CLEAN.replace(b" ", "\u00a0".encode()),
        b";; T=2.0;\n;; F=1; as it was\n_ 25\nh 31.25 25 114\n@ 40 0 120 100 130.5\n_ 20\n",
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
        (b"a 60001", "may last at most 60000 ms"),
        (b"a 50 (20-30)", "is not a number"),
        (b";; T=0", "must be more than 0"),
    ],
)
def test_a_wrong_line_is_named(line, message):
    with pytest.raises(RequestError, match=f"test.pho, line 3: .*{message}"):
        read(b"; one\r\r\n_ 10\n" + line + b"\n")


def test_each_stretch_starts_and_ends_at_the_default_pitch():
    phones = read(b";; FLUSH go\n;; F=2\na 100 50 150\ngo\nb 100\n", default_hz=100)
    assert [phone["f0"] for phone in phones] == [[[0, 100], [0.5, 300], [1, 200]], [[0, 100], [1, 200]]]


def test_phones_come_out_once_their_pitch_is_known():
    reader = PhoReader("test.pho")
    counts = []
    for line in ("a 10 50 100", "b 10", "c 10", "d 10 50 100", "#"):
        reader.feed(line)
        counts.append(len(msgpack.unpackb(reader.read()[0])))
    assert counts == [0, 0, 0, 3, 1]


def test_a_negative_duration_is_none():
    assert [phone["ms"] for phone in read(b"a 50\nb -5\nc 60\n")] == [50, 0, 60]


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.floats(0, 60_000), st.sampled_from(["{:f}", "{:e}", "{!r}", "{:.30f}", "+{:012.3f}"]))
def test_numbers_are_read_as_python_reads_them(ms, form):
    written = form.format(ms)
    assert read(f"a {written}".encode())[0]["ms"] == pytest.approx(float(written), rel=1e-14, abs=1e-280)


def test_many_names_and_a_long_wait_for_a_pitch():
    names = [f"n{i % 1500}" for i in range(4000)]
    phones = read(("a 10 100 100\n" + "".join(f"{name} 1\n" for name in names) + "a 10 0 500").encode())
    assert [phone["p"] for phone in phones[1:-1]] == names
    assert phones[2001]["f0"][0] == [0, 300]


def test_a_curve_of_too_many_points_is_thinned_along_its_whole_length():
    line = "a 1000" + "".join(f" {i / 10} {100 + i / 10}" for i in range(1000))
    places, hz = np.array(read(line.encode())[0]["f0"]).T
    assert len(places) <= 64 and np.diff(places).max() < 0.02
    assert hz[:-1] == pytest.approx(100 + 100 * places[:-1])


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.text("a_ \n\r\0é;#(),.-e0159TF=", max_size=60), st.integers(0, 60))
def test_any_text_reads_the_same_however_it_is_cut(text, cut):
    def outcome(*chunks):
        try:
            return PhoReader("test.pho", default_hz=100).read_all(chunks)
        except RequestError as error:
            return str(error)

    data = b"\xef\xbb\xbf" + text.encode()
    assert outcome(data[:cut], data[cut:]) == outcome(data)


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
