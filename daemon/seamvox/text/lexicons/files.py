"""The forms in which lexicons come: lines of a word and its phones, tables, NVDA's dictionaries, and PLS."""

import csv
import re
from collections.abc import Iterator
from xml.parsers import expat

from seamvox.errors import RequestError
from seamvox.phones.alphabets import with_stress
from seamvox.text.english import is_common, is_known
from seamvox.text.lexicons.respelling import from_respelling
from seamvox.text.lexicons.transcription import MAX_PHONES, parse_pronunciation

Entry = tuple[str, str, str, bool]  # word, checked phones or "", a respelling in their place, whether case must match

MAX_WORDS = 8  # of one entry

_MAX_LINE_CHARS = 4000
_MAX_READINGS = 8  # of a lexeme, since each is repeated for every spelling
_MAX_PHRASE_WORDS = 4  # where only blanks part the words from their phones
_PLAIN_LINE = re.compile(
    r"""("?)([^\s=,;"|#:()']+(?:'[a-z]*)?)(?:\(\d+\))?\1"""  # a word, and the number of its variant
    r"""(?: ?[=,;|] ?|[ \t]+(?:\d[\d.e-]*\t)*)"""  # a separator, or blanks and columns of numbers
    r"""("?)([^\t=,;"|#]+)\3""",
    re.IGNORECASE,
)
_COMMENT = re.compile(r"^\s*[#;].*|\s#.*")
_SEPARATOR = re.compile(r"""\s*(?:"[^"]*"|\S[^\t=,;|]*?)(?:\s*([\t=,;|]|=>|->|→)|(:)\s)""")
_NUMBER = re.compile(r"-?\d+(?:[.,]\d*)?(?:e-?\d+)?", re.IGNORECASE)
_NVDA_LINE = re.compile(r"([^\t]+)\t([^\t]*)\t([01])\t(\d)\s*")
_NVDA_ANYWHERE, _NVDA_REGULAR_EXPRESSION = "0", "1"
_NOISE = re.compile(
    r"\S+\s+(?:[\d.]+\s+)*(?:spn|sil|sp|nsn|lau|\+\w+\+)\s*", re.IGNORECASE
)  # in an aligner's dictionary
_QUOTED_CELL = re.compile(r'(?<![^\n,;\t])"(?:[^"]|""){0,2000}+"(?![^\n,;\t])')
_NVDA_ENDING = re.compile(r"\t[01]\t[012]$", re.MULTILINE)
_PRINTED = re.compile(r"/[^/]+/|\[[^]]+]")
_UNSPACED = re.compile(r"[/\[]?(?:\.?[ˈˌ]?[^\W\d_ʰ-˿]ː?)+[/\]]?")  # letters, with marks only where they belong
_SYMBOL = re.compile(r"[ˈˌ']?[^\W\d_ʰ-˿][^/\[\]]*")
_WORDS = re.compile(r"[^\W\d_]+(?:[ '’-]+[^\W\d_]+)*")
_HEADINGS = {
    "word": re.compile("words?|spelling|grapheme|term|name|text|written|orthography"),
    "phones": re.compile("phones|phonemes?|pronunciations?|pron|ipa|arpabet|transcription|phonetic"),
    "respelling": re.compile("respelling|replacement|alias|say|say.as|spoken|sounds.like"),
}


class _Reader:
    def __init__(self, english: bool) -> None:
        self.line_number = 0
        self.passed_over: list[tuple[int, str]] = []  # lines that could not be used, and why
        self.parts: list[tuple[str, str, bool]] = []  # respelled within any word too, and whether case must match
        self._english = english
        # What has been seen in good phones. A line with nothing else in it need not be parsed.
        self._good_symbols: set[str] = set()
        self._good_characters: set[str] = set()

    def entries(self, text: str) -> Iterator[Entry]:
        raise NotImplementedError

    def _is_familiar(self, phones: str) -> bool:
        symbols = phones.split()
        if len(symbols) == 1 and len(phones) <= MAX_PHONES and not phones.isascii():
            return self._good_characters.issuperset(phones) and bool(_UNSPACED.fullmatch(phones))
        return 0 < len(symbols) <= MAX_PHONES // 2 and self._good_symbols.issuperset(symbols) and _is_one_case(phones)

    def _check(self, phones: str) -> None:
        if self._is_familiar(phones):
            return
        parse_pronunciation(phones, english=self._english)
        if " " in phones:
            self._good_symbols.update(symbol for symbol in phones.split() if _SYMBOL.fullmatch(symbol))
        elif not phones.isascii():
            self._good_characters.update(phones)


