import ctypes.util
import subprocess
import sys

import pytest

from seamvox.errors import RequestError
from seamvox.text.other_languages import espeak
from support import needs

WITHOUT_THE_EXTRA = (
    "import sys; sys.modules['espeakng_loader'] = None; "
    "from seamvox.text import pronounce; from seamvox.text.other_languages import espeak; "
)
SAY_GERMAN = "print(*pronounce('Tag', 'de')[0].words[0].phones)"


def run(code):
    return subprocess.run([sys.executable, "-c", WITHOUT_THE_EXTRA + code], capture_output=True, encoding="utf-8")


@pytest.mark.parametrize(("tag", "voice"), [("zh", "cmn"), ("zh_CN", "cmn"), ("no", "nb"), ("de-AT", "de")])
def test_a_usual_tag_finds_espeaks_voice(tag, voice):
    assert espeak.phonemes("7", tag) == espeak.phonemes("7", voice) != espeak.phonemes("7", "fr")


@pytest.mark.parametrize("tag", ["xx", "qqq-DE", "../de", ""])
def test_an_unknown_language_is_refused(tag):
    with pytest.raises(RequestError, match="cannot pronounce the language"):
        espeak.load(tag)


@pytest.mark.parametrize("tag", ["fo", "fo-FO", "kaa"])
def test_a_language_whose_dictionary_may_be_missing_is_spoken_or_refused(tag):
    german = espeak.phonemes("Guten Tag", "de")
    try:
        assert espeak.phonemes("dagur", tag)
    except RequestError as error:
        assert "cannot pronounce the language" in str(error)
    assert espeak.phonemes("Guten Tag", "de") == german


def test_the_systems_library_stands_in_for_the_extra():
    if not ctypes.util.find_library("espeak-ng"):
        needs.absent("libespeak-ng is not installed")
    assert run(SAY_GERMAN).stdout.split() == ["t", "ɑː", "k"]


@pytest.mark.skipif(sys.platform != "linux", reason="it hides the library by its soname")
def test_with_neither_the_extra_is_named():
    assert "needs the 'text' extra" in run("espeak._SONAME = b'libabsent.so.1\\0'; " + SAY_GERMAN).stderr
