"""A private PipeWire server with a null sink, used like ``support.pulse.Pulse``.

Installing Debian's pipewire-alsa would change the machine's default ALSA device. Unpack it anywhere instead
(apt-get download, then dpkg -x), and name the folder that holds libasound_module_pcm_pipewire.so in ALSA_PLUGIN_DIR.

The server and the recorder run in real time where that is allowed, as on a desktop: a late recorder loses samples.
"""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from support import needs
from support.pulse import Recorder, wait_for

MODULES = ("protocol-native", "metadata", "spa-node-factory", "client-node", "access", "adapter", "link-factory")
CONFIG = """
context.properties = { core.daemon = true core.name = pipewire-0 default.clock.rate = 16000 support.dbus = false }
context.spa-libs = { audio.convert.* = audioconvert/libspa-audioconvert support.* = support/libspa-support }
context.modules = [ MODULES ]
context.objects = [ { factory = adapter args = {
    factory.name = support.null-audio-sink node.name = sink media.class = Audio/Sink audio.position = [ MONO ]
} } ]
"""


def real_time(program):
    chrt = ["chrt", "--rr", "20"]
    is_allowed = subprocess.run([*chrt, "true"], stderr=subprocess.DEVNULL).returncode == 0
    return [*(chrt if is_allowed else []), needs.program(program)]


class PipeWire:
    rate_hz, n_channels = 16_000, 1

    def __enter__(self):
        self.folder = folder = Path(tempfile.mkdtemp(prefix="pipewire-"))
        modules = " ".join(f"{{ name = libpipewire-module-{name} }}" for name in MODULES)
        (folder / "pipewire.conf").write_text(CONFIG.replace("MODULES", modules))
        (folder / "alsa.conf").write_text("pcm.default { type pipewire playback_node sink }\n")
        self.env = {
            **dict.fromkeys(("XDG_RUNTIME_DIR", "XDG_STATE_HOME", "XDG_CONFIG_HOME"), str(folder)),
            **dict.fromkeys(("DBUS_SESSION_BUS_ADDRESS", "DBUS_SYSTEM_BUS_ADDRESS"), "disabled:"),
            "ALSA_CONFIG_PATH": str(folder / "alsa.conf"),
        }
        self._processes = [self._start(*real_time("pipewire"), "-c", folder / "pipewire.conf")]
        wait_for((folder / "pipewire-0").exists)
        self._processes.append(self._start("wireplumber", "-c", "policy.conf"))
        return self

    def __exit__(self, *exception):
        for process in self._processes:
            process.kill()
            process.wait()
        shutil.rmtree(self.folder)

    def _start(self, program, *arguments):
        command = [needs.program(program), *arguments]
        return subprocess.Popen(command, env=os.environ | self.env, stderr=subprocess.DEVNULL)

    def n_streams(self):
        listed = subprocess.run(["pw-cli", "ls", "Node"], env=os.environ | self.env, capture_output=True, text=True)
        return listed.stdout.count("Stream/Output/Audio")

    def record(self, latency_ms=10):
        options = f"--target sink --rate 16000 --channels 1 --format s16 --latency {latency_ms}ms"
        return Recorder(self, [*real_time("pw-record"), *options.split(), "-P", "{stream.capture.sink=true}", "-"])