def reader_for(text: str, english: bool) -> _Reader:
    return (_PlsReader if re.match(r"\s*<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?lexicon)", text) else _LineReader)(english)


class _LineReader(_Reader):
    """Each line is read by itself, except that a table's heading says which column is which."""

    def __init__(self, english: bool) -> None:
        super().__init__(english)
        self._columns: dict[str, int] = {}
        self._separator = ""  # of the heading

    def entries(self, text: str) -> Iterator[Entry]:
        is_nvda = bool(_NVDA_ENDING.search(text, 0, _MAX_LINE_CHARS))
        if '"' in text and not is_nvda:  # a row stays one line
            text = _QUOTED_CELL.sub(lambda cell: cell[0].replace("\n", "\v"), text)
        lines = text.split("\n")
        first = self._read_heading(lines[:10])
        self.line_number = first
        for line in lines[first:]:
            self.line_number += 1
            if len(line) > _MAX_LINE_CHARS:
                raise RequestError(f"it is longer than {_MAX_LINE_CHARS:,} characters")
            word, phones = self._split_plain_row(line) if self._columns else _split_plain_line(line)
            if "  " not in phones and self._is_familiar(phones):
                yield word, phones, "", False
            elif nvda := _NVDA_LINE.fullmatch(line):
                yield from () if line.startswith("#") else self._read_nvda(nvda)
            elif _NOISE.fullmatch(line):
                continue
            elif is_nvda and not self._columns and line.count("\t") > 2:
                self.passed_over.append((self.line_number, "its last two columns are not NVDA's"))
            elif (line := _COMMENT.sub("", line) if "#" in line or ";" in line else line).strip(' \t,;|"\xa0'):
                yield from self._read_line(line.replace("\v", " "))
            self.line_number += line.count("\v")

    def _read_nvda(self, line: re.Match[str]) -> Iterator[Entry]:
        written, said, keeps_case = line[1].replace("\\#", "#"), line[2].replace("\\#", "#"), line[3] == "1"
        if line[4] == _NVDA_REGULAR_EXPRESSION:
            self.passed_over.append((self.line_number, "Seamvox reads no regular expressions"))
        elif not 0 < len(written.split()) <= MAX_WORDS:
            self.passed_over.append((self.line_number, f"an entry needs 1 to {MAX_WORDS} words"))
        else:
            if line[4] == _NVDA_ANYWHERE and " " not in written:
                self.parts.append((written, said, keeps_case))
            yield written, "", said, keeps_case

    def _read_heading(self, lines: list[str]) -> int:
        """Return how many lines come before the entries. A title may stand above a heading."""
        for number, line in enumerate(lines):
            if line.lower().startswith(("sep=", '"sep=')):
                lines[number] = ""
                continue
            cells = [cell.lower() for cell in _cells(line[:_MAX_LINE_CHARS]) or line.split()]
            columns = {
                name: next(n for n, cell in enumerate(cells) if pattern.fullmatch(cell))
                for name, pattern in _HEADINGS.items()
                if any(map(pattern.fullmatch, cells))
            }
            if "word" in columns and len(columns) > 1 and (_cells(line) or len(cells) == 2) and line[0] != "#":
                self._columns = {} if columns == {"word": 0, "phones": 1} and len(cells) == 2 else columns
                self._separator = next((sign for sign in "\t;,|" if sign in line), "\t")
                return number + 1
            if len(cells) > 1 and self._are_phones(line.split()[-1]):
                break
        return int(lines[0] == "")

    def _split_plain_row(self, line: str) -> tuple[str, str]:
        """Return a row's word and phones, or empty strings if it needs more care."""
        cells = line.split(self._separator)
        word_at, phones_at = self._columns["word"], self._columns.get("phones", len(cells))
        if max(word_at, phones_at) >= len(cells) or '"' in line or "#" in line or not cells[word_at].isalpha():
            return "", ""
        return cells[word_at], cells[phones_at]

    def _read_line(self, line: str) -> Iterator[Entry]:
        cells = _cells(line)
        if cells and self._columns:
            word, phones, respelling = (
                cells[n] if (n := self._columns.get(name, len(cells))) < len(cells) else "" for name in _HEADINGS
            )
            if respelling and not phones:
                yield _headword(word), self._stressed(respelling), respelling, False
                return
            cells = [word, phones]
        word, *others = [cell for cell in cells if cell] or self._split_at_blanks(line.strip())
        others = [cell for cell in others if not _NUMBER.fullmatch(cell)]
        if not others:
            raise RequestError(f"{line.strip()!r:.40} has no phones; write a word and then its phones")
        if len(others) > 1 and all(" " not in cell and self._are_phones(cell) for cell in others):
            others = others if all(map(_PRINTED.fullmatch, others)) else [" ".join(others)]  # a cell for each phone
        variants = [found for cell in others if cell[0] in "/[" for found in _PRINTED.findall(cell)]
        variants = variants or [next(filter(self._are_phones, others), others[0])]
        if not self._are_phones(variants[0]) and (phones := self._stressed(variants[0])):
            yield _headword(word), phones, "", False
            return
        if cells and self._is_respelling(variants[0]):
            yield _headword(word), "", variants[0], False
            return
        for phones in variants:
            self._check(phones)
            yield _headword(word), phones, "", False

    def _split_at_blanks(self, line: str) -> list[str]:
        wide = re.split(r"\s{2,}", line)
        if len(wide) == 2 and self._are_phones(wide[1]):
            return wide
        if printed := re.fullmatch(r"([^/\[]+)\s([/\[].*)", line):
            return list(printed.groups())
        word, *symbols = line.split()
        while symbols and _NUMBER.fullmatch(symbols[0]):
            del symbols[0]
        for n in range(min(_MAX_PHRASE_WORDS, len(symbols))):
            if n and not (self._english and symbols[n - 1].isascii() and self._is_respelling(symbols[n - 1])):
                break
            if self._are_phones(" ".join(symbols[n:])):
                return [" ".join([word, *symbols[:n]]), " ".join(symbols[n:])]
        return [word, " ".join(symbols)] if symbols else [word]

    def _stressed(self, respelling: str) -> str:
        """Return its phones if capitals mark its stress, and otherwise nothing."""
        return (self._english and from_respelling(respelling)) or ""

    def _is_respelling(self, cell: str) -> bool:
        """Ordinary words, and not phones with a slip among them."""
        words = cell.split()
        if not (self._english and cell.isascii() and _WORDS.fullmatch(cell)) or cell.isupper():
            return False
        others = [word for word in words if not self._are_phones(word)]
        if any(len(word) > 2 and not word.isupper() and is_known(word) for word in others):
            return True
        return 2 * len(others) > len(words) and all(re.search("(?i)[aeiouy]", word) for word in words)

    def _are_phones(self, written: str) -> bool:
        try:
            self._check(written)
        except RequestError:
            return False
        return True


