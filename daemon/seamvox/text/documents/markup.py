"""Take the markup off plain text as it arrives, so that the reader below sees prose. Nothing in it is obeyed.

That is HTML, LaTeX, what language models put around their answers, subtitles' numbers and times, and the hyphens that
a typesetter put at the ends of lines. Text with none of their signs goes straight through.

Each step is decided from a bounded stretch of text, and only once no later character could change it.
"""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from seamvox.text.documents import tags
from seamvox.text.documents.backlog import Backlog
from seamvox.text.english import is_common, is_known
from seamvox.text.written.rules import SENTENCE_END, Match, Pattern, TooSoonError

if TYPE_CHECKING:
    from seamvox.text.documents.latex import Formula

Step = tuple[int, str | None]  # so many characters, and what is read in their place unless that is None

_PIECE_CHARS = 1024
_WORD_CHARS = 100

# A condition that looks ahead also holds at the end of the text so far.
_SIGNS = r"<&$\\\[【\ue200"
_CONDITIONS = r"(?<=:)(?![^c])|(?<=[^\W\d_][-\xad‐])(?!\S)"
_TRIGGER = re.compile(rf"[{_SIGNS}:\-\xad‐](?:(?<=[{_SIGNS}])|{_CONDITIONS})")
_TRIGGER_WITH_LINES = Pattern(rf"[{_SIGNS}\r\n{{]|[:\-\xad‐](?:{_CONDITIONS})")

_WORD = Pattern(rf"\S{{0,{_WORD_CHARS}}}")
_ENTITY = Pattern(r"&(?:amp;)*(#?\w{1,32};)")
_HYPHEN = Pattern(r".[ \t]?(\r?\n?)[ \t]{0,40}([^\W\d_]{0,30})")
_LAST_WORD = Pattern(r"[^\W\d_]+$")
_CITATION = Pattern(
    r"\[(?:cit(?:e[:_\]]|ation)|oaicite|(?:doc|source:?|web:)\d|\^\d+\^]|edit](?!\())|【\d|\ue200|:contentReference\["
)
_CITATION_END = {"[": r"\]", "【": "】", "\ue200": "\ue201", ":": r"\}"}

# What may stand between two dollar signs. An ordinary word, or the end of a sentence, shows that they are money.
_FORMULA = Pattern(
    r"\$((?:\\(?:text|math|mbox|operator)[a-z]*\{[^{}$\n]{0,80}\}?|\\[A-Za-z]+|\\.?|[A-Za-z](?![A-Za-z])"
    r"|(?<!\d )(?!(?:is|of|to|in|or|on|at|the|and|for|per|was|are) )[A-Za-z]{2,5}(?![A-Za-z])"
    r"|\.{2,}|[.?](?!\s)|[^A-Za-z$\\.?\n\v\f\"`]){0,300}+)(?:(\$)(.)?)?"
)

_TIMES = r"(?:\d+:)?\d\d?:\d\d[,.]\d{1,3} *--> *[\d:,.]{5,}.*"
_SUBTITLES = Pattern(rf"[\s\ufeff]{{0,9}}(?:WEBVTT\b|(?:\d+[ \t]*\r?\n)?{_TIMES})")
_UNFINISHED_SUBTITLES = Pattern(
    r"[\s\ufeff]{0,9}(?:W?E?B?V?T?T?|\d+[ \t]*\r?|(?:\d+[ \t]*\r?\n)?(?:[\d:,.]*|[\d:]{4,}[,.]\d+ *[->]* *[\d:,.]*))\Z"
)
_TWO_LINES = Pattern(r"(?:\s*+.++\n){2}\s*+...")
_BETWEEN_LINES = Pattern(rf"(?:\s*+(?:(?:(?<=\n\n)|(?<=\n\r\n)|\A).*+\n|\d+\s*+)??({_TIMES}))?\s*+([-–] ?(?!\d)|>> ?)?")
_NOTE = Pattern(r"(?:[\s\ufeff]*WEBVTT|\s*\n\r?\n(?:NOTE|STYLE|REGION))\b")


class Said(str):
    """Words that are ready for the library, so that no rule for documents reads them."""


