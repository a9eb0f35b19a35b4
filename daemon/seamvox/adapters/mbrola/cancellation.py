"""MBROLA's reset signal."""


class Cancellation:
    """Set by SIGUSR1, until the next flush. A threading.Event could deadlock in a signal handler."""

    is_set = False

    def on_signal(self, *_: object) -> None:
        self.is_set = True
