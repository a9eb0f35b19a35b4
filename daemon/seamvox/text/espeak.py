"""eSpeak NG as a library, used only to turn words into phonemes."""

import ctypes
import locale
import os
import sys
import threading

from seamvox.errors import MissingExtraError, RequestError, SeamvoxError

SEPARATOR = "|"
_UTF8 = 1
_IPA_WITH_SEPARATOR = 2 | ord(SEPARATOR) << 8
_SONAME = b"libespeak-ng.so.1\0"
_PRIVATE_SONAME = b"libespeak-sv.so.1\0"

# eSpeak keeps all its state in globals.
_lock = threading.Lock()
_library: ctypes.CDLL | None = None
_language: str | None = None


def load(language: str) -> None:
    """Start eSpeak now, not at the first word. Raises MissingExtraError, or RequestError for an unknown language."""
    with _lock:
        _ready(language)


def phonemes(text: str, language: str) -> list[str]:
    """Return each word that eSpeak says, as IPA phonemes between SEPARATORs.

    This call never reads SSML or [[phoneme codes]]. ``text`` must hold no control characters, which are commands.
    """
    data = text.encode("utf-8", "ignore")
    rest = ctypes.c_char_p(data)
    clauses = []
    with _lock:
        library = _ready(language)
        while rest:
            clauses.append(library.espeak_TextToPhonemes(ctypes.byref(rest), _UTF8, _IPA_WITH_SEPARATOR) or b"")
    return b" ".join(clauses).decode("utf-8", "ignore").split()


def _ready(language: str) -> ctypes.CDLL:
    global _library, _language
    if _library is None:
        _library = _start()
    if language != _language:
        _language = None
        name = language.lower().replace("_", "-")
        names = (name, name.partition("-")[0]) if name.replace("-", "").isalnum() and len(name) < 30 else ()
        if all(_library.espeak_ng_SetVoiceByName(each.encode()) for each in names):
            raise RequestError(f"eSpeak NG cannot pronounce the language {language!r:.40}; give phones instead of text")
        _language = language
    return _library


def _start() -> ctypes.CDLL:
    try:
        import espeakng_loader
    except ImportError:
        raise MissingExtraError("speaking text", "text") from None
    library = _open_private_copy(espeakng_loader.get_library_path())
    library.espeak_TextToPhonemes.restype = ctypes.c_char_p
    data_path = os.fsencode(espeakng_loader.get_data_path())
    if len(data_path) > 120 and sys.platform == "linux":  # eSpeak cuts its paths at 160 bytes
        data_path = b"/proc/self/fd/%d" % os.open(data_path, os.O_RDONLY)
    library.espeak_ng_InitializePath(data_path)
    hosts_locale = locale.setlocale(locale.LC_CTYPE)
    failed = library.espeak_ng_Initialize(None)
    locale.setlocale(locale.LC_CTYPE, hosts_locale)
    if failed:
        raise SeamvoxError("eSpeak NG cannot read its data; run pip install --force-reinstall espeakng-loader")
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
