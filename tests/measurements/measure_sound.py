"""Measure sound output from outside, on a private sound server. Run by hand; the figures are in docs/daemon.md.

With no option: when speech starts and stops, and when marks arrive.
"""

import argparse
import os
import random
import signal
import sys
import threading
import time
from collections import defaultdict
from pathlib import Path

import numpy as np

from seamvox import Client
from seamvox_tools.bench.own_daemon import OwnDaemon
from seamvox_tools.bench.soak import random_piece
from support.pipewire import PipeWire
from support.pulse import Pulse, wait_for
from support.rig import rendered, voice, vowels

N_TRIALS = 30


def delays(pulse, recorder):
    times_ms = defaultdict(list)

    def trial(client, start_name):
        first_frame, asked_s = recorder.n_frames, time.monotonic()
        utterance = client.speak(vowels(50), sink="device")
        mark = next(event for event in utterance if event["at"] >= 4800)
        marked_s = time.monotonic()
        time.sleep(random.uniform(0, 0.02))
        cancelled_s = time.monotonic()
        utterance.cancel()
        utterance.wait()
        frames = first_frame + np.flatnonzero(recorder.samples(after_s=0.3)[first_frame:])
        start = frames[0] - np.flatnonzero(rendered(vowels(50)))[0]
        times_ms[start_name].append(1000 * (recorder.time_of(frames[0]) - asked_s))
        times_ms["cancel to silence"].append(1000 * (recorder.time_of(frames[-1]) - cancelled_s))
        times_ms["mark after its sound"].append(1000 * (marked_s - recorder.time_of(start + mark["at"])))

    for latency_ms in ("30", "10"):
        options = ("--latency", latency_ms, "--keep-open", "0.6")
        with OwnDaemon(*options, env=pulse.env) as daemon, Client(daemon.endpoint) as client:
            trial(client, "request to sound, first ever")
            for _ in range(N_TRIALS):
                trial(client, "request to sound, device open")
            for _ in range(N_TRIALS // 5):
                wait_for(lambda: pulse.n_streams() == 0)
                trial(client, "request to sound, device released")
            buffer_ms = client.stats()["latency_ms"]
        print(f"--latency {latency_ms}, buffer at the end {buffer_ms:g} ms, load average {os.getloadavg()[0]:.1f}")
        for name, values in times_ms.items():
            print(f"  {name:<36}median {np.median(values):6.1f} ms, most {max(values):6.1f} ms, n {len(values)}")
        times_ms.clear()


def interfere(daemon, stop_ms, done):
    """Stop the daemon's sound process every two seconds."""
    children = Path(f"/proc/{daemon.process.pid}/task/{daemon.process.pid}/children")
    while not done.wait(2):
        for child in map(int, children.read_text().split()):
            os.kill(child, signal.SIGSTOP)
            time.sleep(stop_ms / 1000)
            os.kill(child, signal.SIGCONT)


def soak(server, recorder, minutes, stop_ms):
    rng, done, loads = random.Random(0), threading.Event(), []
    pieces = [random_piece(voice(), rng) for _ in range(round(6 * minutes))]
    with OwnDaemon(env=server.env) as daemon, Client(daemon.endpoint, timeout_s=20) as client:
        if stop_ms:
            threading.Thread(target=interfere, args=(daemon, stop_ms, done)).start()
        for utterance in [client.speak(piece, sink="device") for piece in pieces]:
            utterance.wait()
            loads.append(os.getloadavg()[0])
        done.set()
        stats = client.stats()
    print({name: stats[name] for name in ("underruns", "device_underflows", "latency_ms", "lead_ms")})
    print(f"load average {min(loads):.1f} to {max(loads):.1f}, mean {np.mean(loads):.1f}")
    expected = np.trim_zeros(np.concatenate([rendered(piece) for piece in pieces]))
    heard = np.trim_zeros(recorder.samples(after_s=1)[:, 0])
    same = np.array_equal(heard[heard != 0], expected[expected != 0])
    print(f"{np.count_nonzero(heard)} sounding samples of {np.count_nonzero(expected)}; all the same: {same}")
    if same:
        gaps = np.diff(np.flatnonzero(heard) - np.flatnonzero(expected))
        print(f"{np.count_nonzero(gaps)} gaps, the longest {gaps.max() / 16:.1f} ms")
    return not same


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, help="speak this long, and compare the recording sample by sample")
    parser.add_argument("--stop-ms", type=float, help="meanwhile, stop the sound process this long every two seconds")
    parser.add_argument("--pipewire", action="store_true", help="use PipeWire instead of PulseAudio")
    args = parser.parse_args()
    # A recorder that asks for little delay would hurry the whole server.
    with PipeWire() if args.pipewire else Pulse() as server, server.record(100 if args.minutes else 10) as recorder:
        sys.exit(soak(server, recorder, args.minutes, args.stop_ms) if args.minutes else delays(server, recorder))
