"""A made-up language whose phone boundaries are known exactly, for tests of the corpus readers."""

import numpy as np
import soundfile
from scipy import signal

RATE_HZ = 16_000
# Symbol: voiced, resonances in Hz, level in dB. Digits make names that say nothing of the sound.
SOUNDS = {
    "01": (True, (750, 1200, 2600), 0),
    "02": (True, (450, 1900, 2700), -2),
    "03": (True, (500, 900, 2400), -2),
    "04": (True, (220, 1100), -9),
    "05": (False, (6000, 7000), -16),
    "06": (False, (3200, 4500), -16),
}
VOWELS, CONSONANTS = list(SOUNDS)[:3], list(SOUNDS)[3:]


def utter(seed, n_syllables=7):
    """Return samples, symbols and their ends in seconds."""
    random = np.random.default_rng(seed)
    symbols = ["pau", *(str(random.choice(s)) for _ in range(n_syllables) for s in (CONSONANTS, VOWELS)), "pau"]
    ends = np.cumsum(random.integers(1000, 2200, len(symbols)))
    pulses = np.diff(np.floor(np.arange(ends[-1] + 1) * random.uniform(100, 130) / RATE_HZ))
    samples = random.normal(0, 1e-4, ends[-1])
    for symbol, start, end in zip(symbols[1:-1], ends, ends[1:], strict=False):
        voiced, resonances_hz, level_db = SOUNDS[symbol]
        sound = pulses if voiced else random.normal(size=len(pulses))
        for hz in resonances_hz:
            radius = 0.97 if voiced else 0.85
            sound = signal.lfilter([1], [1, -2 * radius * np.cos(2 * np.pi * hz / RATE_HZ), radius**2], sound)
        samples[start:end] += (sound[start:end] - sound.mean()) / sound.std() * 0.08 * 10 ** (level_db / 20)
    return samples, symbols, ends / RATE_HZ


def write_corpus(folder, n_takes, jitter_s=0.0):
    """Write WAV and xlabel files, the labels off by up to ``jitter_s``. Return each take's true ends."""
    folder.mkdir(exist_ok=True)
    truth = {}
    for number in range(n_takes):
        name = f"take{number:02}"
        samples, symbols, truth[name] = utter(number)
        ends_s = truth[name] + np.random.default_rng(number).uniform(-jitter_s, jitter_s, len(symbols))
        soundfile.write(folder / f"{name}.wav", samples, RATE_HZ)
        lines = (f"{end_s:.5f} 125 {symbol}\n" for end_s, symbol in zip(ends_s, symbols, strict=True))
        (folder / f"{name}.lab").write_text("#\n" + "".join(lines))
    return truth
