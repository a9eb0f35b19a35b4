"""Voice files: old ones open whole, and damaged ones are refused with the reason."""

import json
import shutil
from pathlib import Path

import msgpack
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seamvox import Synthesizer, Voice
from seamvox.cli import main
from seamvox.engine import voice_file
from seamvox.errors import VoiceError
from seamvox.phones.alphabets import ENGLISH
from seamvox_kernels import ffi
from support.listening import level_db, median_pitch_hz

FIXTURE = Path(__file__).parents[2] / "fixtures" / "format-1.svx"
VERSIONS = range(1, voice_file.FORMAT_VERSION + 1)
FILES = {version: FIXTURE.with_name(f"format-{version}.svx").read_bytes() for version in VERSIONS}
DATA = FILES[voice_file.FORMAT_VERSION]


def repacked(change, version=voice_file.FORMAT_VERSION, labelled=None):
    data = FILES[version]
    description = msgpack.unpackb(data[28:][: int.from_bytes(data[24:28], "little")])
    del description["arrays"]
    arrays = {name: array.copy() for name, array in Voice(data).arrays.items()}
    change(description, arrays)
    return voice_file.pack(description, arrays, labelled or version)


@pytest.mark.parametrize("version", VERSIONS)
def test_each_format_opens_whole_and_speaks(version):
    voice = Voice.from_bytes(FILES[version])
    assert voice.format_version == version
    assert (voice.name, voice.language, voice.phones) == ("tiny", "en-us", tuple(ENGLISH))
    assert voice.licence == ("MIT" if version < 3 else "Apache-2.0")
    assert repacked(lambda *_: None, version) == FILES[version]
    samples = Synthesizer(voice).render("m ˈɑ m ə n ˈoʊ z")
    assert 55 < level_db(samples) < 75
    assert median_pitch_hz(samples) == pytest.approx(voice.median_f0_hz, rel=0.25)


def test_the_bundled_voice_is_within_its_size_and_says_where_it_is_from(bundled):
    assert bundled.voice.n_bytes <= 16_000_000
    assert "distilled" in bundled.voice.provenance


def test_numpy_and_c_agree_on_a_unit():
    offsets = {name: field.offset for name, field in ffi.typeof("voice_unit").fields}
    assert offsets == {name: field[1] for name, field in voice_file.UNIT_DTYPE.fields.items()}
    assert ffi.sizeof("voice_unit") == voice_file.UNIT_DTYPE.itemsize


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"", "empty"),
        (b"RIFF" + bytes(100), "not a Seamvox voice"),
        (DATA[:10], "cut short"),
        (DATA[:-1], "cut short"),
        (DATA + b"\n", "after its end"),
        (DATA[:9000] + bytes([DATA[9000] ^ 1]) + DATA[9001:], "checksum"),
        (DATA[:8] + b"\x09" + DATA[9:], "version 9.*upgrade"),
        (voice_file.seal(DATA[:28] + b"\xc1" + DATA[29:]), "table of contents"),
        (repacked(lambda d, a: d.pop("licence")), "licence"),
        (repacked(lambda d, a: d.update(name=b"bytes")), "name"),
        (voice_file.seal(DATA.replace(b"tiny", b"ti\xffy", 1)), "name"),
        (repacked(lambda d, a: d["phones"].reverse()), "start with silence"),
        (repacked(lambda d, a: d["phones"].__setitem__(2, d["phones"][1])), "not distinct"),
        (repacked(lambda d, a: d.update(store_rate_hz=22_050)), "store_rate_hz"),
        (repacked(lambda d, a: d.update(median_f0_hz=float("nan"))), "pitch"),
        (repacked(lambda d, a: a.update(model_layers=a["model_layers"][1:])), "prosody model"),
        (repacked(lambda d, a: a.update(edges=a["edges"][1:])), "edges"),
        (repacked(lambda d, a: a["units"]["first_mark"].fill(2**32 - 1)), "pitch marks"),
        (repacked(lambda d, a: a["units"]["next"].fill(len(a["units"]))), "neighbour"),
        (repacked(lambda d, a: a["marks"].fill(0)), "period"),
        (repacked(lambda d, a: a["first_unit"].fill(1)), "diphone index"),
        (repacked(lambda d, a: a["frame_sizes"].fill(255)), "frames"),
        (repacked(lambda d, a: a["model_biases"].fill(np.nan)), "prosody model"),
        (repacked(lambda d, a: a["model_scales"].fill(-1), version=1), "prosody model"),
        (repacked(lambda d, a: a["weights"].fill(np.nan)), "a weight"),
        (repacked(lambda d, a: a["weights"].fill(-1)), "a weight"),
        (repacked(lambda d, a: a.update(weights=[])), "weights has 0 values"),
        (repacked(lambda d, a: a["model_habits"].fill(np.inf)), "prosody model"),
        (repacked(lambda d, a: a["model_habits"].fill(-1)), "prosody model"),
        (repacked(lambda d, a: a.update(model_habits=a["model_habits"][1:])), "prosody model"),
        (repacked(lambda d, a: a.update(model_habits=[])), "prosody model"),
        (repacked(lambda *_: None, version=2, labelled=1), "prosody model"),
        (repacked(lambda *_: None, version=1, labelled=2), "prosody model"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_damage_is_refused_with_its_reason(tmp_path, data, reason):
    (tmp_path / "v.svx").write_bytes(data)
    with pytest.raises(VoiceError, match=f"v.svx.*{reason}"):
        Voice.load(tmp_path / "v.svx")


def test_a_missing_file_or_a_folder_is_named(tmp_path):
    with pytest.raises(VoiceError, match="No such file"):
        Voice.load(tmp_path / "none.svx")
    with pytest.raises(VoiceError, match="not a file"):
        Voice.load(tmp_path)


@settings(max_examples=60)
@given(
    st.sampled_from(sorted(name for name, array in Voice(DATA).arrays.items() if len(array))),
    st.integers(0, 2**32 - 1),
    st.sampled_from([1, 30, 3000]),
)
def test_whatever_loads_keeps_exact_time(name, seed, n_changes):
    def scramble(_, arrays):
        random, raw = np.random.default_rng(seed), arrays[name].view(np.uint8)
        raw[random.integers(len(raw), size=n_changes)] = random.integers(256, size=n_changes)

    try:
        voice = Voice.from_bytes(repacked(scramble))
    except VoiceError as error:
        assert "damaged" in str(error)
    else:
        assert len(Synthesizer(voice).render([{"p": phone, "ms": 50} for phone in ENGLISH])) == 800 * len(ENGLISH)


def test_a_loaded_voice_survives_its_file_being_emptied(tmp_path):
    path = shutil.copy(FIXTURE, tmp_path)
    synthesizer = Synthesizer(path)
    before = synthesizer.render("h ə l ˈoʊ")
    Path(path).write_bytes(b"")
    assert np.array_equal(synthesizer.render("h ə l ˈoʊ"), before)


def test_inspect_describes_a_voice_and_its_text_stays_text(tmp_path, capsys):
    path = tmp_path / "v.svx"
    path.write_bytes(repacked(lambda d, a: d.update(provenance="a\x1b[2Jb")))
    assert main(["inspect", str(path)]) == 0
    assert "a [2Jb" in capsys.readouterr().out
    assert main(["inspect", str(path), "--json"]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert facts["diphones"] + len(facts["missing_diphones"]) == len(ENGLISH) ** 2 - 1
    assert facts["bytes"] == path.stat().st_size
