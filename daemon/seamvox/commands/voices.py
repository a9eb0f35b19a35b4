"""List the bundled voices. Wherever a voice's file is taken, one of these names is too. * marks the default."""

import argparse
import json
from typing import Any

from seamvox.engine.voice import Voice
from seamvox.voices import BUNDLED, DEFAULT, BundledVoice


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON, with each voice's file and licence")


def _describe(bundled: BundledVoice) -> dict[str, Any]:
    voice = Voice.load(bundled.path)
    return {
        **bundled._asdict(),
        "median_f0_hz": round(voice.median_f0_hz, 1),
        "default": bundled == DEFAULT,
        "licence": voice.licence,
        "path": bundled.path,
    }


def run(args: argparse.Namespace) -> int:
    voices = [_describe(bundled) for bundled in BUNDLED]
    if args.json:
        print(json.dumps(voices, indent=2))
        return 0
    for voice in voices:
        star = "*" if voice["default"] else " "
        print(f"{star} {voice['name']:<10}{voice['language']:<7}{voice['gender']:<8}{voice['median_f0_hz']:.0f} Hz")
    return 0
