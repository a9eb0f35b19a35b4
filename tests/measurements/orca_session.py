"""Run Orca against the module on a private X server, session bus, Speech Dispatcher and PulseAudio.

It works a small window from the keyboard, and prints what each key made Orca send and what was then heard.
Needs the Debian packages orca, xvfb, xdotool and dbus-daemon. Run by hand.
"""

import contextlib
import json
import os
import re
import shlex
import signal
import subprocess
import time

import numpy as np

from support import needs
from support.dispatcher import Dispatcher
from support.pulse import Pulse, wait_for

WINDOW = """
import gi
gi.require_version("Gtk", "3.0")
from gi.repository import Gtk
window, box, view = Gtk.Window(title="Notes"), Gtk.VBox(), Gtk.TextView(accepts_tab=False)
view.get_buffer().set_text("Dr. Lee paid $5.50 on 3/4/2021 (e.g. at 10:30).\\nSee www.example.com & <b> 🙂\\n\\n"
    "OK, I am a NASA fan... It's 50% off!\\nThe end.")
view.get_buffer().place_cursor(view.get_buffer().get_start_iter())
for widget in (Gtk.Button(label="Save as…"), Gtk.CheckButton(label="Wi-Fi"), Gtk.Entry(), view):
    box.add(widget)
window.add(box)
window.show_all()
Gtk.main()
"""
SAY_ALL = "KP_Add"
KEYS = f"Tab space Tab a A question 7 space BackSpace Left Tab Down Down Down End Left ctrl+Home ctrl+Right {SAY_ALL}"
AUDIBLE = 100


@contextlib.contextmanager
def running(command, env, **options):
    process = subprocess.Popen([needs.program(command[0]), *command[1:]], env=env, start_new_session=True, **options)
    try:
        yield process
    finally:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def install(dispatcher):
    """Make Seamvox Orca's synthesizer, and return the file that gets a copy of all that the module is told."""
    dispatcher.seamvox("speechd", "install")
    launcher = dispatcher.home / ".local/libexec/speech-dispatcher-modules/sd_seamvox"
    commands = dispatcher.home / "commands"
    launcher.write_text(launcher.read_text().replace("exec ", f"tee {shlex.quote(str(commands))} | "))
    general = {"speechServerFactory": "orca.speechdispatcherfactory", "speechServerInfo": ["seamvox", "seamvox"]}
    general |= {"enableBraille": False, "enableSound": False, "capitalizationStyle": "icon"}
    settings = dispatcher.home / ".local/share/orca/user-settings.conf"
    settings.parent.mkdir(parents=True)
    profile = {"profile": ["Default", "default"], **general}
    settings.write_text(
        json.dumps({"general": general, "profiles": {"default": profile}, "pronunciations": {}, "keybindings": {}})
    )
    return commands


def report(name, recorder, commands, action):
    first_frame, n_before = recorder.n_frames, commands.stat().st_size
    action()
    time.sleep(1)
    while abs(recorder.samples(after_s=0.1)[-16_000:]).max() > AUDIBLE:
        pass
    loud = np.flatnonzero(abs(recorder.samples(0)[first_frame:, 0]) > AUDIBLE)
    told = commands.read_bytes()[n_before:].decode()
    messages = re.findall(r"^(?:SPEAK|CHAR|KEY|SOUND_ICON)\n(.*?)\n\.$", told, re.MULTILINE | re.DOTALL)
    texts = [re.sub("<[^>]*>", "", message) for message in messages]
    print(f"{name:<12}{np.ptp(loud) / 16_000 if len(loud) else 0:5.1f} s heard  {texts}", flush=True)
    return told


def main():
    with contextlib.ExitStack() as stack:
        pulse = stack.enter_context(Pulse())
        dispatcher = Dispatcher(pulse)
        commands = install(dispatcher)
        env = dispatcher.env | {"PATH": "/usr/bin:/bin", "GSETTINGS_BACKEND": "memory"}
        stack.enter_context(dispatcher)
        recorder = stack.enter_context(pulse.record())

        def start(*command, **options):
            return stack.enter_context(running(command, env, text=True, **options))

        def press(*arguments):
            subprocess.run([needs.program("xdotool"), *arguments], env=env, check=True)

        display = start("Xvfb", "-displayfd", "1", "-nolisten", "tcp", stdout=subprocess.PIPE)
        env["DISPLAY"] = f":{display.stdout.readline().strip()}"
        quiet = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
        bus = start("dbus-daemon", "--session", "--print-address", f"--address=unix:path={pulse.folder}/bus", **quiet)
        env["DBUS_SESSION_BUS_ADDRESS"] = bus.stdout.readline().strip()
        start("orca")
        told = report("start", recorder, commands, lambda: wait_for(lambda: b"SPEAK" in commands.read_bytes(), 60))
        start("/usr/bin/python3", "-c", WINDOW)
        told += report(
            "window",
            recorder,
            commands,
            lambda: press("search", "--sync", "--onlyvisible", "--name", "Notes", "windowfocus"),
        )
        for key in KEYS.split():
            told += report(key, recorder, commands, lambda key=key: press("key", key))
        print("settings:", *sorted(set(re.findall(r"^\w+=.*", told, re.MULTILINE))))
        print("the module's log:", repr((dispatcher.home / "seamvox.log").read_text()))


if __name__ == "__main__":
    main()
