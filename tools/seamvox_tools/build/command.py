"""Make a voice from a folder of recordings, with transcripts or phone labels."""

from seamvox_tools.build.arguments import add_voice_arguments, voice_options, write_voice
from seamvox_tools.build_command import add_arguments, run
from seamvox_tools.outputs import check_output

__all__ = ["add_arguments", "add_voice_arguments", "check_output", "run", "voice_options", "write_voice"]
