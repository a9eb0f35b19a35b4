"""Finding and opening outputs, through sounddevice."""

from typing import Any, NamedTuple

from seamvox.errors import SeamvoxError
from seamvox_kernels.sound_ring import RATE_HZ, Player, Ring


class Output(NamedTuple):
    number: int
    name: str
    n_channels: int
    rate_hz: float
    is_default: bool
    host_api: str


def load() -> Any:
    """Import sounddevice, which starts PortAudio and lists the devices that are there now."""
    try:
        import sounddevice
    except OSError:
        raise SeamvoxError("PortAudio is not installed (on Debian: apt install libportaudio2)") from None
    except Exception as error:
        raise SeamvoxError(f"PortAudio did not start: {error}") from None
    return sounddevice


def outputs(sounddevice: Any) -> list[Output]:
    default = sounddevice.default.device[1]
    found = [
        Output(
            number,
            device["name"],
            device["max_output_channels"],
            device["default_samplerate"],
            number == default,
            sounddevice.query_hostapis(device["hostapi"])["name"],
        )
        for number, device in enumerate(sounddevice.query_devices())
        if device["max_output_channels"] > 0
    ]
    if not found:
        raise SeamvoxError("found no sound output (no sound card, and no sound server running)")
    return found


def choose(found: list[Output], name: str | None) -> Output:
    """Pick the default, or by number, by whole name or by a part that only one name has."""
    if name is None:
        return next((output for output in found if output.is_default), found[0])
    exact = [output for output in found if name.casefold() in (output.name.casefold(), str(output.number))]
    matches = exact[:1] or [output for output in found if name.casefold() in output.name.casefold()]
    if len(matches) != 1:
        names = ", ".join(repr(output.name) for output in matches or found)
        problem = "fits several sound outputs:" if matches else "is no sound output; there are"
        raise SeamvoxError(f"{name!r} {problem} {names}")
    return matches[0]


class Stream:
    """An output that plays ``ring``: at 16 kHz where the device takes it, else at a rate that it does take."""

    def __init__(self, sounddevice: Any, ring: Ring, name: str | None, rate_hz: float | None, latency_s: float) -> None:
        self._sounddevice = sounddevice
        self._output = output = choose(outputs(sounddevice), name)
        problem = None
        for rate in [rate_hz] if rate_hz else dict.fromkeys([RATE_HZ, output.rate_hz, 48_000, 44_100]):
            for n_channels in _channel_counts(output):
                try:
                    self.player = Player(ring, rate, n_channels)
                    self._stream = self._open(latency_s)
                except (sounddevice.PortAudioError, ValueError) as error:
                    problem = problem or error.args[0].removeprefix("Error opening _StreamBase: ")
                else:
                    self._start(latency_s)
                    return
        raise SeamvoxError(f"cannot open the sound output {output.name!r}: {problem}")

    def resize(self, latency_s: float) -> None:
        """Go on from the same sample with another buffer. Whatever the device still holds is discarded."""
        self.close()
        self._stream = self._open(latency_s)
        self._start(latency_s)

    def close(self) -> None:
        self._stream.close()

    def _open(self, latency_s: float) -> Any:
        # The public classes take only Python callbacks. This base class is meant for libraries like ours.
        return self._sounddevice._StreamBase(
            kind="output",
            device=self._output.number,
            samplerate=self.player.rate_hz,
            channels=self.player.n_channels,
            dtype="int16",
            latency=latency_s,
            callback=self.player.callback,
            userdata=self.player.userdata,
        )

    def _start(self, latency_s: float) -> None:
        self.player.start(self._stream.latency or latency_s)
        self._stream.start()


def _channel_counts(output: Output) -> list[int]:
    """ALSA sends mono to both speakers. JACK would send it to the left one alone."""
    stereo = min(2, output.n_channels)
    counts = [1, stereo] if output.host_api == "ALSA" else [stereo, 1]
    return list(dict.fromkeys([*counts, output.n_channels]))