class MarkupRemover:
    """Feed its ``backlog``. Mathematics is put into words only if the text ``is_english``."""

    def __init__(self, is_english: bool = True) -> None:
        self.backlog = Backlog()
        self._is_english = is_english
        self._silent_until: re.Pattern[str] | None = None
        self._formula: Formula | None = None
        self._has_tags = self._is_page = self._keeps_lines = self._is_subtitles = False

    def next_piece(self) -> tuple[str, str | None] | None:
        """Return the next written text, and what is read in its place or None. None if that needs more text."""
        backlog = self.backlog
        if not backlog.fill():
            return None
        try:
            n_chars, prose = self._step()
        except TooSoonError:
            return None
        return backlog.take(n_chars), prose

    def _step(self) -> Step:
        text, at = self.backlog.text, self.backlog.at
        if self._silent_until:
            return self._pass_silence(self._silent_until)
        if self._formula:
            return self._read_formula(self._formula)
        if not self.backlog.n_taken and (text[0] <= "9" or text[0] in "W\ufeff") and self._starts_subtitles():
            return self._read_between_subtitles()
        end = min(at + _PIECE_CHARS, len(text))
        triggers = _TRIGGER_WITH_LINES.compiled if self._is_page or self._is_subtitles else _TRIGGER
        trigger = triggers.search(text, at, end)
        if not trigger or trigger.start() > at:
            return (trigger.start() if trigger else end) - at, None
        sign = text[at]
        if text[at - 1 : at] == "`":  # it is quoted as code
            return 1, None
        if sign in "\r\n":
            return self._read_between_subtitles() if self._is_subtitles else (1, None if self._keeps_lines else " ")
        return _READERS.get(sign, MarkupRemover._read_citation)(self) or (1, None)

    def _settled(self, pattern: Pattern) -> Match:
        """For a pattern that matches as much as it can, and would match any start of that too."""
        backlog = self.backlog
        found = pattern.compiled.match(backlog.text, backlog.at, backlog.end)
        assert found
        if found.end() == backlog.end and backlog.may_grow:
            raise TooSoonError
        return found

    def _word(self) -> str:
        """The text up to the next blank, for which the reader below would wait in any case."""
        return self._settled(_WORD)[0]

    def _keep_silent(self, n_chars: int, until: str) -> Step:
        self._silent_until = re.compile(until, re.IGNORECASE)
        return n_chars, ""

    def _pass_silence(self, until: re.Pattern[str]) -> Step:
        backlog = self.backlog
        if found := until.search(backlog.text, backlog.at, backlog.end):
            self._silent_until = None
            return found.end() - backlog.at, " " * found[0].endswith(">")
        is_last = backlog.is_finished and backlog.end - backlog.at == backlog.n_waiting
        n_chars = backlog.end - backlog.at - (0 if is_last else _WORD_CHARS)  # the rest may be the start of the end
        if n_chars <= 0:
            raise TooSoonError
        return n_chars, ""

    def _read_entity(self) -> Step | None:
        if not (entity := _ENTITY.match(self._word())):
            return None
        import html

        character = html.unescape("&" + entity[1])
        if len(character) > 1 and character.endswith(";"):
            return (5, "&") if entity[0].startswith("&amp;") else None
        return entity.end(), character.replace("\xa0", " ")

    def _read_tag(self) -> Step | None:
        backlog = self.backlog
        if backlog.text[backlog.at + 1 : backlog.at + 2] in ("!", "?", "|", "<"):
            return self._read_declaration()
        tag = tags.TAG.compiled.match(backlog.text, backlog.at, backlog.end)
        assert tag
        if not tag["end"]:
            is_cut_off = self._settled(tags.TAG).end() == backlog.end and "=" in tag[0] and not backlog.may_grow
            return self._keep_silent(len(tag[0]), ">") if is_cut_off else None  # such as a picture's data
        name = (tag["name"] or "span").lower()
        if not tags.is_markup(tag, self._has_tags, backlog.before.endswith(" ")):
            return None
        if name in tags.SILENT and not (tag["closes"] or tag[0].endswith("/>")):
            if self._is_mentioned(len(tag[0])):
                return None
            return self._keep_silent(len(tag[0]), rf"</{name}\s{{0,9}}>")
        if name == "sup" and (power := tags.POWER.match(self._word())):
            return power.end(), power[1].translate(tags.RAISED)
        self._has_tags = True
        self._is_page |= name in ("html", "body")
        if name == "pre":
            self._keeps_lines = not tag["closes"]
        return len(tag[0]), tags.prose_for(name, bool(tag["closes"]))

    def _read_declaration(self) -> Step | None:
        """Also comments, and a model's tokens and calls to a calculator."""
        word = self._word()
        if word.startswith("<!--"):
            return self._keep_silent(4, "-->")
        if word.startswith("<![CDATA["):
            return 9, ""
        if word.lower().startswith(("<!doctype", "<?xml", "<![")):
            return self._keep_silent(2, ">")
        if call := tags.CALCULATION.match(word):
            return call.end(), ""
        token = tags.MODEL_TOKEN.match(word)
        return token and (token.end(), SENTENCE_END)

    def _is_mentioned(self, n_chars: int) -> bool:
        """In "add a <script> tag" nothing is opened, and the rest of the text must not be lost."""
        backlog = self.backlog
        if not (backlog.before.endswith(" ") and backlog.before[-2:-1].isalpha()):
            return False
        following = backlog.text[backlog.at + n_chars : backlog.at + n_chars + 1]
        if not following and not backlog.is_finished:
            raise TooSoonError
        return following in " .,;:)"

    def _read_citation(self) -> Step | None:
        word = self._word()
        if self._is_subtitles and word.startswith("{\\"):  # a place on the screen
            return self._keep_silent(1, r"\}|(?=\n)")
        return self._keep_silent(1, _CITATION_END[word[0]] + r"|(?=\n)") if _CITATION.match(word) else None

    def _read_hyphen(self) -> Step | None:
        """Text that was copied from a PDF may have a blank where the line ended."""
        hyphen, first = self._settled(_HYPHEN), _LAST_WORD.search(self.backlog.before)
        second, is_wrapped = hyphen[2], bool(hyphen[1])
        if not (first and second) or (second[0].isupper() and not (is_wrapped and first[0].isupper())):
            return (len(hyphen[0]) - len(second), "-") if first and second and is_wrapped else None
        is_split = is_wrapped
        if self._is_english and not hyphen[0].startswith("\xad"):
            if is_known(first[0] + second):
                is_split = is_wrapped or not (is_common(first[0]) and is_common(second))
            else:
                is_split = is_wrapped and not (is_known(first[0]) and is_known(second))
        return (len(hyphen[0]) - len(second), "" if is_split else "-") if is_split or is_wrapped else None

    def _read_dollar(self) -> Step | None:
        if not self._is_english or self.backlog.before[-1:].isalnum() or self.backlog.before.endswith("$"):
            return None
        found = self._settled(_FORMULA)
        content, following = found[1], found[3] or " "
        if not found[2] or following in "0123456789{(" or following.isupper():
            return self._begin_formula("$$") if found[2] and not content else None
        if not content:
            return None if following == "$" else self._begin_formula("$$")
        is_balanced = content.strip() and (content[0] == " " or content[-1] != " ")
        return self._begin_formula("$") if is_balanced and content.rstrip()[-1] not in "-–+/=,(~" else None

    def _read_backslash(self) -> Step | None:
        word, before = self._word(), self.backlog.before
        if word[1:2] in ("$", "%", "&", "<"):
            return 2, word[1]
        if not self._is_english or before.endswith("\\"):
            return None
        if word[1:2] in ("(", "["):
            return self._begin_formula(word[:2])
        from seamvox.text.documents import latex

        is_path = ":\\" in before.rpartition(" ")[2] or before[-1:] in (":", ".") or before[-2:].isalpha()
        return self._begin_formula("") if latex.starts_with_command(word, is_path) else None

    def _begin_formula(self, opening: str) -> Step:
        from seamvox.text.documents.latex import Formula

        self._formula = Formula(opening)
        return (len(opening), "") if opening else self._read_formula(self._formula)

    def _read_formula(self, formula: "Formula") -> Step:
        backlog = self.backlog
        n_chars, words = formula.read(self._word() or backlog.text[backlog.at])
        if formula.has_ended:
            self._formula = None
        return n_chars, Said(words)

    def _starts_subtitles(self) -> bool:
        backlog = self.backlog
        if backlog.may_grow and _UNFINISHED_SUBTITLES.match(backlog.text):
            raise TooSoonError
        self._is_subtitles = bool(_SUBTITLES.compiled.match(backlog.text, 0, backlog.end))
        return self._is_subtitles

    def _read_between_subtitles(self) -> Step:
        """A sentence may run on through several cues. One that starts with a capital, or a speaker's dash, is new."""
        backlog = self.backlog
        ahead = backlog.text[backlog.at : backlog.end]
        if backlog.may_grow and not _TWO_LINES.match(ahead):
            raise TooSoonError
        if note := _NOTE.match(ahead):
            return self._keep_silent(note.end(), r"(?=\n\r?\n)")
        between = _BETWEEN_LINES.match(ahead if backlog.n_taken == 0 else " " + ahead)
        assert between
        following = between.string[between.end() : between.end() + 2]
        is_new = between[2] or (between[1] and following[:1].isupper() and following not in ("I ", "I'"))
        return max(between.end() - (backlog.n_taken > 0), 1), SENTENCE_END if is_new else " "


def shown_texts(written: str) -> Iterator[tuple[int, str]]:
    """Yield what a whole text has for the eye: texts, each with its place and no longer than it is written.

    Mathematics stays as it is. So does a tag, if the text closes none: it was more likely meant to be seen.
    """
    remover, keeps_tags = MarkupRemover(), not ("</" in written or "/>" in written or "<br" in written)
    remover.backlog.feed(written)
    remover.backlog.is_finished = True
    for piece, prose in iter(remover.next_piece, None):
        is_kept = prose is None or isinstance(prose, Said) or (keeps_tags and piece.startswith("<"))
        text = piece if is_kept else str(prose).replace(SENTENCE_END, "\n").replace("\f", "\n")
        yield remover.backlog.n_taken - len(piece), text[: len(piece)]


_READERS = {
    "<": MarkupRemover._read_tag,
    "&": MarkupRemover._read_entity,
    "$": MarkupRemover._read_dollar,
    "\\": MarkupRemover._read_backslash,
    **dict.fromkeys("-\xad‐", MarkupRemover._read_hyphen),
}
