"""Measure sound output from outside, on a private PulseAudio server. Run by hand; the figures are in docs/daemon.md.

python tests/measure_sound.py            when speech starts and stops, and when marks arrive
python tests/measure_sound.py MINUTES    `seamvox bench soak device`, with its recording compared sample by sample
"""

import os
import random
import sys
import time
from collections import defaultdict

import numpy as np

from seamvox import Client
from seamvox.cli import main
from seamvox_tools.bench.own_daemon import OwnDaemon
from seamvox_tools.bench.soak import random_piece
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
        print(f"--latency {latency_ms}, load average {os.getloadavg()[0]:.1f}")
        for name, values in times_ms.items():
            print(f"  {name:<36}median {np.median(values):6.1f} ms, most {max(values):6.1f} ms, n {len(values)}")
        times_ms.clear()


def soak(recorder, minutes):
    status = main(["bench", "soak", "device", "--device-minutes", str(minutes), "--seed", "0"])
    rng = random.Random(0)
    expected = rendered([phone for _ in range(round(6 * minutes)) for phone in random_piece(voice(), rng)])
    expected, heard = np.trim_zeros(expected), np.trim_zeros(recorder.samples()[:, 0])
    same = np.array_equal(heard[heard != 0], expected[expected != 0])
    print(f"recorded {len(heard)} samples for {len(expected)}; apart from silence they are the same: {same}")
    if same:
        gaps = np.diff(np.flatnonzero(heard) - np.flatnonzero(expected))
        print(f"{np.count_nonzero(gaps)} gaps, the longest {gaps.max() / 16:.1f} ms")
    return status or not same


if __name__ == "__main__":
    with Pulse() as pulse, pulse.record() as recorder:
        os.environ.update(pulse.env)
        sys.exit(soak(recorder, float(sys.argv[1])) if sys.argv[1:] else delays(pulse, recorder))
