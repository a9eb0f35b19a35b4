import pytest

from seamvox.engine.constants import PHONE_CLASSES, PRIMARY, SECONDARY, STRESS_UNKNOWN, UNSTRESSED
from seamvox.errors import RequestError
from seamvox.phones.alphabets import ALPHABETS, ENGLISH, symbols, to_english

US1 = "p p_h t t_h 4 k k_h b d g f s S tS T v z Z dZ D m n N l r j w h r= i A O u I E { V U @ EI AI OI @U aU _"


def spoken(written, alphabet):
    return [phone for symbol in written.split() for phone in to_english(symbol, alphabet)]


@pytest.mark.parametrize("alphabet", ALPHABETS)
def test_every_alphabet_can_write_every_phone(alphabet):
    assert {phone for phones in symbols(alphabet).values() for phone in phones} == set(ENGLISH)
    assert set(ENGLISH.values()) == set(PHONE_CLASSES)


@pytest.mark.parametrize(
    ("written", "alphabet"),
    [
        ("_ t͡ʃ ə g ˈəʊ r", "ipa"),
        ("_ ʧ ɐ ɡ 'oː ɹ", "ipa"),
        ("SIL CH AH0 G OW1 R", "arpabet"),
        ("pau ch ax g ow1 r", "ARPAbet"),
        ('_ tS @ g "@U r\\', "sampa"),
    ],
)
def test_alphabets_agree(written, alphabet):
    assert spoken(written, alphabet) == [("_", 0), ("tʃ", 0), ("ə", 0), ("ɡ", 0), ("oʊ", PRIMARY), ("ɹ", 0)]


def test_mbrolas_us1_covers_the_voice():
    assert {phone for phone, _ in spoken(US1, "us1")} == set(ENGLISH)


def test_stress_that_is_not_written():
    assert spoken("ɪ ɝ", "ipa") == [("ɪ", UNSTRESSED), ("ɚ", PRIMARY)]
    assert spoken("IH ax AH2", "arpabet") == [("ɪ", STRESS_UNKNOWN), ("ə", UNSTRESSED), ("ʌ", SECONDARY)]


def test_one_symbol_may_be_two_phones():
    assert spoken("ˈɑːɹ n̩", "ipa") == [("ɑ", PRIMARY), ("ɹ", 0), ("ə", 0), ("n", 0)]


@pytest.mark.parametrize(
    ("symbol", "alphabet", "message"),
    [
        ("OW1", "ipa", "'OW1'.*'arpabet'"),
        ("həloʊ", "ipa", "put spaces"),
        ("ˈh", "ipa", "stress on vowels"),
        ("", "sampa", "unknown phone"),
        ("a", "kirshenbaum", "choose from ipa"),
    ],
)
def test_errors_name_the_remedy(symbol, alphabet, message):
    with pytest.raises(RequestError, match=message):
        to_english(symbol, alphabet)
