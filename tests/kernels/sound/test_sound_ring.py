import struct
import threading

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seamvox_kernels.sound_ring import FADE_SAMPLES, RING_BYTES, RING_SAMPLES, Player, Ring

LEVEL = 8000


def new_ring():
    return Ring(bytearray(RING_BYTES))


def pull(player, n_frames):
    return np.frombuffer(player.pull(n_frames), np.int16).astype(int)


def noise(n_samples, seed=0):
    return np.random.default_rng(seed).integers(-30000, 30000, n_samples).astype(np.int16)


def steady(n_samples, level=LEVEL):
    return np.full(n_samples, level, np.int16).tobytes()


def utter(ring, pcm):
    ring.write(pcm, first=True)
    ring.end()


def test_utterances_play_sample_for_sample_and_back_to_back():
    ring = new_ring()
    first, second = noise(1000), noise(33, 1)
    utter(ring, first.tobytes())
    utter(ring, second.tobytes())
    frames = pull(Player(ring, 16_000, n_channels=2), 1200).reshape(-1, 2)
    assert np.array_equal(frames.T, [np.concatenate([first, second, np.zeros(167)])] * 2)


def test_dropped_speech_fades_within_5_ms_and_the_next_is_intact():
    ring = new_ring()
    player = Player(ring, 16_000)
    ring.write(steady(4000), first=True)
    pull(player, 500)
    ring.drop(0, 4000)
    utter(ring, noise(300).tobytes())
    heard = pull(player, FADE_SAMPLES + 300)
    assert np.array_equal(heard[:FADE_SAMPLES], np.linspace(LEVEL, 0, FADE_SAMPLES + 1)[1:])
    assert np.array_equal(heard[FADE_SAMPLES:], noise(300))


def test_an_utterance_dropped_before_its_turn_is_never_heard():
    ring = new_ring()
    for level in (1, 2, 3):
        utter(ring, steady(200, level))
    ring.drop(200, 400)
    assert pull(Player(ring, 16_000), 401).tolist() == [1] * 200 + [3] * 200 + [0]


def test_a_full_ring_refuses_and_keeps_what_it_has():
    ring = new_ring()
    utter(ring, noise(RING_SAMPLES).tobytes())
    with pytest.raises(BufferError):
        ring.write(steady(1))
    assert np.array_equal(pull(Player(ring, 16_000), RING_SAMPLES), noise(RING_SAMPLES))


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.lists(st.tuples(st.sampled_from(["write", "pull", "drop"]), st.integers(1, 300)), max_size=30))
def test_no_order_of_writes_drops_and_underruns_clicks(steps):
    ring = new_ring()
    player = Player(ring, 16_000)
    heard, level = [[0]], LEVEL
    for step, n_samples in [*steps, ("pull", 10_000)]:
        if step == "write":
            ring.write(steady(n_samples, level))
        elif step == "drop":
            ring.drop(0, ring.status().written)
            level = -level
        else:
            heard.append(pull(player, n_samples))
    heard = np.concatenate(heard)
    assert np.abs(np.diff(heard)).max() <= LEVEL / FADE_SAMPLES
    assert heard[-1] == 0
    assert ring.status().played == ring.status().written


