"""Transcripts that the audio does not say, in takes that the bundled voice reads."""

import numpy as np
import pytest
import soundfile

from seamvox.cli import main
from seamvox_tools.corpus import read_corpus
from seamvox_tools.prompts import built_in_sentences

TEXTS = built_in_sentences()[:6]


def write(folder, bundled, texts, noise_share=0.0):
    for k, text in enumerate(TEXTS):
        samples = bundled.render(text=text) / 32768
        noise = np.random.default_rng(k).normal(0, noise_share * samples.std(), len(samples))
        soundfile.write(folder / f"{k}.wav", samples + noise, 16_000)
    (folder / "list.csv").write_text("file|text\n" + "".join(f"{k}|{text}\n" for k, text in enumerate(texts)))


@pytest.mark.parametrize("texts", [["first"] * 6, [str(len(text)) for text in TEXTS], TEXTS[::-1]])
def test_the_wrong_words_give_no_voice(tmp_path, bundled, capsys, texts):
    write(tmp_path, bundled, texts)
    assert main(["build", str(tmp_path), "-o", str(tmp_path / "a.svx"), "--jobs", "1"]) != 0
    assert not (tmp_path / "a.svx").exists()
    said = capsys.readouterr().err
    assert 'read 6 transcripts from list.csv, column 2 ("text")' in said
    assert "the audio does not match the text" in said


def test_placeholders_are_left_out_and_noisy_takes_are_not(tmp_path, bundled):
    write(tmp_path, bundled, ["none", "none", *TEXTS[2:]], noise_share=0.3)
    corpus = read_corpus(tmp_path, n_jobs=1)
    assert corpus.rejected == [(name, 'the audio does not match its transcript, "none"') for name in "01"]
    assert [take.text for take in corpus.takes] == list(TEXTS[2:])
