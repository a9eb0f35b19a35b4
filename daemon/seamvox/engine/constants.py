"""The engine's rate, its names for things, and the limits of a request."""

RATE_HZ = 16_000
SILENCE = "_"

UNSTRESSED, PRIMARY, SECONDARY, STRESS_UNKNOWN = range(4)

# What a phone can be. A voice stores the index, so the order is part of the file format.
PHONE_CLASSES = ("silence", "vowel", "nasal", "approximant", "voiced_fricative", "fricative", "voiced_stop", "stop")

N_CONTEXT = 16
MAX_POINTS = 64  # in one curve of one phone
MAX_MARK_CHARS = 1024
MAX_PHONE_MS = 60_000.0
F0_RANGE_HZ = (30.0, 1000.0)
DB_RANGE = (-96.0, 24.0)
SCALE_RANGE_CENTS = (-400.0, 400.0)

RATE_RANGE = (0.25, 6.0)
PITCH_RANGE_CENTS = (-2400.0, 2400.0)
VOLUME_RANGE_DB = (-96.0, 24.0)
