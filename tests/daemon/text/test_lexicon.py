import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seamvox.errors import RequestError, SeamvoxError
from seamvox.phones.alphabets import with_stress
from seamvox.text import pronounce
from seamvox.text.lexicons.lexicon import Lexicon

PLS = """<?xml version="1.0" encoding="UTF-8"?>
<lexicon version="1.0" xmlns="http://www.w3.org/2005/01/pronunciation-lexicon" alphabet="{}">
{}
</lexicon>"""


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    path = tmp_path_factory.mktemp("lexicon") / "names.txt"

    def load(content, encoding="utf-8", **options):
        path.write_bytes(content.encode(encoding))
        return Lexicon.load(path, **options)

    return load


def ipa(phones):
    return phones and "".join(with_stress(*phone) for phone in phones)


@pytest.mark.parametrize(
    ("heading", "line"),
    [
        ("", "{} K IY1 V AH0"),
        ("", "{}  k iy1 v ah0 # a name"),
        ("", "{}\tk ˈi v ə"),
        ("", "{} = k ˈi v ə"),
        ("", "{} -> K IY1 V AH0"),
        ("", "{}: K IY1 V AH0"),
        ("", "{},K IY1 V AH0"),
        ("", '"{}";"K IY1 V AH0"'),
        ("", "{},K,IY1,V,AH0,,"),
        ("", "{}\t/ˈkiː.və/"),
        ("", "{} [ˈkivə]"),
        ("", "{}\t0.99\t0.05\t1.0\t1.0\tK IY1 V AH0"),
        ("Word,Phones,Notes\n", "{},K IY1 V AH0,a name"),
        ("sep=;\nMy names\nid;ipa;word\n", "7;ˈkivə;{}"),
    ],
)
@pytest.mark.parametrize(("encoding", "line_end"), [("utf-8", "\n"), ("utf-16", "\r\n\r\n")])
def test_each_layout_reads_alike(load, heading, line, encoding, line_end):
    names = ["Caoimhe", "Keeva"]  # the first line is parsed, and the second has only familiar phones
    lexicon = load(heading + line_end.join(map(line.format, names)), encoding)
    assert [ipa(lexicon.look_up(name)) for name in names] == ["kˈivə", "kˈivə"]


@pytest.mark.parametrize(("alphabet", "phones"), [("ipa", "ˈkiːvə"), ("x-sampa", '"ki:v@'), ("x-cmu", "K IY1 V AH0")])
def test_pls(load, alphabet, phones):
    lexemes = f"""<lexeme><grapheme>Caoimhe</grapheme> <grapheme> Keeva </grapheme>
        <phoneme alphabet="ipa">ˈkwivə</phoneme> <phoneme prefer="true">{phones}</phoneme></lexeme>
        <lexeme><grapheme>R&amp;D</grapheme><alias>research and
        development</alias></lexeme>"""
    lexicon = load(PLS.format(alphabet, lexemes))
    assert ipa(lexicon.look_up("caoimhe")) == ipa(lexicon.look_up("Keeva")) == "kˈivə"
    assert lexicon.replacement("R&D") == "research and development"


def test_nvda_respells_keeps_case_and_says_what_it_passed_over(load, caplog):
    lexicon = load("#names\nCaoimhe\tkeeva\t0\t2\nSAT\tess ay tee\t1\t2\n\\d+x\ttimes\t0\t1\n")
    assert [lexicon.replacement(word) for word in ("CAOIMHE's", "SAT", "sat")] == ["keeva's", "ess ay tee", None]
    assert "passed over 1" in caplog.text


def said(text, lexicon):
    clauses = [
        [ipa(tuple(zip(w.phones, w.stress, strict=True))) for w in c.words] for c in pronounce(text, lexicon=lexicon)
    ]
    return " | ".join(map(" ".join, clauses))


@pytest.mark.parametrize(
    ("content", "text", "phones"),
    [
        ("Niamh = NEEV\nXochitl = SOH-cheel\nGuy = GHEE", "Niamh Xochitl", "nˈiv sˈoʊtʃil"),
        ("word,respelling\nJoaquin,wah-KEEN\nEli,EE-lye", "Joaquin Eli", "wəkˈin ˈilaɪ"),
        ("Leigh = LAY-uh", "Leigh", "lˈeɪə"),
        ("4H = four aitch", "4H", "fˈɔɹˈeɪtʃ"),
        ("Kuijt /kaʊt/\nthe /ði/", "the Kuijt", "ði kˈaʊt"),
        ("<unk>\tspn\n[noise]\t0.9\tsil\npotato\tp ə t ɑ t oʊ", "potato", "pətˈɑtoʊ"),
        ('word,notes,phones\nNg,"my ""first""\n\nboss",IH1 NG\nWu,,W UW1', "Ng Wu", "ˈɪŋ wˈu"),
        ('"notes","word","phones"\n"a\nb","Ng","IH1 NG"', "Ng", "ˈɪŋ"),
        (
            PLS.format("sapi", "<lexeme><grapheme>Hugh</grapheme><phoneme>h ax - l ow 1</phoneme></lexeme>"),
            "Hugh",
            "həlˈoʊ",
        ),
        (PLS.format("ipa", "<lexeme><grapheme>Lu</grapheme><phoneme>ˈlyk</phoneme></lexeme>"), "Lu", "lˈuk"),
    ],
    ids=range(10),
)
def test_entries_as_people_write_them(load, content, text, phones):
    assert said(text, load(content)) == phones


