import ctypes.util
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pocketsphinx
import pytest

from seamvox.errors import RequestError
from seamvox.phones.alphabets import ENGLISH, to_english, with_stress
from seamvox.text import Lexicon, pronounce
from support import needs

PROSE = """Please carry the heavy basket of fresh oranges around the garden before your mother arrives. Nobody expected
such terrible weather, although everything seemed particularly quiet during the early morning. Their little brother
worries about money, zero degrees, broken buttons, a dirty bottle, wild animals and the quality of city water. We can
easily hire another driver for an hour, but she usually prefers walking through the forest near our village church."""


def words(text, **options):
    return [word for clause in pronounce(text, **options) for word in clause.words]


def written(text, **options):
    return " ".join("".join(map(with_stress, word.phones, word.stress)) for word in words(text, **options))


def sounds(text):
    """Consonants only: stress and weak forms depend on how the words are grouped."""
    return [phone for word in words(text) for phone in word.phones if ENGLISH[phone] != "vowel"]


def test_words_agree_with_the_cmu_dictionary():
    dictionary = {}
    for line in Path(pocketsphinx.get_model_path("en-us/cmudict-en-us.dict")).read_text().splitlines():
        word, _, phones = line.partition(" ")
        dictionary.setdefault(word.partition("(")[0], []).append(phones)

    def agrees(word):
        ours = [phone.replace("ə", "ʌ") for phone in word.phones]  # that copy has no stress, so no schwa
        entries = dictionary[word.text.lower()]
        return any([to_english(symbol, "arpabet")[0][0] for symbol in entry.split()] == ours for entry in entries)

    said = words(PROSE)
    assert len(said) == len(PROSE.split())
    assert sum(map(agrees, said)) >= 0.9 * len(said)


def test_small_words_keep_their_weak_forms_beside_numbers():
    assert written("21 of the 45 in the end").split()[1:3] == ["əv", "ðə"]
    assert written("in the 8th week").split()[1] == "ði"


def test_context_picks_among_homographs():
    assert written("The wind will wind.") == "ðə wˈɪnd wɪl wˈaɪnd"


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        ("$5.50 or £1", "five dollars fifty cents or one pound"),
        ("$2 million", "two million dollars"),
        ("10 km at 5mph", "ten kilometers at five miles per hour"),
        ("-3°C and 1 ft", "minus three degrees Celsius and one foot"),
        ("in 1999 and 1905", "in nineteen ninety nine and nineteen oh five"),
        ("the 1980s", "the nineteen eighties"),
        ("2024-03-12", "March twelfth twenty twenty four"),
        ("25/12/2001", "December twenty fifth two thousand one"),
        ("Jan. 5 at 3:05", "January fifth at three oh five"),
        ("3/4 of 10-20", "three quarters of ten to twenty"),
        ("555-0134", "five five five zero one three four"),
        ("Prof. Lee vs. Dr. Wu on Main St.", "professor Lee versus doctor Wu on Main street"),
        ("Henry VIII in World War II", "Henry the eighth in World War two"),
        ("It’s a “café”", "It's a cafe"),
        ("👍🏽 ❤️", "thumbs up red heart"),
        ("IT IS FOR US", "it is for us"),
        ("\x1b[1;32mpassed\x1b[0m twice", "passed twice"),
        ("3 < 5", "three less than five"),
        ("**bold** 𝐭𝐞𝐱𝐭 ﬁt", "bold text fit"),
    ],
)
def test_signs_are_read_as_words(text, reading):
    assert sounds(text) == sounds(reading)


def test_single_letters():
    assert written("a") == written("A.") == "ˈeɪ"
    assert written("plan A is a plan") == "plˈæn ˈeɪ ɪz ə plˈæn"
    assert written("to") == "tˈu"


def test_text_is_never_markup_or_phoneme_codes():
    assert "həlˈoʊ" not in written("say [[h@l'oU]] now")
    assert written('one <sub alias="three">two</sub>') == written("one two")
    assert written("one \x0150S two") == written("one 50S two")


def test_other_languages_get_espeaks_ipa():
    assert written("Guten Tag", language="de-DE") == "ɡˈuːtən tˈɑːk"
    with pytest.raises(RequestError, match="cannot pronounce the language 'xx'"):
        pronounce("word", "xx")
    assert written("hello") == "həlˈoʊ"


@pytest.mark.parametrize(("language", "number"), [("en-us", "777,777,777 "), ("de", "777777777 ")])
def test_a_clause_of_very_many_phones_loses_no_word(language, number):
    said = words(number * 16, language=language)
    assert len(said) == 16 and len({len(word.phones) for word in said}) == 1


def test_other_languages_pass_over_emoji():
    assert written("gut 🚼🤠", language="de") == written("gut", language="de")


def test_threads_may_use_different_languages_at_once():
    jobs = [(f"{number} Kinder", language) for number in range(30) for language in ("de", "en-us")]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(pronounce, *zip(*jobs, strict=True))) == [pronounce(*job) for job in jobs]


@pytest.mark.parametrize("ours_first", [False, True])
def test_the_systems_espeak_in_the_same_process_is_left_alone(ours_first):
    name = ctypes.util.find_library("espeak-ng") or needs.absent("libespeak-ng is not installed")
    program = f"""
import ctypes
from seamvox.text import pronounce
if {ours_first}: pronounce("erst", "de")
theirs = ctypes.CDLL({name!r}, ctypes.RTLD_GLOBAL)
theirs.espeak_Initialize(2, 0, None, 0)
theirs.espeak_SetVoiceByName(b"de")
print(*pronounce("vent", "fr")[0].words[0].phones)
theirs.espeak_TextToPhonemes.restype = ctypes.c_char_p
print(theirs.espeak_TextToPhonemes(ctypes.byref(ctypes.c_char_p(b"wind")), 1, 0).decode().strip())
"""
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert result.stdout.splitlines() == ["v ɑ̃", "v'Int"]


@pytest.mark.parametrize(
    "content",
    [
        "# names\nNguyen  w ˈɪ n\n",
        "word,phones\r\n\r\nNguyen,w ˈɪ n\r\n",
        "nguyen = /w ˈɪ n/  # as she says it\n",
        ";;; from the CMU dictionary\nNGUYEN  W IH1 N\nNGUYEN(2)  N UW1\n",
    ],
)
def test_a_lexicon_file_wins(tmp_path, content):
    (tmp_path / "lexicon.txt").write_text(content, "utf-16")
    assert written("Nguyen, of the Nguyen’s", lexicon=tmp_path / "lexicon.txt") == "wˈɪn əv ðə wˈɪnz"


def test_exact_case_wins_in_a_lexicon():
    lexicon = {"SAT": "ˌɛ s ˌeɪ t ˈi", "sat": "s ˈæ t", "C++": "s ˈi"}
    assert written("Sat SAT c++", lexicon=lexicon) == "sˈæt ˌɛsˌeɪtˈi sˈi"


@pytest.mark.parametrize(("line", "message"), [("word w ɜː ʘ", "unknown phone 'ʘ'"), ("lonely", "has no phones")])
def test_a_wrong_lexicon_line_is_named(tmp_path, line, message):
    (tmp_path / "lexicon.txt").write_text(f"a ə\n\n{line}\n", "utf-8")
    with pytest.raises(RequestError, match=f"line 3: .*{message}"):
        Lexicon.load(tmp_path / "lexicon.txt")
