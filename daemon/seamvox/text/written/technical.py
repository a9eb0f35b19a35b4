"""Things from computers: addresses, paths, files, versions, hexadecimal and keys."""

from seamvox.text.english import is_common, is_known, letters
from seamvox.text.written.numerals import cardinal, digits, in_pairs
from seamvox.text.written.rules import Match, Pattern, Place, Reading, Rules, after_any
from seamvox.text.written.tables import table, with_letters, word_set

rules = Rules()

_SIGNS = table("""
    . dot, / slash, \\ backslash, : colon, @ at, - dash, _ underscore, ~ tilde, ? question mark, = equals, & and,
    # hash, % percent, + plus, * star, $ dollar
""")
_DOMAINS = word_set("com org net edu gov mil io co uk us ca de fr au eu ai app dev info biz me tv ly local xyz nl jp")
_EXTENSIONS = word_set("""
    pdf txt doc docx xls xlsx ppt pptx csv tsv json xml yaml yml toml ini cfg conf log md html htm css js ts tsx jsx py
    rb rs go java c h cpp sh bat exe dll so zip tar gz rar iso img png jpg jpeg gif svg webp bmp wav mp3 mp4 mov avi mkv
    flac ogg db sql bak tmp env lock php apk dmg deb bin dat svx
""")
_PARTS = table("""
    www WWW, edu EDU, io IO, uk UK, ca CA, de DE, au AU, eu EU, ai AI, ly LY, py pie, json jason, yaml yammel,
    jpg|jpeg J peg, docx doc X, exe EXE, ini INI, usr user, etc ETC, tmp temp, src source, api API, url URL, id ID,
    gmail G mail, github git hub, readme read me, localhost local host, env ENV, avi AVI, iso ISO, apk APK, ui UI,
    en EN, os OS, ip IP, icloud I cloud, mailto mail to, co co, https HTTPS, img image,
    readthedocs read the docs
""")
_KEYS = table("""
    ctrl|control control, alt alt, shift shift, cmd|command command, win|windows windows, opt|option option, meta meta,
    super super, fn function, del delete, esc escape, ins insert, pgup page up, pgdn page down
""")
_KEY_SIGNS = table("/ slash, . period, - minus, + plus, = equals, ` grave accent, [ left bracket, ] right bracket")
_VERSIONED = word_set("version python ubuntu ios macos release firmware kernel section android")
_PIECE = Pattern(r"[A-Za-z]+|\d+|.")
_AFTER_NAME = after_any(_VERSIONED, (r"\d\.", r"\d\d\."))
_IN_VERSION = rf"\d+\.[\dx]|(?<=\d.)x|(?=\d\d)(?:(?<==\d.)|(?<==\d\d.)|{_AFTER_NAME})"
_BEFORE_NAME = r"(?<!\.\.)(?:(?<=\w\w.)|(?![A-Za-z]\.))[A-Za-z]"  # which "U.S." is not
_REQUIREMENT = Pattern(r"[\w\]]{3}[=<>~!]=$")
_US_DOMAIN = Pattern(r"\.us\b")
_TAIL = r"(?:[\w/~%#=&+@?:.-]*[\w/])"


@rules.add(rf"(?:https?|ftp|file|wss?|tcp|ipc|ssh|mqtt|rtsp)://{_TAIL}|www\.{_TAIL}", ":", "/")
def _url(match: Match, place: Place) -> str:
    return say_address(match[0].rstrip("/"))


@rules.add(r"[\w.+%-]{1,64}+@[A-Za-z\d-]++(?:\.[A-Za-z\d-]++)+", "@")
def _email(match: Match, place: Place) -> str:
    return say_address(match[0])


@rules.add(r"\d{1,3}(?:\.\d{1,3}){3}(?::\d{1,5}|/\d\d?)?(?![^\W_]|\.\d)", ".", r"\d+\.\d")
def _ip_address(match: Match, place: Place) -> str | None:
    return None if match[0].endswith(".000") else say_address(match[0])


@rules.add(r"()(\d{1,4}(?:\.\d{1,6}){1,5})(\.x)?(?![^\W_]|[.,]\d)", ".", _IN_VERSION)
@rules.add(r"([vV])(\d{1,4}(?:\.\d{1,6})*)(\.x)?(?![^\W_]|[.,]\d)", "vV", r"(?<!\w.)\d")
def _version(match: Match, place: Place) -> str | None:
    parts = match[2].split(".")
    is_named = place.previous.lower() in _VERSIONED or bool(_REQUIREMENT.search(place.before[-6:]))
    is_other = "point" not in place.usual.spoken  # the library reads a date or a telephone number here
    is_thousands = not is_named and all(len(part) == 3 for part in parts[1:])
    if not match[1] and (is_other or is_thousands or not (len(parts) > 2 or match[3] or is_named)):
        return None
    said = " point ".join(map(_version_part, parts))
    if match[1]:
        said = f"{'version' if len(parts) > 1 and place.previous.lower() != 'version' else letters('V')} {said}"
    return said + (f" point {letters('X')}" if match[3] else "")


def _version_part(part: str) -> str:
    return in_pairs(part) if len(part) in (2, 4) else digits(part) if part[0] == "0" else cardinal(part)


@rules.add(r"(?:[A-Za-z]:\\|\\\\|%\w+%\\)(?:[\w.$~\\-]|(?<=Program) )*(?<!\.)|[\w.-]++(?:\\[\w.-]*\w)+", r"\\")
def _windows_path(match: Match, place: Place) -> str:
    return say_address(match[0])


