import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seamvox.errors import SeamvoxError
from seamvox.files.textfile import decode, decode_stream, read_text

WESTERN = "It’s a café in Zürich.\nNaïve — “yes”.\n"
RUSSIAN = "Это проверка речи.\nВторая строка.\n"
UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("text", "encoding"),
    [(WESTERN, encoding) for encoding in (*UNICODE, "cp1252", "mac_roman")]
    + [(RUSSIAN, encoding) for encoding in (*UNICODE, "cp1251", "koi8_r", "cp866")]
    + [("señor Müller\n", "cp850"), ("CAFÉ\n", "cp1252")],
)
def test_text_reads_the_same_however_it_was_saved(text, encoding, line_end):
    assert decode(text.replace("\n", line_end).encode(encoding)) == text


def test_mixed_encodings_decomposed_accents_and_padding():
    assert decode("café naïve ".encode() + "é".encode("cp1252") + " e\u0301\0\0\x1a".encode()) == "café naïve é é"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
def test_a_stream_may_be_cut_inside_a_character(encoding):
    assert "".join(decode_stream(bytes([byte]) for byte in WESTERN.encode(encoding))) == WESTERN


@settings(derandomize=True, max_examples=200)
@given(st.binary())
def test_any_bytes_give_text_that_can_be_saved(data):
    assert b"\r" not in decode(data).encode()


def test_errors_name_the_file(tmp_path):
    with pytest.raises(SeamvoxError, match=r"gone\.txt: No such file"):
        read_text(tmp_path / "gone.txt")
    (tmp_path / "big.txt").write_text("x" * 11)
    with pytest.raises(SeamvoxError, match="limit of 10 bytes"):
        read_text(tmp_path / "big.txt", 10)


@pytest.mark.parametrize(
    ("text", "encoding", "named"),
    [
        ("• Milk\n• Eggs\n", "cp1252", "cp1252"),
        ("It costs 75¢, under § 4 of Acme™ terms.\n", "cp1252", "cp1252"),
        ("今天天气很好，我们去公园散步。\n", "gbk", "GBK"),
        ("今日はいい天気ですね。\n", "shift_jis", "Shift JIS"),
        ("오늘은 날씨가 좋습니다.\n", "euc_kr", "Korean"),
        ("Příliš žluťoučký kůň.\n", "cp1250", "cp1250"),
    ],
)
def test_a_guess_is_right_and_says_how_to_override_it(tmp_path, caplog, text, encoding, named):
    (tmp_path / "a.txt").write_bytes(text.encode(encoding))
    assert read_text(tmp_path / "a.txt", option="--text-encoding") == text
    assert named in caplog.text and "--text-encoding" in caplog.text


def test_a_given_encoding_is_obeyed_or_refused(tmp_path, caplog):
    (tmp_path / "a.txt").write_bytes("Işık".encode("cp1254"))
    assert read_text(tmp_path / "a.txt", encoding="cp1254") == "Işık" and not caplog.text
    for encoding, message in [("utf-8", r"a\.txt as utf-8"), ("base64", "unknown encoding")]:
        with pytest.raises(SeamvoxError, match=message):
            read_text(tmp_path / "a.txt", encoding=encoding)


@pytest.mark.parametrize(
    "data", [b"PK\3\4word/document.xml", b"RIFF\0\0\0\0WAVEfmt ", random.Random(0).randbytes(4000)]
)
def test_what_is_not_text_is_refused_from_a_file_and_a_pipe(tmp_path, data):
    (tmp_path / "a.txt").write_bytes(data)
    with pytest.raises(SeamvoxError, match="not a text file"):
        read_text(tmp_path / "a.txt")
    with pytest.raises(SeamvoxError, match="not a text file"):
        list(decode_stream([data]))
