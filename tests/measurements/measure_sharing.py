"""Measure a shared device from outside, on a private PulseAudio server. Run by hand; the figures are in docs/daemon.md.

Each trial interrupts a sentence with a warning, lets it go on, and then cancels it, while a third client watches.
"""

import argparse
import contextlib
import os
import random
import subprocess
import sys
import threading
import time
from collections import defaultdict

import numpy as np

from seamvox import Client, SeamvoxError
from seamvox_tools.bench.own_daemon import OwnDaemon
from seamvox_tools.bench.sentences import new_sentences
from support.pulse import Pulse
from support.rig import rendered

WARNING = "Danger!"
FADE = 80


def note_watched(endpoint, words):
    """Keep when each word was told, and when it is to be heard. A stop takes back the later ones."""
    with Client(endpoint, timeout_s=20) as client, contextlib.suppress(SeamvoxError):
        for event in client.watch():
            due_s = time.monotonic() + event["in_ms"] / 1000
            if event["kind"] == "word":
                words.append((event["word"], due_s, event["in_ms"]))
            while event["kind"] == "stop" and words and words[-1][1] > due_s:
                words.pop()


class Tape:
    """Follows a recording through what should be on it. Silence is passed over, since a late server adds some."""

    def __init__(self, samples, first_frame):
        self._frames = first_frame + np.flatnonzero(samples[first_frame:])
        self._sounding = samples[self._frames]

    def follow(self, speech, start):
        """Pass the speech from ``start`` on. Return where it stops being exact, and a function from offset to frame."""
        offsets = start + np.flatnonzero(speech[start:])
        skip = self._sounding.tobytes().index(speech[offsets[:40]].tobytes()) // 2
        self.between, frames, sounding = self._sounding[:skip], self._frames[skip:], self._sounding[skip:]
        n = min(len(offsets), len(sounding))
        n = np.flatnonzero(np.append(speech[offsets[:n]] != sounding[:n], True))[0]
        self._frames, self._sounding = frames[n:], sounding[n:]

        def frame_of(offset):
            index = min(np.searchsorted(offsets, offset), n - 1)
            return frames[index] - (offsets[index] - offset)

        return (offsets[n - 1] + 1, offsets[n] if n < len(offsets) else len(speech)), frame_of


def trial(talker, alarm, recorder, watched, text, figures):
    chatter, warning, first_frame = rendered(text=text), rendered(text=WARNING), recorder.n_frames
    watched.clear()
    utterance = talker.speak(text=text, sink="device")
    events = [next(iter(utterance))]
    time.sleep(random.uniform(0.3, 1.2))
    asked_s = time.monotonic()
    warning_events = list(alarm.speak(text=WARNING, sink="device", priority=100))
    time.sleep(random.uniform(0.3, 1.2))
    utterance.cancel()
    events += utterance
    paused, resumed, cancelled = (event for event in events if event["event"] != "mark")

    tape = Tape(recorder.samples(after_s=1.2)[:, 0], first_frame)
    first_stop, first_frame_of = tape.follow(chatter, 0)
    warning_stop, warning_frame_of = tape.follow(warning, 0)
    fade = tape.between
    last_stop, last_frame_of = tape.follow(chatter, resumed["at"] + FADE if resumed["at"] else 0)
    assert warning_stop[1] == len(warning), "the warning was not whole"

    onset = np.flatnonzero(warning)[0]
    figures["warning in the recording, after speak"].append(recorder.time_of(warning_frame_of(onset)) - asked_s)
    for event, (low, high) in [(paused, first_stop), (cancelled, last_stop)]:  # in a silence, it could be anywhere
        figures[f"error of at in {event['event']}"].append(abs(event["at"] - np.clip(event["at"], low, high)) / 16_000)
    ramp = (chatter[paused["at"] :][:FADE] * np.arange(FADE - 1, -1, -1) / FADE).astype(int)
    counts = {"cuts without the whole fade": not np.array_equal(fade, ramp[ramp != 0])}
    counts["resumed later than it had stopped"] = resumed["at"] > first_stop[1]

    middle = events.index(resumed)
    parts = [(events[:middle], first_frame_of), (warning_events, warning_frame_of), (events[middle:], last_frame_of)]
    heard = [(event["word"], frame_of(event["at"])) for part, frame_of in parts for event in part if "word" in event]
    for word, frame in heard:
        heard_s = recorder.steady_time_of(frame)
        told = [(abs(due_s - heard_s), in_ms) for told_word, due_s, in_ms in watched if told_word == word]
        error_s, in_ms = min(told, default=(np.inf, 0))
        if told:
            figures["error of a watched word's time"].append(error_s)
            figures["a watched word's in_ms"].append(in_ms / 1000)
        counts["words that the watcher missed"] = counts.get("words that the watcher missed", 0) + (not told)
    return counts


def main(args):
    figures, counts, watched, sentences = defaultdict(list), defaultdict(int), [], new_sentences()
    with contextlib.ExitStack() as stack:
        for _ in range(os.cpu_count() if args.busy else 0):
            spinner = stack.enter_context(subprocess.Popen([sys.executable, "-c", "while True: pass"]))
            stack.callback(spinner.kill)
        pulse = stack.enter_context(Pulse())
        recorder = stack.enter_context(pulse.record())
        daemon = stack.enter_context(OwnDaemon("--keep-open", args.keep_open, env=pulse.env))
        threading.Thread(target=note_watched, args=(daemon.endpoint, watched), daemon=True).start()
        talker, alarm = (stack.enter_context(Client(daemon.endpoint, timeout_s=20)) for _ in range(2))
        buffers_ms, loads = set(), []
        for _ in range(args.trials):
            text = " ".join(next(sentences) for _ in range(3))
            for name, count in trial(talker, alarm, recorder, watched, text, figures).items():
                counts[name] += count
            buffers_ms.add((stats := talker.stats())["latency_ms"])
            loads.append(os.getloadavg()[0])
    print(
        f"load {min(loads):.1f} to {max(loads):.1f}, buffers {sorted(buffers_ms)} ms, {stats['device_underflows']} gaps"
    )
    for name, values_s in figures.items():
        median, high, most = 1000 * np.quantile(values_s, [0.5, 0.95, 1])
        print(f"  {name:<40}median {median:6.1f} ms, 95% {high:6.1f}, most {most:6.1f}, n {len(values_s)}")
    print(*(f"  {name:<40}{count}" for name, count in counts.items()), sep="\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=30)
    parser.add_argument("--busy", action="store_true", help="keep every core busy meanwhile")
    parser.add_argument("--keep-open", default="5", help="the daemon's option; 0 opens the device for each trial")
    main(parser.parse_args())
