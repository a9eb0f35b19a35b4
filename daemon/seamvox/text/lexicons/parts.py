"""Entries that are respelled within any word, as those of NVDA's type "anywhere" are."""

import re
from collections.abc import Iterable


class Parts:
    """Each entry is what is written, what is said, and whether case must match. The longest one wins."""

    def __init__(self, entries: Iterable[tuple[str, str, bool]]) -> None:
        self._exact: dict[str, str] = {}
        self._in_any_case: dict[str, str] = {}
        self._lengths: dict[str, set[int]] = {}  # of the entries, by their first character in lower case
        for written, said, keeps_case in entries:
            (self._exact if keeps_case else self._in_any_case).setdefault(
                written if keeps_case else written.lower(), said
            )
            self._lengths.setdefault(written[0].lower(), set()).add(len(written))
        self._start = re.compile(f"[{re.escape(''.join(self._lengths))}]", re.IGNORECASE)

    def respelled(self, word: str) -> str:
        parts, n_done = list[str](), 0
        for at in map(re.Match.start, self._start.finditer(word)):
            for n_chars in sorted(self._lengths.get(word[at].lower(), ()), reverse=True) if at >= n_done else ():
                part = word[at : at + n_chars]
                if (said := self._exact.get(part, self._in_any_case.get(part.lower()))) is not None:
                    parts += word[n_done:at], said
                    n_done = at + len(part)
                    break
        return "".join(parts) + word[n_done:]
