"""Numbers that the wider context, and not their shape or the word beside them, shows to be years, codes or names."""

from seamvox.text.english import letters
from seamvox.text.written.addresses import STATES
from seamvox.text.written.numerals import cardinal, digits, in_pairs
from seamvox.text.written.rules import Match, Pattern, Place, Rules, after_any, gap
from seamvox.text.written.tables import table, with_letters, word_set

rules = Rules()

_IDIOMS = table("""
    7-Eleven seven eleven, 401k|401K four oh one kay, 007 double oh seven, 802.11 eight oh two dot eleven
""")
_DETERMINERS = word_set("a an the this that my your his her its our their")
_BEFORE_YEAR = word_set("of and or to for about around approximately as until")
_YEAR_WORDS = word_set("founded established est built class vintage dated dates back born died released published")
_COUNT_WORDS = word_set("""
    about approximately nearly almost over under than total totals equals plus minus times count counted score scored
    only exactly page line row sum average altitude elevation population value answer result is are have has reads
    reading top today
""")
_STATUSES = word_set("error status http response")
_AFTER_STATUS = word_set("error errors status response not bad forbidden unauthorized internal service ok redirect")
_PRODUCTS = word_set("boeing airbus porsche peugeot fiat rfc iso rtx gtx xbox")
_CODE_WORDS = word_set("code pin passcode otp")
_TYPING = word_set("enter type use text reply call dial")
_CALLING = word_set("call calling dial phone tel telephone fax mobile cell text ring number contact reach hotline")
_SHORT_SCRIPTURES = table("""
    Gen Genesis, Ex|Exod Exodus, Lev Leviticus, Num Numbers, Deut Deuteronomy, Sam Samuel, Chron Chronicles,
    Ps|Psa Psalm, Prov Proverbs, Eccl Ecclesiastes, Isa Isaiah, Jer Jeremiah, Ezek Ezekiel, Dan Daniel, Matt Matthew,
    Rom Romans, Cor Corinthians, Gal Galatians, Eph Ephesians, Phil Philippians, Col Colossians, Thess Thessalonians,
    Tim Timothy, Heb Hebrews, Pet Peter, Rev Revelation
""")
_SCRIPTURES = frozenset(_SHORT_SCRIPTURES.values()) | word_set("""
    Joshua Judges Ruth Kings Ezra Nehemiah Esther Job Psalms Lamentations Hosea Joel Amos Jonah Micah Habakkuk
    Zechariah Malachi Mark Luke John Acts Titus James Jude Quran Surah
""")
_ALSO_PEOPLE = word_set("Sam Dan Matt Phil Tim")
_BOOKS = (*_SCRIPTURES, *(f" {short}{dot}" for short in _SHORT_SCRIPTURES for dot in ("", ".")))
_IN_VERSE = r"(?<=\d.)" + after_any(_BOOKS, (r"\d:", r"\d\d:", r"\d{3}:"))
_SHORT_SCRIPTURE = "|".join(f"(?<={short[0]}){short[1:]}" for short in _SHORT_SCRIPTURES)
_VERSE = Pattern(r"\d{1,3}:\d")
_PLURAL = Pattern(r" (?!(?:was|has|its|his|this|marks|brings|starts|ends|series)\b)(?:[a-z]+[^\Wsu]s|people|feet)\b")
# As a trigger's condition: this is the first of three digits or more, with no sign or letter touching them.
_BARE = r"(?<![\d,:/$£€]\d)(?<![^.]\.\d)(?<!\w\d)\d\d+(?![\w%°]|[-.,:/]\d)"


@rules.add(r"802\.11(?!\d)|(?:401[kK]|7-Eleven|007)(?![^\W_]|[.,]\d)", "478", r"01[kK]|-El|02\.11|(?<=007)")
def _idiom(match: Match, place: Place) -> str:
    return _IDIOMS[match[0]]


@rules.add(r"([1-9]\d\d)\(([a-z])\)(?:\((\d\d?)\))?", "(", r"(?<=\d{3}.)[a-z]\)")
def _clause_of_law(match: Match, place: Place) -> str:
    return f"{in_pairs(match[1])} {letters(match[2])} {cardinal(match[3]) if match[3] else ''}".rstrip()


@rules.add(r"(\d{1,3}):(\d{1,3})(?:[-–](\d{1,3}))?(?![\w:])", ":", _IN_VERSE)
def _verse(match: Match, place: Place) -> str | None:
    book = place.words_before[-1] if place.before.endswith(". ") and place.words_before else place.previous
    if place.previous not in _SCRIPTURES and (book not in _SHORT_SCRIPTURES or place.previous in _ALSO_PEOPLE):
        return None
    return f"{cardinal(match[1])} {cardinal(match[2])}" + (f" to {cardinal(match[3])}" if match[3] else "")


@rules.add(r"([A-Z][a-z]+)\.?(?= |$)", "A-Z", rf"(?:{_SHORT_SCRIPTURE})\.?\s")
def _short_book(match: Match, place: Place) -> str | None:
    is_book = match[1] in _SHORT_SCRIPTURES and match[0] not in _ALSO_PEOPLE
    return _SHORT_SCRIPTURES[match[1]] if is_book and _VERSE.match(place.beyond(match.end())) else None


@rules.add(r"(10\d)\.(\d)(?= ?FM\b)", ".", r"(?<=\b10\d.)\d[\sF]")
def _radio_station(match: Match, place: Place) -> str:
    return f"{in_pairs(match[1])} point {digits(match[2])}"


