"""Errors that a user can cause. Each message is one line that names the cause and, where there is one, the remedy."""


class SeamvoxError(Exception):
    """The base of every error that Seamvox raises on purpose. ``code`` is the protocol's name for it."""

    code = "failed"

    def __init__(self, message: str, code: str | None = None) -> None:
        super().__init__(message)
        if code is not None:
            self.code = code


class RequestError(SeamvoxError, ValueError):
    """Phones, text or settings that cannot be spoken."""

    code = "bad_request"


class VoiceError(SeamvoxError):
    """A voice file that is missing, damaged or too new."""

    code = "bad_voice"


class MissingExtraError(SeamvoxError):
    """A feature whose optional dependencies are not installed."""

    code = "missing_extra"

    def __init__(self, feature: str, extra: str) -> None:
        super().__init__(f"{feature} needs the '{extra}' extra: in the Seamvox folder, run pip install '.[{extra}]'")
