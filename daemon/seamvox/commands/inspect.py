"""Describe a voice: where it came from, its phones, its units and its size."""

import argparse
import json
from typing import Any

from seamvox.engine.constants import RATE_HZ
from seamvox.engine.voice import Voice
from seamvox.engine.voice_file import NO_UNIT


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("voice", nargs="?", metavar="VOICE.svx", help="default: the bundled voice")
    parser.add_argument("--json", action="store_true", help="print JSON, with the missing diphones listed")


def describe(voice: Voice) -> dict[str, Any]:
    units, counts, phones = voice.arrays["units"], voice.diphone_counts, voice.phones
    missing = [f"{a} {b}" for i, a in enumerate(phones) for j, b in enumerate(phones) if (i or j) and not counts[i, j]]
    return {
        "name": voice.name,
        "language": voice.language,
        "licence": voice.licence,
        "provenance": voice.provenance,
        "format_version": voice.format_version,
        "bytes": voice.n_bytes,
        "audio": "codec" if len(voice.arrays["frame_sizes"]) else "16-bit PCM",
        "store_rate_hz": voice.store_rate_hz,
        "median_f0_hz": round(voice.median_f0_hz, 1),
        "phones": list(phones),
        "stand_ins": {phones[i]: phones[j] for i, j in enumerate(voice.arrays["stand_in"]) if i != j},
        "units": len(units),
        "runs": int((units["next"] == NO_UNIT).sum()),
        "seconds": round(int(units["length"].sum()) / RATE_HZ, 1),
        "diphones": int((counts > 0).sum()),
        "missing_diphones": missing,
    }


def run(args: argparse.Namespace) -> int:
    facts = describe(Voice.load(args.voice))
    if args.json:
        print(json.dumps(facts, ensure_ascii=False, indent=2))
        return 0
    rows = {
        **{key: facts[key] for key in ("name", "language", "licence", "provenance")},
        "file": f"{facts['bytes'] / 1e6:.2f} MB, format version {facts['format_version']}",
        "audio": f"{facts['seconds'] / 60:.1f} minutes at {facts['store_rate_hz']} Hz, {facts['audio']}",
        "pitch": f"{facts['median_f0_hz']} Hz (median)",
        "units": f"{facts['units']} in {facts['runs']} runs",
        "diphones": f"{facts['diphones']} recorded, {len(facts['missing_diphones'])} made from half-phones",
        "phones": " ".join(facts["phones"]),
        "unrecorded": ", ".join(f"{phone} (said as {other})" for phone, other in facts["stand_ins"].items()),
    }
    for label, value in rows.items():
        if value:
            # A voice may come from anyone, and its text must not drive the terminal.
            print(f"{label:<12}{''.join(char if char.isprintable() else ' ' for char in value)}")
    return 0