@pytest.mark.parametrize("rate_hz", [8000, 22_050, 44_100, 48_000, 192_000])
def test_other_rates_play_the_same_tone(rate_hz):
    ring = new_ring()
    utter(ring, np.rint(20000 * np.sin(2 * np.pi * 1000 * np.arange(8000) / 16_000)).astype(np.int16).tobytes())
    player = Player(ring, rate_hz)
    heard = np.concatenate([pull(player, n_frames) for n_frames in (1, 7, 441, rate_hz // 2)])
    inner = slice(rate_hz // 10, rate_hz * 4 // 10)
    error = (heard - 20000 * np.sin(2 * np.pi * 1000 * np.arange(len(heard)) / rate_hz))[inner]
    assert np.abs(error).max() < 3


def test_a_writer_and_a_player_on_two_threads_lose_nothing():
    ring = new_ring()
    samples = noise(6 * RING_SAMPLES) | 1
    has_room, has_samples = threading.Semaphore(RING_SAMPLES // 1024 - 1), threading.Semaphore(0)

    def write():
        for start in range(0, len(samples), 1024):
            has_room.acquire()
            ring.write(samples[start : start + 1024].tobytes(), first=start == 0)
            has_samples.release()
        ring.end()
        has_samples.release()

    writer = threading.Thread(target=write)
    writer.start()
    player, heard = Player(ring, 16_000), []
    has_samples.acquire()  # stay a block behind, or the player fades for want of samples
    for _ in range(len(samples) // 1024):
        has_samples.acquire()
        heard.append(pull(player, 1024))
        has_room.release()
    writer.join()
    assert np.array_equal(np.concatenate(heard), samples)


@pytest.mark.parametrize(("rate_hz", "n_channels"), [(float("nan"), 1), (100, 1), (48_000, 0), (48_000, 65)])
def test_impossible_formats_are_refused(rate_hz, n_channels):
    with pytest.raises(ValueError, match="cannot play"):
        Player(new_ring(), rate_hz, n_channels)


PERIOD, LATENCY_S = 120, 0.03


def on_time(player, n_periods, start_s=0.0, period_s=PERIOD / 16_000):
    return b"".join(player.pull(PERIOD, start_s + index * period_s) for index in range(n_periods))


@pytest.mark.parametrize("rate_hz", [16_000, 48_000])
def test_a_late_player_gives_only_silence_until_it_is_started_again(rate_hz):
    ring, calm_ring = new_ring(), new_ring()
    for each in (ring, calm_ring):
        utter(each, noise(9000).tobytes())
    player, period_s = Player(ring, rate_hz), PERIOD / rate_hz
    player.start(LATENCY_S)
    before = on_time(player, 40, period_s=period_s)
    assert not any(player.pull(PERIOD, 40 * period_s + 0.06))
    assert (ring.status().n_gaps, ring.status().n_stalls) == (1, 0)
    assert not any(on_time(player, 60, 40 * period_s + 0.06, period_s))
    assert ring.status().n_stalls == 1 and ring.status().late_s == pytest.approx(0.06, abs=0.001)
    player.start(0.5)
    assert before + on_time(player, 20, 9.0, period_s) == Player(calm_ring, rate_hz).pull(60 * PERIOD)


def test_a_period_that_the_device_may_have_refused_is_given_again():
    ring = new_ring()
    utter(ring, noise(9000).tobytes())
    player = Player(ring, 16_000)
    player.start(LATENCY_S)
    on_time(player, 20)
    assert not any(player.pull(PERIOD, 0.15, has_underflowed=True))
    player.start(0.5)
    assert np.array_equal(pull(player, 10), noise(9000)[19 * PERIOD :][:10])
    assert ring.status().played == 20 * PERIOD


@pytest.mark.parametrize(
    "times_s",
    [
        np.arange(40_000) * 0.0075 * 1.001,  # a slow clock, for five minutes
        np.arange(400) // 4 * 0.03,  # bursts
        np.arange(400) * 0.0075 + 2.0 * (np.arange(400) >= 5),  # a sink that takes two seconds to wake
    ],
)
def test_an_uneven_device_is_no_stall(times_s):
    ring = new_ring()
    player = Player(ring, 16_000)
    player.start(LATENCY_S)
    for now_s in times_s:
        player.pull(PERIOD, now_s)
    assert ring.status().n_stalls == 0


def test_positions_go_on_past_32_bits():
    memory = bytearray(RING_BYTES)
    start = 2**32 - 500
    struct.pack_into("=QII", memory, 0, start, start, start)  # as after three days of speech
    ring = Ring(memory)
    utter(ring, noise(1000).tobytes())
    assert np.array_equal(pull(Player(ring, 16_000), 1000), noise(1000))
    assert ring.status().played == ring.status().written == start + 1000
