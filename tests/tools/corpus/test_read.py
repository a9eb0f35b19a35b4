import shutil
from itertools import pairwise

import numpy as np
import pytest
import soundfile

from seamvox.phones.alphabets import ENGLISH, to_english
from seamvox_tools.corpus import CorpusError, read_corpus, refine
from seamvox_tools.corpus.labels import read_labels
from seamvox_tools.corpus.layout import find_sources
from support import needs, toy_speech


def read(folder, **options):
    return read_corpus(folder, **{"cache_dir": folder.parent / "cache", "n_jobs": 1} | options)


def boundary_errors_ms(corpus, truth):
    return 1000 * np.concatenate([(take.ends_s - truth[take.name])[:-1] for take in corpus.takes])


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "corpus"


def test_refining_makes_rough_labels_consistent(folder):
    truth = toy_speech.write_corpus(folder, 30, jitter_s=0.025)
    assert boundary_errors_ms(read(folder, refine=False), truth).std() > 13
    corpus = read(folder)
    assert not corpus.rejected
    errors_ms = boundary_errors_ms(corpus, truth)
    assert errors_ms.std() < 8
    assert abs(errors_ms.mean()) < 3


def test_a_file_of_classes_overrules_the_sound(folder, tmp_path):
    toy_speech.write_corpus(folder, 10)
    (tmp_path / "classes.txt").write_text("nasal: 01\nsilence: 06")
    corpus = read(folder, phone_classes=tmp_path / "classes.txt")
    assert corpus.language == "und"
    assert list(corpus.phone_classes) == ["_", "01", "02", "03", "04", "05"]
    assert list(corpus.phone_classes.values())[:4] == ["silence", "nasal", "vowel", "vowel"]


def test_an_unknown_phone_set_is_classed_by_sound(folder):
    folder.mkdir()
    for source in find_sources(needs.corpus("arctic-slt")).sources[:60]:
        shutil.copy(source.audio_path, folder)
        shutil.copy(source.companions[0], folder)
    classes = read(folder, language="xx", refine=False).phone_classes
    wrong = {phone: name for phone, name in classes.items() if name != ENGLISH[to_english(phone, "arpabet")[0][0]]}
    assert len(classes) > 38
    assert len(wrong) <= 4, wrong


def test_bad_takes_are_named_and_the_rest_are_read(folder):
    toy_speech.write_corpus(folder, 30)
    (folder / "take01.wav").write_bytes(b"")
    (folder / "take02.lab").unlink()
    (folder / "take03.lab").write_text("#\n0.1 125 01\nnonsense")
    samples, *_ = toy_speech.utter(4)
    soundfile.write(folder / "take04.wav", np.clip(30 * samples, -1, 1), 16_000)
    soundfile.write(folder / "take05.wav", toy_speech.utter(5)[0][::-1], 16_000)
    corpus = read(folder, exclude=["TAKE06.wav"])
    reasons = ["empty", "no transcript or labels", "line 3", "clipped", "its labels", "excluded"]
    assert [name for name, _ in corpus.rejected] == [f"take0{n}" for n in range(1, 7)]
    assert all(wanted in reason for wanted, (_, reason) in zip(reasons, corpus.rejected, strict=True))
    assert len(corpus.takes) == 24


def test_nothing_usable_and_unknown_exclusions_stop_the_reading(folder):
    toy_speech.write_corpus(folder, 1)
    with pytest.raises(CorpusError, match="cannot exclude 'take9'"):
        read(folder, exclude=["take9"])
    (folder / "take00.lab").unlink()
    with pytest.raises(CorpusError, match="take00: no transcript"):
        read(folder)


