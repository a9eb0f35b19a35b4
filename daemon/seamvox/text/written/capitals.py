"""A word in capitals: shouted, an acronym that is said as a word, or letters."""

from seamvox.text.english import is_common, is_known, letters
from seamvox.text.written.rules import Pattern, Place
from seamvox.text.written.tables import table, with_letters, word_set

SPECIAL = table("""
    OK okay, WiFi|WIFI why fie, JSON jason, JPEG|JPG J peg, MPEG M peg, GIF gif, GUI gooey, ASCII askey, YAML yammel,
    SCSI scuzzy, IEEE I triple E, AAA triple A, NAACP N double A CP, NCAA NC double A, HVAC H vac, CAPTCHA capcha,
    iOS I OS, iPadOS I pad OS, macOS mac OS, PhD PHD, PhDs PHD's, BSc BSC, MSc MSC, IoT IOT, pH PH, mRNA MRNA,
    PostgreSQL post gress QL, MySQL my SQL, SQLite SQ lite, NoSQL no SQL, OAuth O auth, LaTeX lay tech, SaaS sass,
    GmbH GMBH, PoE POE, DoS DOS, DDoS D doss, DoD DOD, eSIM E sim, OLED O led, QLED Q led, NaN not a number,
    NaCl NACL, PyPI pie PI, XOR X or, TODO to do, README read me, FIXME fix me, WYSIWYG wizzy wig, UNICEF unicef,
    ESC|Esc escape, CTRL|Ctrl control, Cmd command, PgUp page up, PgDn page down, APPROX approximately,
    WWI|WW1 World War one, WWII|WW2 World War two, WWIII|WW3 World War three, PrtSc|PrtScn print screen
""")
# These could be taken for words, and never are.
_LETTERS = word_set("""
    AI API AC AD ADA AKA APA APR ASAP ATM BA CEO CIA CIO COO CPU DIY DOB DOJ EPA ER ESA ESP EST ETA EU EV FAQ GPA
    HOA IA ID IDE IOU IP IPA IPO IQ IRA IRS ISO ISP IV LA LAX MIA MIT NSA OS PA PC POV RAF ROI SEC SOS SUV UAE UCLA UFO
    UI UK UN UPS URI URL USA USB UTC UV VIP CO OEM EOD ETF AWS AM PM CET IST BST UPC EKG ECG NYSE ACLU ADHD AARP
    ASPCA ESPN HDMI IMDB ISBN USDA USPS UEFI UUID NCIS RSVP OTP DOI AQI VOC UX EDT OG OT IE GI EMI ABS
""")
_WORDS = word_set("""
    NASA NATO COVID AIDS SARS RAM ROM PIN SIM LAN WAN VAT DOS BIOS OPEC FIFA UEFA FEMA OSHA NOAA NAFTA NASDAQ UNESCO
    SWAT LASER RADAR IKEA LEGO SATA RAID ZIP GEICO NASCAR CERN DARPA HIPAA FICO PETA AWOL POTUS YOLO FOMO NAS TED MAC
    CAD ALT TAB DEL VAR MAX MIN HMM SHH PSST BRR GRR
""")
# These are words when shouted, and letters among ordinary words.
_EITHER = word_set("US IT WHO LED SAT ACT OR ICE DOT DOE")
_STRESSED = word_set("OR ACT ICE DOT")  # even alone these are more often a stressed word, unless an article is before
_ARTICLES = word_set("the an a")
_CONSONANTS = Pattern(r"[^AEIOUY]+$")
_DRAWN_OUT = Pattern(r"([AEOUHMRSW])\1\1")
_NUMBER_AFTER = Pattern(r"-\d")
_SAYABLE = Pattern(
    r"(?:(?:[BCFGP][LR]?|[DT][RW]?|S[CKLMNPTW]?|S[CPT]R|[CSTPW]H|THR|QU|[HJKLMNRVWYZ])?[AEIOUY]{1,2}"
    r"(?:[LMNRS]?[BCDFGKPTXZ]|[LMNRSV]|NG|CK|[CST]H|LL|SS|RM|RN)?)++S?$"
)


def say_capitals(word: str, place: Place, end: int) -> str:
    """Say a run of capitals that ends at ``end``."""
    if word in SPECIAL:
        return with_letters(SPECIAL[word])
    earlier = place.words_before[-1] if place.words_before else ""
    is_shouted = is_among_shouting(place, end) or "_" in (place.before[-1:], place.text[end : end + 1])
    if _NUMBER_AFTER.match(place.text, end) and len(word) <= 2:
        return letters(word)
    if word == "AM" and is_shouted and not earlier[-1:].isdigit():
        return "am"
    if word in _EITHER:
        follows_article = place.previous.lower() in _ARTICLES
        is_word = not follows_article and (is_shouted or word in _STRESSED)
        return word.lower() if is_word else letters(word)
    if is_shouted and word not in _LETTERS and is_known(word) and not _CONSONANTS.match(word):
        return word.lower()
    return say_alone(word)


def say_alone(word: str) -> str:
    """Say a run of capitals whatever stands around it."""
    if word in SPECIAL:
        return with_letters(SPECIAL[word])
    if word in _LETTERS or word in _EITHER or len(word) == 1:
        return letters(word)
    if word in _WORDS or (len(set(word)) > 1 and _DRAWN_OUT.search(word)):
        return word.lower()
    if _CONSONANTS.match(word):
        return letters(word)
    if is_common(word):
        return word.lower()
    if len(word) <= 3:
        return letters(word)
    is_sayable = _SAYABLE.match(word[:24]) and (len(word) > 4 or word[0] not in "AEIOU")
    return word.lower() if is_known(word) or is_sayable else letters(word)


def is_among_shouting(place: Place, end: int) -> bool:
    return any(map(_is_shouted, (*place.words_before[-1:], place.word_after(end))))


def _is_shouted(word: str) -> bool:
    return word.isupper() and word not in _LETTERS and (word == "I" or (len(word) > 1 and is_common(word)))