def _split_plain_line(line: str) -> tuple[str, str]:
    """Return a line's word and phones, or empty strings if it needs more care."""
    found = _PLAIN_LINE.fullmatch(line)
    return (found[2], found[4]) if found else ("", "")


def _is_one_case(phones: str) -> bool:
    """ARPAbet and IPA in one line would pass symbol by symbol, and then fail together."""
    return phones.isupper() or phones.islower()


def _cells(line: str) -> list[str]:
    """Return a line's columns, or nothing if only blanks part them."""
    found = _SEPARATOR.match(line.replace("->", "=").replace("=>", "=").replace("→", "="))
    if found is None:
        return []
    separator = "\t" if "\t" in line.strip() and found[1] not in (";", "=") else found[1] or found[2]
    if separator in "=:":
        cells = re.split(r"=>?|->|→" if separator == "=" else r":\s", line, maxsplit=1)
    elif '"' in line:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    return [" ".join(cell.strip(' \t",;').split()) for cell in cells]


def _headword(written: str) -> str:
    """Without quotes, and without the number that CMUdict gives a variant."""
    if written[-1:] in ")'\"":
        written = re.sub(r"""^(["'])(.+)\1$""", r"\2", re.sub(r"(?<=.)\(\d+\)$", "", written))
    return written


