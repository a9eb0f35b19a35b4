"""The WebAssembly module in Node.js, its types, and its example page in Chromium."""

import json
import shutil
import subprocess
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect, sync_playwright

from support import needs
from support.compare_speech import MOST_ERROR_DB, error_db
from support.library import Speaker, open_dictionary, open_voice

ROOT = Path(__file__).parents[3]
TEXT = "It is -3.5°C at 6:45 AM. Is Zorblaxian's door open?"
OPENING = """
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { Seamvox } from "./seamvox.mjs";
const [voice, dictionary] = ["voice.svx", "english.svd"].map((name) => readFileSync(name));
const seamvox = await Seamvox.open({ voice, dictionary });
const text = process.argv[2];
"""
# Keeps what the page gives to Web Audio.
SPY = """
window.played = [];
const start = AudioBufferSourceNode.prototype.start;
AudioBufferSourceNode.prototype.start = function (seconds) {
  played.push([Math.round(seconds * 48000), Array.from(this.buffer.getChannelData(0), (x) => x * 32768)]);
  start.call(this, seconds);
};
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    needs.program("wasm-ld")
    folder = tmp_path_factory.mktemp("site")
    subprocess.run([ROOT / "kernels/web/build", folder], check=True)
    shutil.copy(ROOT / "tests/fixtures/format-2.svx", folder / "voice.svx")
    shutil.copy(ROOT / "daemon/seamvox/text/english.svd", folder)
    return folder


def in_node(site, code, text=TEXT):
    (site / "test.mjs").write_text(OPENING + code)
    done = subprocess.run([needs.program("node"), "test.mjs", text], cwd=site, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


def native(site, rate_hz):
    voice, dictionary = open_voice(site / "voice.svx"), open_dictionary(site / "english.svd")
    speaker = Speaker(voice, sample_rate_hz=rate_hz)
    speaker.feed_words(dictionary, TEXT.encode())
    return np.frombuffer(speaker.finish(), np.int16).astype(int)


@pytest.mark.parametrize("rate_hz", [16_000, 44_100])
def test_it_gives_the_native_samples_within_rounding(site, rate_hz):
    found = in_node(site, f"process.stdout.write(Buffer.from(seamvox.render(text, {{sampleRate: {rate_hz}}}).buffer));")
    assert error_db(native(site, rate_hz), np.frombuffer(found, np.int16)) < MOST_ERROR_DB


def test_streams_side_by_side_give_the_samples_of_render(site):
    code = """
    const streams = [1, 333].map((blockSize) => seamvox.stream(text, { rate: 1.2, blockSize }));
    const heard = streams.map((stream) => [...stream.next().value]);
    const whole = [...seamvox.render(text, { rate: 1.2 })];
    streams.forEach((stream, i) => { for (const block of stream) heard[i].push(...block); });
    assert.deepEqual(heard, [whole, whole]);
    console.log(seamvox.render(text).length / whole.length, seamvox.render("").length);
    """
    assert list(map(float, in_node(site, code).split())) == [pytest.approx(1.2, abs=0.05), 0]


def test_word_marks_index_the_javascript_string(site):
    code = (
        "const marks = []; seamvox.render(text, { onMark: (m) => marks.push(m) }); console.log(JSON.stringify(marks));"
    )
    marks = json.loads(in_node(site, code, "Café 😀 naïve, 21°C now"))
    assert [mark["word"] for mark in marks if mark["kind"] == "word"] == ["Café", "naïve", "21°C", "now"]
    assert next(mark["phone"] for mark in marks if mark["kind"] == "phone") == "k"
    assert [mark["at"] for mark in marks] == sorted(mark["at"] for mark in marks)


def test_mistakes_are_named_and_do_no_harm(site):
    code = """
    const before = seamvox.render(text);
    await assert.rejects(Seamvox.open({ voice: voice.subarray(0, 999), dictionary }), /cannot load the voice/);
    await assert.rejects(Seamvox.open({ voice, dictionary: voice }), /cannot load the dictionary/);
    await assert.rejects(Seamvox.open({ voice: "voice.svx", dictionary }), /voice must be the file's bytes/);
    assert.throws(() => seamvox.render(text, { rate: 99 }), /rate must be a number from 0.25 to 6/);
    assert.throws(() => seamvox.render(text, { sampleRate: 0 }), /sampleRate must be/);
    assert.throws(() => seamvox.render(5), /text must be a string/);
    assert.throws(() => seamvox.render(text, { onMark() { throw new Error("mine"); } }), /mine/);
    assert.deepEqual(seamvox.render(text), before);
    assert.deepEqual(seamvox.render("one\\0two"), seamvox.render("one two"));
    console.log("done");
    """
    assert in_node(site, code) == b"done\n"


def test_the_types_take_a_right_program_and_refuse_a_wrong_one(site):
    (site / "typed.mts").write_text("""
    import { Seamvox } from "./seamvox.mjs";
    const seamvox = await Seamvox.open({ voice: new Uint8Array(), dictionary: new Uint8Array() });
    for (const block of seamvox.stream("", { onMark: (mark) => mark.kind === "word" && mark.word })) block.buffer;
    // @ts-expect-error
    seamvox.render("", { rate: "fast" });
    """)
    flags = "--noEmit --strict --target es2022 --lib es2022 --module node16".split()
    done = subprocess.run([needs.program("tsc"), *flags, "typed.mts"], cwd=site, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_the_page_speaks_without_gaps_from_a_plain_file_server(site):
    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=site))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    with server, sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=needs.program("chromium")).new_page()
        page.add_init_script(SPY)
        page.goto(f"http://127.0.0.1:{server.server_port}/")
        page.fill("#text", TEXT)
        page.click("#speak")
        expect(page.locator("#spoken mark")).not_to_be_empty(timeout=60_000)
        expect(page.locator("#status")).to_have_text("Ready.", timeout=60_000)
        starts, blocks = zip(*page.evaluate("played"), strict=True)
        server.shutdown()
    assert list(np.diff(starts)) == [len(block) for block in blocks[:-1]]
    assert error_db(native(site, 48_000), np.concatenate(blocks)) < MOST_ERROR_DB
