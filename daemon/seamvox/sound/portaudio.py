"""Finding and opening outputs, through sounddevice."""

from typing import Any, NamedTuple

from seamvox.errors import SeamvoxError
from seamvox_kernels.sound_ring import Player, Ring

_RATE_HZ = 16_000


class Output(NamedTuple):
    number: int
    name: str
    n_channels: int
    rate_hz: float
    is_default: bool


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
        Output(number, device["name"], device["max_output_channels"], device["default_samplerate"], number == default)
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


def open_stream(
    sounddevice: Any, ring: Ring, name: str | None, rate_hz: float | None, latency_s: float
) -> tuple[Any, Player]:
    """Open an output that plays ``ring``: at 16 kHz where the device takes it, else at a rate that it does take."""
    output = choose(outputs(sounddevice), name)
    problem = None
    for rate in [rate_hz] if rate_hz else dict.fromkeys([_RATE_HZ, output.rate_hz, 48_000, 44_100]):
        for n_channels in sorted({1, min(2, output.n_channels), output.n_channels}):
            try:
                player = Player(ring, rate, n_channels, latency_s)
                # The public classes take only Python callbacks. This base class is meant for libraries like ours.
                stream = sounddevice._StreamBase(
                    kind="output",
                    device=output.number,
                    samplerate=rate,
                    channels=n_channels,
                    dtype="int16",
                    latency=latency_s,
                    callback=player.callback,
                    userdata=player.userdata,
                )
            except (sounddevice.PortAudioError, ValueError) as error:
                problem = problem or error.args[0].removeprefix("Error opening _StreamBase: ")
            else:
                return stream, player
    raise SeamvoxError(f"cannot open the sound output {output.name!r}: {problem}")
