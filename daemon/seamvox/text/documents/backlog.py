"""Text that has arrived in pieces, and has not been read yet."""

from collections import deque

BEHIND_CHARS = 40  # of what has been read stay in sight
AHEAD_CHARS = 4096  # the most that a reader looks at, and so the longest tag


class Backlog:
    """A reader looks at ``text`` from ``at`` to ``end``. If ``may_grow``, what lies beyond that may still matter."""

    def __init__(self) -> None:
        self.text = ""
        self.at = self.end = 0
        self.n_taken = self.n_waiting = 0
        self.is_finished = False
        self.may_grow = True
        self._unread: deque[str] = deque()

    def feed(self, text: str) -> None:
        if text:
            self._unread.append(text)
            self.n_waiting += len(text)

    def fill(self) -> bool:
        """Bring the next text into sight, and return whether there is any."""
        while self._unread and len(self.text) - self.at < AHEAD_CHARS:
            n_dropped = max(self.at - BEHIND_CHARS, 0)
            self.text = self.text[n_dropped:] + self._unread.popleft()
            self.at -= n_dropped
        self.end = self.at + min(self.n_waiting, AHEAD_CHARS)
        self.may_grow = not self.is_finished and self.n_waiting < AHEAD_CHARS
        return self.n_waiting > 0

    @property
    def before(self) -> str:
        return self.text[max(self.at - BEHIND_CHARS, 0) : self.at]

    def take(self, n_chars: int) -> str:
        self.at += n_chars
        self.n_taken += n_chars
        self.n_waiting -= n_chars
        return self.text[self.at - n_chars : self.at]