class _PlsReader(_Reader):
    """The W3C's Pronunciation Lexicon Specification."""

    def entries(self, text: str) -> Iterator[Entry]:
        self._parser = expat.ParserCreate(namespace_separator=" ")
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.EntityDeclHandler = self._refuse_entity
        self._text: list[str] = []
        self._parser.CharacterDataHandler = self._text.append
        self._alphabets: list[str] = []  # of each open element
        self._is_preferred = self._is_damaged = False
        self._words: list[str] = []
        self._readings: list[tuple[str, str]] = []
        self._found: list[tuple[int, str, tuple[str, str]]] = []
        self._n_blank_lines = text[: text.index("<")].count("\n")
        try:
            self._parser.Parse(text.lstrip(), True)
        except expat.ExpatError as error:
            self.line_number = self._n_blank_lines + error.lineno
            raise RequestError(f"it is not well-formed XML: {expat.ErrorString(error.code)}") from None
        if self.passed_over and not self._found:
            self.line_number, reason = self.passed_over[0]
            raise RequestError(reason)
        spellings = {word for _, word, _ in self._found}
        for self.line_number, word, reading in self._found:  # noqa: B020
            # Case counts, except in a name that is no other word, and at the start of a sentence.
            yield word, *reading, not word.istitle() or is_common(word)
            if word.islower() and word.capitalize() not in spellings:
                yield word.capitalize(), *reading, True

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self.line_number = self._n_blank_lines + self._parser.CurrentLineNumber
        if not self._alphabets and name.rpartition(" ")[2] != "lexicon":
            raise RequestError("it is XML, but not a PLS lexicon")
        self._alphabets.append(attributes.get("alphabet", self._alphabets[-1] if self._alphabets else "ipa"))
        self._is_preferred = attributes.get("prefer") == "true"
        self._text.clear()

    def _end(self, name: str) -> None:
        name, alphabet = name.rpartition(" ")[2], self._alphabets.pop()
        if name == "grapheme":
            self._words.append("".join(self._text).strip())
        elif name in ("phoneme", "alias"):
            text = " ".join("".join(self._text).split())
            try:
                reading = (self._checked(text, alphabet), "") if name == "phoneme" else ("", text)
            except RequestError as error:
                self.passed_over.append((self.line_number, str(error)))
                self._is_damaged = True
                return
            self._readings.insert(0 if self._is_preferred else len(self._readings), reading)
        elif name == "lexeme":
            if not (self._words and (self._readings or self._is_damaged)):
                raise RequestError("a lexeme needs a grapheme, and a phoneme or an alias")
            readings = self._readings[:_MAX_READINGS]
            self._found += [(self.line_number, word, each) for word in self._words for each in readings]
            self._words, self._readings, self._is_damaged = [], [], False

    def _checked(self, written: str, alphabet: str) -> str:
        if alphabet == "ipa" and " " not in written and not written.isascii():
            self._check(printed := f"/{written}/")
            return printed
        return " ".join(with_stress(*phone) for phone in parse_pronunciation(written, alphabet, self._english))

    def _refuse_entity(self, *_: object) -> None:
        self.line_number = self._n_blank_lines + self._parser.CurrentLineNumber
        raise RequestError("it declares an entity, which a lexicon may not")