def test_the_result_depends_on_neither_cores_nor_cache_and_a_second_reading_decodes_nothing(folder, monkeypatch):
    toy_speech.write_corpus(folder, 6, jitter_s=0.02)
    readings = [read(folder), read(folder, n_jobs=2, cache_dir=folder.parent / "other")]
    monkeypatch.setattr(refine, "load_audio", None)
    readings.append(read(folder.rename(folder.parent / "moved")))
    first, *others = ([(take.ends_s.tolist(), take.fit.tolist()) for take in corpus.takes] for corpus in readings)
    assert others == [first, first]


@pytest.fixture(scope="module")
def transcribed(tmp_path_factory):
    """Real takes without their labels. One has another's transcript, and one a word in no dictionary."""
    folder = tmp_path_factory.mktemp("transcribed") / "corpus"
    folder.mkdir()
    sources = find_sources(needs.corpus("arctic-slt")).sources[:50]
    for source in sources:
        shutil.copy(source.audio_path, folder)
        (folder / f"{source.name}.txt").write_text(source.text.replace("twentieth", "twenntieth"))
    (folder / f"{sources[20].name}.txt").write_text(sources[21].text)
    return folder, sources, read(folder)


def test_transcripts_alone_give_the_corpus_own_boundaries(transcribed):
    _, sources, corpus = transcribed
    assert [name for name, _ in corpus.rejected] == [sources[20].name]
    labels = {source.name: read_labels(source.companions[0]) for source in sources}
    gaps_s = []
    for take in corpus.takes:
        theirs = np.array(labels[take.name].ends_s)[np.isin(labels[take.name].symbols, ["s", "sh"])]
        ours = take.ends_s[np.isin(take.phones, ["s", "ʃ"])]
        if len(ours) == len(theirs):
            gaps_s.extend(ours - theirs)
    assert len(gaps_s) > 60
    assert np.mean(np.abs(gaps_s) < 0.025) > 0.9


def test_takes_keep_their_contract(transcribed):
    corpus = transcribed[2]
    assert corpus.phone_classes == ENGLISH
    for take in corpus.takes:
        assert take.phones[0] == take.phones[-1] == "_"
        assert "__" not in "".join(take.phones)
        assert len(take.phones) == len(take.stress) == len(take.ends_s) == len(take.fit)
        assert np.diff(take.ends_s, prepend=0).min() > 0
        assert take.ends_s[-1] == pytest.approx(soundfile.info(take.audio_path).duration)
        spoken = [phone for clause in take.clauses for word in clause.words for phone in word.phones]
        assert spoken == [phone for phone in take.phones if phone != "_"]


def test_transcripts_out_of_step_stop_the_reading(transcribed, folder):
    sources = transcribed[1][:26]
    folder.mkdir()
    for source, following in pairwise(sources):
        shutil.copy(source.audio_path, folder)
        (folder / f"{source.name}.txt").write_text(following.text)
    with pytest.raises(CorpusError, match="out of step"):
        read(folder)


def test_a_wrong_column_stops_the_reading_and_is_named(transcribed, folder):
    sources = transcribed[1][:5]
    folder.mkdir()
    for source in sources:
        shutil.copy(source.audio_path, folder)
    (folder / "list.csv").write_text("file|text|b\n" + "".join(f"{s.name}|first|{s.text}\n" for s in sources))
    with pytest.raises(
        CorpusError, match=r'does not match its transcript, "first".*list\.csv, column 2 \("text"\); --text-column'
    ):
        read(folder)
    corpus = read(folder, text_column="B")
    assert (len(corpus.takes), corpus.notes) == (5, ['read 5 transcripts from list.csv, column 3 ("b")'])


@pytest.mark.parametrize("n_takes", [1, 2, 5])
def test_a_handful_of_takes_is_enough(transcribed, folder, n_takes):
    folder.mkdir()
    for path in sorted(transcribed[0].iterdir())[: 2 * n_takes]:
        shutil.copy(path, folder)
    assert len(read(folder).takes) == n_takes
    toy_speech.write_corpus(folder.parent / "toy", n_takes)
    assert len(read(folder.parent / "toy").takes) == n_takes