@rules.add(r"(Q[1-4]|H[12]|FY)( ?)'?(20\d\d|(?<=['Y])\d\d)\b", "QHF", r"(?<!\w.)[1-4Y](?![A-Za-z])")
def _business_period(match: Match, place: Place) -> str:
    period = "fiscal year" if match[1] == "FY" else f"{letters(match[1][0])} {cardinal(match[1][1])}"
    return f"{period}{gap(match[2])}{in_pairs(match[3])}"


@rules.add(r"(360|480|720|1080|1440|2160)([pi])(?![^\W\d_])", "pi", r"(?<=\d\d0.)")
def _video(match: Match, place: Place) -> str:
    return f"{in_pairs(match[1])} {'pee' if match[2] == 'p' else 'eye'}"


@rules.add(r"(\d{3,4})[x×](\d{3,4})(?![^\W_]| ?[cm]?m\b)", "x×", r"(?<=\d{3}.)\d{3}")
def _resolution(match: Match, place: Place) -> str | None:
    return f"{in_pairs(match[1])} by {in_pairs(match[2])}" if min(map(int, match.groups())) >= 200 else None


@rules.add(r"([01]\d|2[0-3])([0-5]\d)(?:( ?)(hours|hrs|UTC|GMT)\b|(?![^\W_]|[-.,: ]\d))", "0-9", _BARE)
def _military_time(match: Match, place: Place) -> str | None:
    signs = (
        match[1][0] == "0",
        bool(match[4]),
        match[4] in ("UTC", "GMT"),
        place.previous.lower() in ("at", "by", "until"),
    )
    if sum(signs) < 2:
        return None
    minutes = "hundred" if match[2] == "00" else in_pairs(match[2])
    return f"{in_pairs(match[1])} {minutes}" + (
        gap(match[3]) + with_letters(match[4].replace("hrs", "hours")) if match[4] else ""
    )


@rules.add(r"\d{3,15}(?![^\W_]|[-–.,:/]\d)", "0-9", _BARE)
def _bare_number(match: Match, place: Place) -> str | None:
    """Only where the library would take it for a count, and it counts nothing."""
    written, end = match[0], match.end()
    if place.usual != (end, cardinal(written), False) or place.before.endswith(tuple("-–−+/:.")):
        return None
    is_count = _PLURAL.match(place.text, end)
    if len(written) == 4 and _is_year(int(written), place, end, bool(is_count)):
        return None if in_pairs(written) == cardinal(written) else in_pairs(written)
    if len(written) == 3 and _is_status(written, place, end):
        return in_pairs(written)
    if is_count:
        return None
    if len(written) in (10, 11) and place.follows(_CALLING, 4):
        return ", ".join(filter(None, map(digits, (written[:-10], written[-10:-7], written[-7:-4], written[-4:]))))
    if written == "911" or (len(written) > 3 and _is_code(written, place, end)):
        return digits(written)
    return in_pairs(written) if len(written) <= 4 and _is_part_of_name(place, end) else None


def _is_year(number: int, place: Place, end: int, is_count: bool) -> bool:
    previous, is_recent = place.previous.lower(), 1900 <= number < 2060
    if not 1000 <= number < 2200 or place.before.endswith("#"):
        return False
    if is_count:
        return is_recent and previous in _DETERMINERS
    if previous in _YEAR_WORDS or (previous in _BEFORE_YEAR and place.follows(_YEAR_WORDS, 2)):
        return True
    if previous == "around" or (previous == "about" and place.follows(word_set("in"), 2)):
        return number % 50 != 0
    if place.follows(_COUNT_WORDS, 1 if previous in _DETERMINERS else 2) or place.before.rstrip()[-1:] in (
        "=",
        "+",
        "×",
        "*",
        ":",
    ):
        return False
    if place.before.endswith("(") and place.text[end : end + 1] in (")", "-", "–"):
        return True
    is_among_years = any(word.isdecimal() and abs(int(word) - number) < 150 for word in place.words_before[-2:])
    is_in_prose = len(place.words_before) > 1 or bool(place.word_after(end)) or previous in _BEFORE_YEAR
    is_in_prose |= not place.words_before and 1990 <= number < 2040  # a heading
    return is_among_years or (is_in_prose and (is_recent or (number > 1400 and number % 100 != 0)))


def _is_status(written: str, place: Place, end: int) -> bool:
    after = place.word_after(end)
    is_named = after.istitle() or after == "OK" or place.previous.lower() in ("a", "the")
    return place.follows(_STATUSES, 2) or (written[0] in "2345" and is_named and after.lower() in _AFTER_STATUS)


def _is_code(written: str, place: Place, end: int) -> bool:
    if place.text.startswith(" is your", end) or place.follows(_CODE_WORDS, 6):
        return True
    if len(written) < 5 or written.endswith("00"):
        return False
    follows_town = (place.previous.istitle() and len(place.words_before) > 1) or place.previous in STATES
    return (len(written) == 5 and follows_town) or place.follows(_TYPING, 3)


def _is_part_of_name(place: Place, end: int) -> bool:
    """Whether the number names a product, a flight or a station, as in "the Atari 2600" and "flight UA 857"."""
    name, words = place.previous, place.words_before
    if name.lower() in _PRODUCTS or place.word_after(end) in ("AM", "FM"):
        return True
    is_name = len(words) > 1 and len(name) > 1 and name[0].isupper() and name.lower() not in _COUNT_WORDS
    return is_name and name.isalpha() and words[-2].lower() in (*_DETERMINERS, "flight", "train")
