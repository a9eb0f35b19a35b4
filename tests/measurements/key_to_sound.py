"""Measure key to sound through Speech Dispatcher, for Seamvox and eSpeak NG in turn. Run by hand.

The time runs from sending a key to the server until a sample above -40 dBFS arrives from a null sink's monitor.
"""

import random
import string
import time

import numpy as np

from support.dispatcher import Dispatcher, Ssip
from support.pulse import Pulse

MODULES = ("seamvox", "espeak-ng")
N_ROUNDS = 2
AUDIBLE = 328


def key_to_sound_ms(client, recorder, key):
    first_frame, sent_at = recorder.n_frames, time.monotonic()
    client.wait(client.send(f"KEY {key}")[0], "end")
    heard = recorder.samples(after_s=0.3)[first_frame:, 0].astype(int)
    return 1000 * (recorder.time_of(first_frame + np.flatnonzero(abs(heard) > AUDIBLE)[0]) - sent_at)


def main():
    times_ms = {module: [] for module in MODULES}
    pauses = random.Random(0)
    with Pulse() as pulse, pulse.record() as recorder:
        dispatcher = Dispatcher(pulse)
        dispatcher.seamvox("speechd", "install")
        with dispatcher, Ssip(dispatcher, MODULES[0]) as ours, Ssip(dispatcher, MODULES[1]) as theirs:
            for key in "x" + string.ascii_lowercase * N_ROUNDS:
                for module, client in zip(MODULES, (ours, theirs), strict=True):
                    time.sleep(pauses.uniform(0, 0.02))  # out of step with the sink's blocks
                    times_ms[module].append(key_to_sound_ms(client, recorder, key))
    print("module     keys  median ms  90% ms  worst ms")
    for module, (_, *warm) in times_ms.items():
        median, ninety, worst = np.percentile(warm, [50, 90, 100])
        print(f"{module:<10} {len(warm):4} {median:10.1f} {ninety:7.1f} {worst:9.1f}")


if __name__ == "__main__":
    main()