def test_pls_keeps_case_and_passes_over_a_word_that_it_cannot_say(load, caplog):
    entries = {"IT": "<alias>computing</alias>", "kg": "<alias>kilos</alias>", "tsk": "<phoneme>ʘ</phoneme>"}
    lexemes = "\n".join(f"<lexeme><grapheme>{word}</grapheme>{how}</lexeme>" for word, how in entries.items())
    lexicon = load(PLS.format("ipa", lexemes))
    assert said("IT has it, 5 kg", lexicon) == said("computing has it, five kilos", None) and "line 5" in caplog.text


def test_nvda_respells_within_words_and_warns_of_a_line_that_it_cannot_use(load, caplog):
    lexicon = load("kilo\tmega\t0\t0\nMt.\tMount\t1\t0\ncat\tdog\t0\t2\na b c d e f g h i\tx\t0\t0\n")
    assert said("A Kilobyte catalog of Mt. Hood", lexicon) == said("A megabyte catalog of Mount Hood", None)
    assert "line 4" in caplog.text


@pytest.mark.parametrize("line", ["Plan B\tP L AE1 N B IY1", "Plan B = P L AE1 N B IY1", "Plan B /ˈplænˈbi/"])
def test_a_phrase_is_not_its_first_word(load, line):
    lexicon = load(line)
    assert (ipa(lexicon.look_up("plan b")), lexicon.look_up("plan"), lexicon.max_words) == ("plˈænbˈi", None, 2)


def test_only_a_word_that_context_can_decide_keeps_its_variants(load):
    lexicon = load("WOUND  W UW1 N D\nWOUND(1)  W AW1 N D\nTOMATO  T AH0 M AA1 T OW0\nTOMATO(1)  T AH0 M EY1 T OW0\n")
    assert list(map(ipa, lexicon.variants("wound"))) == ["wˈund", "wˈaʊnd"]
    assert list(map(ipa, lexicon.variants("tomato"))) == ["təmˈɑtoʊ"]


def test_context_chooses_among_the_variants_of_a_short_form(load):
    lexicon = load("ST  S T R IY1 T\nST(1)  S AE1 N T\nUS  AH1 Z\nUS(1)  Y UW1 EH1 S\n")
    clauses = pronounce('Tell us of "St. Paul" on Main St. The US is far.', lexicon=lexicon)
    said = [["".join(w.phones) for w in clause.words if w.text.lower() in ("us", "st")] for clause in clauses]
    assert said == [["ʌz", "sænt", "stɹit"], ["juɛs"]]


def test_another_language_keeps_its_own_symbols(load):
    assert ipa(load("Müller m ˈʏ l ɐ\nBach /ˈbax/", language="de").look_up("bach")) == "bˈax"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a AH0\n\nb B QQ1\n", r"line 3: .*QQ1"),
        ("a AH0\nlonely\n", r"line 2: 'lonely' has no phones"),
        ("word,phones,notes\na,AH0,\nb,,todo\n", r"line 3: .* has no phones"),
        ("a " + "AH0 " * 2000, "line 1: it is longer than"),
        (PLS.format("ipa", "<lexeme><grapheme>a</lexeme>"), "line 3: it is not well-formed"),
        (PLS.format("ipa", "<lexeme><grapheme>a</grapheme></lexeme>"), "line 3: a lexeme needs"),
        ('<!DOCTYPE lexicon [<!ENTITY a "b">]><lexicon/>', "declares an entity"),
    ],
    ids=range(7),
)
def test_a_mistake_is_named_with_its_line(load, content, message):
    with pytest.raises(RequestError, match=message):
        load(content)


PIECES = ["cat", "K", "AE1", "k", "æ", "ˈ", "ː", "/", " ", "\t", ",", "=", '"', "#", "\ncat ", "\n", "1", "_", "(2)"]


@settings(max_examples=300)
@given(st.sampled_from(["", "a K AE1\nb k ˈæ\nc /ˈkæː/\ncat "]), st.lists(st.sampled_from(PIECES), max_size=8))
def test_a_file_is_refused_or_its_entries_can_be_used(load, start, pieces):
    try:
        lexicon = load(start + "".join(pieces))
    except SeamvoxError:
        return
    assert all(lexicon.variants("cat"))
