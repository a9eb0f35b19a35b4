"""Long recordings from file to takes. The bundled voice reads them, so the time of every sentence is known."""

import textwrap

import numpy as np
import pytest
import soundfile
import soxr

from seamvox_tools.corpus import CorpusError, read_corpus
from seamvox_tools.corpus.gather import gather_takes
from seamvox_tools.corpus.layout import find_sources
from seamvox_tools.corpus.ledger import Ledger
from seamvox_tools.corpus.long import cutting
from seamvox_tools.corpus.refine import Aligner
from seamvox_tools.prompts import built_in_sentences
from support import toy_speech

SENTENCES = [s for s in built_in_sentences() if len(s) > 40 and not set(s[:-1]) & set(".?!:;,")][:16]
HEADING, ASIDE = "Chapter nine of a public domain recording.", "Somebody has left the window open behind me."
# The fourth sentence is read twice, and the ninth not at all.
READ = [HEADING, *SENTENCES[:4], *SENTENCES[3:6], ASIDE, *SENTENCES[6:8], *SENTENCES[9:]]
PAUSE_S = 0.8


def gather(path, cache_dir, exclude=()):
    layout = find_sources(path)
    ledger = Ledger(path, layout, None)
    return gather_takes(layout, exclude, (), "en-us", Aligner(cache_dir, 1), ledger), ledger


@pytest.fixture(scope="module")
def reading(bundled):
    pause = np.zeros(round(PAUSE_S * 16_000))
    return [np.append(bundled.render(text=text) / 32768, pause) for text in READ]


def test_a_chapter_is_cut_into_the_sentences_that_it_reads(reading, tmp_path, monkeypatch):
    audio = soxr.resample(np.concatenate(reading), 16_000, 22_050)
    soundfile.write(tmp_path / "nine.mp3", np.stack([audio, audio], axis=1), 22_050)
    (tmp_path / "nine.txt").write_text("PART TWO\n\n" + textwrap.fill(" ".join(SENTENCES)), "utf-16", newline="\r\n")
    takes, ledger = gather(tmp_path / "nine.mp3", tmp_path / "cache")

    starts_s = np.cumsum([0, *map(len, reading)]) / 16_000
    wanted = [k for k, text in enumerate(READ) if text in SENTENCES and text not in READ[k + 1 :]]
    assert " ".join(take.labels.text for take in takes) == " ".join(READ[k] for k in wanted)
    assert len(takes) >= len(wanted) - 2  # where the recogniser is unsure of a boundary, two sentences stay together
    for take in takes:
        held = [k for k in wanted if READ[k] in take.labels.text]
        minutes, seconds = take.name.removeprefix("nine@0h").rstrip("s").split("m")
        assert -1.3 < 60 * int(minutes) + int(seconds) - starts_s[held[0]] < 0.2
        energy = np.square(soundfile.read(take.audio_path)[0][:, 0]).sum() / 22_050
        assert energy == pytest.approx(sum(np.square(reading[k]).sum() for k in held) / 16_000, rel=0.03)
    assert sum("read again later" in reason for _, reason in ledger.rejected) == 1
    assert len(ledger.rejected) == 3
    assert ledger.notes[0].startswith(f"cut nine into {len(takes)} takes")

    monkeypatch.setattr(cutting, "hear_recording", None)  # the second time, nothing is heard again
    assert gather(tmp_path / "nine.mp3", tmp_path / "cache", [takes[0].name])[0] == takes[1:]


def test_short_recordings_find_their_lines_in_a_script_without_names(reading, tmp_path):
    for name, k in [("a", 3), ("b", 1)]:
        soundfile.write(tmp_path / f"{name}.wav", reading[k], 16_000)
    (tmp_path / "script.txt").write_text("\n".join(SENTENCES))
    takes, ledger = gather(tmp_path, tmp_path / ".cache")
    assert [take.labels.text for take in takes] == [READ[3], READ[1]]
    assert ledger.notes == ["read the text from script.txt"]

    (tmp_path / "script.txt").write_text("\n".join(SENTENCES[5:]))
    with pytest.raises(CorpusError, match=r"does not match.*of its speech is found in its text"):
        gather(tmp_path, tmp_path / ".cache")


def test_a_long_recording_with_phone_labels_is_cut_at_their_pauses(tmp_path):
    parts = [toy_speech.utter(seed) for seed in range(40)]
    starts_s = np.cumsum([0, *(ends_s[-1] + 0.2 for *_, ends_s in parts)])
    soundfile.write(tmp_path / "a.wav", np.concatenate([np.pad(samples, (0, 3200)) for samples, *_ in parts]), 16_000)
    rows = [
        (start_s + begin_s, start_s + end_s, symbol)
        for start_s, (_, symbols, ends_s) in zip(starts_s, parts, strict=False)
        for begin_s, end_s, symbol in zip([0, *ends_s], ends_s, symbols, strict=False)
    ]
    (tmp_path / "a.txt").write_text("".join("{:.6f}\t{:.6f}\t{}\n".format(*row) for row in rows))
    corpus = read_corpus(tmp_path, cache_dir=tmp_path / ".cache", n_jobs=1)
    assert len(corpus.takes) >= 20
    spoken = [(end_s - start_s, symbol) for start_s, end_s, symbol in rows if symbol != "pau"]
    found = [
        (length_s, phone)
        for take in corpus.takes
        for length_s, phone in zip(np.diff(take.ends_s, prepend=0), take.phones, strict=True)
        if phone != "_"
    ]
    assert [phone for _, phone in found] == [symbol for _, symbol in spoken]
    assert np.median([abs(a[0] - b[0]) for a, b in zip(found, spoken, strict=True)]) < 0.01


def test_a_recording_past_the_limit_is_refused_unheard(tmp_path, monkeypatch):
    monkeypatch.setattr(cutting, "MAX_MINUTES", 1)
    soundfile.write(tmp_path / "a.flac", np.zeros(120 * 16_000), 16_000)
    (tmp_path / "a.txt").write_text("Words.")
    with pytest.raises(CorpusError, match="it lasts 2 minutes; split it"):
        gather(tmp_path, tmp_path / ".cache")
