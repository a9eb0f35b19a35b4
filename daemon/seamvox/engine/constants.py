"""The engine's rate, its names for things, and the limits of a request. The C library defines them."""

from seamvox_kernels import lib

RATE_HZ: int = lib.VOICE_RATE_HZ
SILENCE = "_"

UNSTRESSED: int = lib.STRESS_NONE
PRIMARY: int = lib.STRESS_PRIMARY
SECONDARY: int = lib.STRESS_SECONDARY
STRESS_UNKNOWN: int = lib.STRESS_UNKNOWN

# Names for the library's CLASS_ and SVX_FORMAT_ values, in their order.
PHONE_CLASSES = ("silence", "vowel", "nasal", "approximant", "voiced_fricative", "fricative", "voiced_stop", "stop")
SAMPLE_FORMATS = ("s16", "ulaw", "alaw")


def _range(limit: int) -> tuple[float, float]:
    return lib.request_limits[limit].low, lib.request_limits[limit].high


N_CONTEXT: int = lib.CONTEXT_SIZE
MAX_POINTS: int = lib.PHONE_MAX_POINTS  # in one curve of one phone
MAX_MARK_CHARS: int = lib.PHONE_MAX_MARK_CHARS
MAX_PHONE_MS = _range(lib.LIMIT_MS)[1]
F0_RANGE_HZ = _range(lib.LIMIT_F0)

RATE_RANGE = _range(lib.LIMIT_RATE)
PITCH_RANGE_CENTS = _range(lib.LIMIT_PITCH)
VOLUME_RANGE_DB = _range(lib.LIMIT_VOLUME)
SAMPLE_RATE_RANGE_HZ: tuple[int, int] = (lib.UTTERANCE_MIN_RATE_HZ, lib.UTTERANCE_MAX_RATE_HZ)
