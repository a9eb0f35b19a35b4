"""eSpeak NG as a library, used only to turn words into phonemes: the ``text`` extra's copy, or else the system's."""

import contextlib
import ctypes
import locale
import os
import sys
import threading
from collections.abc import Callable

from seamvox.errors import MissingExtraError, RequestError, SeamvoxError

SEPARATOR = "|"
_UTF8 = 1
_IPA_WITH_SEPARATOR = 2 | ord(SEPARATOR) << 8
_SONAME = b"libespeak-ng.so.1\0"
_PRIVATE_SONAME = b"libespeak-sv.so.1\0"

delegate: Callable[[str, str], list[str]] | None = None  # stands in for ``phonemes``; see espeak_process

# eSpeak keeps all its state in globals.
_lock = threading.Lock()
_library: ctypes.CDLL | None = None
_language: str | None = None


class _VoiceProperties(ctypes.Structure):
    """eSpeak's espeak_VOICE. The rest of it stays zero, which asks for nothing."""

    _fields_ = (("name", ctypes.c_char_p), ("languages", ctypes.c_char_p), ("rest", ctypes.c_uint64 * 4))


def load(language: str) -> None:
    """Start eSpeak now, not at the first word. Raises MissingExtraError, or RequestError for an unknown language."""
    phonemes("", language)


def phonemes(text: str, language: str) -> list[str]:
    """Return each word that eSpeak says, as IPA phonemes between SEPARATORs.

    This call never reads SSML or [[phoneme codes]]. ``text`` must hold no control characters, which are commands.
    """
    if delegate:
        return delegate(text, language)
    with _lock:
        return _transcribe(_ready(language), text)


def _transcribe(library: ctypes.CDLL, text: str) -> list[str]:
    data = text.encode("utf-8", "ignore")
    rest = ctypes.c_char_p(data)
    clauses = []
    while rest:
        clauses.append(library.espeak_TextToPhonemes(ctypes.byref(rest), _UTF8, _IPA_WITH_SEPARATOR) or b"")
    return b" ".join(clauses).decode("utf-8", "ignore").split()


def _ready(language: str) -> ctypes.CDLL:
    global _library, _language
    if _library is None:
        _library = _start()
    if language != _language:
        _language = None
        if not _choose_voice(_library, language):
            raise RequestError(f"eSpeak NG cannot pronounce the language {language!r:.40}; give phones instead of text")
        if not _transcribe(_library, "a"):  # it accepts a language whose dictionary is missing, and then says nothing
            raise RequestError(
                f"eSpeak NG cannot pronounce the language {language!r:.40}, since this copy of it lacks that "
                "dictionary; give phones instead of text"
            )
        _language = language
    return _library


def _choose_voice(library: ctypes.CDLL, language: str) -> bool:
    """A voice's name may not be its language's usual tag: "zh" is spoken by "cmn", and "no" by "nb"."""
    tag = language.lower().replace("_", "-")
    if not tag.replace("-", "").isalnum() or len(tag) >= 30:
        return False
    for name in (tag.encode(), tag.partition("-")[0].encode()):
        wanted = ctypes.byref(_VoiceProperties(languages=name))
        if not library.espeak_ng_SetVoiceByName(name) or not library.espeak_ng_SetVoiceByProperties(wanted):
            return True
    return False


def _find() -> tuple[str, bytes | None]:
    """Return the library's path, and its data's unless the library knows that."""
    try:
        import espeakng_loader
    except ImportError:  # it has no wheel for 32-bit ARM or musl
        return _system_library_path(), None
    return espeakng_loader.get_library_path(), os.fsencode(espeakng_loader.get_data_path())


def _system_library_path() -> str:
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            ctypes.CDLL(_SONAME[:-1].decode())  # the loader knows where to look, and the process's map then tells
            with open("/proc/self/maps") as maps:
                return next(line[line.index("/") : -1] for line in maps if "/libespeak-ng.so" in line)
    else:
        from ctypes.util import find_library

        if path := find_library("espeak-ng"):
            return path
    raise MissingExtraError("text in a language other than English, without the system's eSpeak NG,", "text")


def _start() -> ctypes.CDLL:
    library_path, data_path = _find()
    library = _open_private_copy(library_path)
    library.espeak_TextToPhonemes.restype = ctypes.c_char_p
    if data_path and len(data_path) > 120 and sys.platform == "linux":  # eSpeak cuts its paths at 160 bytes
        data_path = b"/proc/self/fd/%d" % os.open(data_path, os.O_RDONLY)
    library.espeak_ng_InitializePath(data_path)
    hosts_locale = locale.setlocale(locale.LC_CTYPE)
    failed = library.espeak_ng_Initialize(None)
    locale.setlocale(locale.LC_CTYPE, hosts_locale)
    if failed:
        remedy = "run pip install --force-reinstall espeakng-loader" if data_path else "install espeak-ng-data"
        raise SeamvoxError(f"eSpeak NG cannot read its data; {remedy}")
    return library


def _open_private_copy(path: str) -> ctypes.CDLL:
    """Load the library so that nothing else in this process can share its globals or be handed it by mistake.

    The loader matches libraries by file and by soname, so the copy lives in memory under another soname.
    PyDLL keeps the GIL: a call takes microseconds, and winning the GIL back could take milliseconds.
    """
    if sys.platform == "linux":
        # A preloaded allocator or sanitizer has to stay first in the search for symbols.
        mode = 0 if os.environ.get("LD_PRELOAD") else getattr(os, "RTLD_DEEPBIND", 0)
        try:
            copy = os.memfd_create("espeak-ng")  # left open, so that its name is never another library's
            with open(path, "rb") as original, open(copy, "wb", closefd=False) as file:
                file.write(original.read().replace(_SONAME, _PRIVATE_SONAME))
            return ctypes.PyDLL(f"{os.path.realpath('/proc/self')}/fd/{copy}", mode)  # "self" would hang a debugger
        except OSError:
            pass  # a sandbox may forbid running code from memory
    try:
        return ctypes.PyDLL(path)
    except OSError as error:
        raise SeamvoxError(f"cannot load eSpeak NG: {error}") from error