@rules.add(r"(?:~|\.\.?)?(?:/\.?[A-Za-z_][\w-]*+(?:\.\w++)*+)(?:/[\w.-]*\w)*/?", "/", r"(?<![\w)%].)[\w.]")
def _path(match: Match, place: Place) -> str | None:
    return say_address(match[0]) if place.before[-1:] in ("", " ", "\n", "`", '"', "(", "'", "=") else None


@rules.add(
    rf"(?:[A-Za-z\d][\w-]*+/)*+(?:[A-Za-z\d][\w-]*+\.(?=\w))++([A-Za-z][A-Za-z\d]*+)(:\d+)?(/{_TAIL}?)?",
    ".",
    _BEFORE_NAME,
)
def _domain_or_file(match: Match, place: Place) -> str | None:
    stem, _, ending = match[0][: match.end(1)].rpartition(".")
    if (all(len(part) <= 2 for part in stem.split(".")) and len(ending) == 1) or (stem[0].isdigit() and ending == "m"):
        return None  # letters with dots between them
    is_listed = ending.lower() in _DOMAINS | _EXTENSIONS and not ending.istitle()
    is_code = ending[0].islower() and len(stem) > 1 and not stem.isdecimal()
    if is_listed:
        return say_address(match[0].rstrip("/"))
    return say_address(match[0].rstrip("/").replace("_", " ")) if is_code else None


@rules.add(r"\*?\.([A-Za-z][A-Za-z\d]+)(?![^\W_])", ".", _BEFORE_NAME)
def _extension(match: Match, place: Place) -> Reading | str | None:
    if place.starts_line and match[1].isupper() and ("..." in place.text or len(match[1]) > 4):
        return Reading(1, "")  # a forecast's heading: ".TONIGHT...Clear."
    return say_address(match[0]) if place.before[-1:] in ("", " ", "\n", "`", '"', "(") else None


@rules.add(r"localhost:\d{2,5}\b", ":", r"(?<=t:)\d")
def _local_port(match: Match, place: Place) -> str:
    return say_address(match[0])


@rules.add(
    r"[\dA-Fa-f]{2}(?:[:-][\dA-Fa-f]{2}){5}\b|[\dA-Fa-f]{8}(?:-[\dA-Fa-f]{4}){3}-[\dA-Fa-f]{12}\b",
    r":\-",
    r"\w+[:-]\w+[:-]\w+[:-]",
)
def _hardware_address(match: Match, place: Place) -> str:
    return ", ".join(map(_spelled, match[0].replace(":", "-").split("-")))


@rules.add(r"(?:[\da-f]{0,4}:){2,7}[\da-f]{1,4}(?![^\W_])", ":", r"[\da-f]*:[\da-f]*:|:")
def _ipv6_address(match: Match, place: Place) -> str | None:
    if "::" not in match[0] and match[0].count(":") < 7:
        return None
    return " colon ".join(map(_spelled, match[0].split(":"))).strip()


@rules.add(
    r"0x[\dA-Fa-f]+\b|#(?=\d*[A-Fa-f]|0)(?:[\dA-Fa-f]{6}|(?=\w*\d)[\dA-Fa-f]{3})\b",
    "x#",
    r"(?<![a-z1-9]x)[\dA-Fa-f]{2}",
)
def _hexadecimal(match: Match, place: Place) -> str:
    return f"hash {_spelled(match[0][1:])}" if match[0][0] == "#" else _spelled(match[0])


@rules.add(
    r"(?i:ctrl|control|alt|shift|cmd|command|win|opt|option|meta|super|fn)(?: ?\+ ?|-)(?=\S)",
    r"+\-",
    r"(?i:(?<=[a-z]\+)|(?<=ctrl-)|(?<=cmd-)|(?<=alt-))",
)
def _held_key(match: Match, place: Place) -> str | None:
    name = match[0].rstrip(" +-").lower()
    return (
        None
        if match[0][-1] == "-" and name not in ("ctrl", "cmd", "alt")
        else _KEYS[name] + " plus " * ("+" in match[0])
    )


@rules.add(r"(?i:del|esc|ins|pgup|pgdn)\b|[aA]\b|[-/.+=`\[\]](?= |$)", "+", r"(?<=[A-Za-z].)")
def _last_key(match: Match, place: Place) -> str | None:
    held = place.before[-12:].rstrip(" ")
    if not (held.endswith("+") and held.rstrip("+ ").lower().endswith(tuple(_KEYS))):
        return None
    return _KEYS.get(match[0].lower()) or _KEY_SIGNS.get(match[0]) or letters(match[0])


@rules.add(r"(--?)([A-Za-z][A-Za-z-]*)(?![^\W_])", r"\-", r"(?<![^\s`].)-?[A-Za-z]")
def _flag(match: Match, place: Place) -> str | None:
    if place.before[-1:] not in (" ", "`") or (match[1] == "-" and len(match[2]) > 3):
        return None
    return "dash " * len(match[1]) + (letters(match[2]) if match[1] == "-" else match[2])


def say_address(written: str) -> str:
    pieces = _PIECE.compiled.findall(_US_DOMAIN.compiled.sub(".US", written))
    return " ".join(filter(None, map(_say_piece, pieces)))


def _say_piece(piece: str) -> str:
    if piece.isdecimal():
        return digits(piece) if piece[0] == "0" else in_pairs(piece)
    if not (piece.isascii() and piece.isalpha()):
        return _SIGNS.get(piece, "")
    if piece.lower() in _PARTS:
        return with_letters(_PARTS[piece.lower()])
    is_short_word = len(piece) == 2 and (is_common(piece) or (piece[1] in "aeiou" and is_known(piece)))
    return piece if len(piece) > 2 or (is_short_word and not piece.isupper()) else letters(piece)


def _spelled(code: str) -> str:
    return " ".join(digits(sign) or letters(sign) for sign in code)
