import asyncio
import json
import socket
import subprocess

import pytest
from wyoming.audio import AudioChunk
from wyoming.client import AsyncTcpClient
from wyoming.event import Event
from wyoming.info import Describe, Info
from wyoming.tts import Synthesize, SynthesizeChunk, SynthesizeStart, SynthesizeStop, SynthesizeVoice

from seamvox import Synthesizer
from seamvox.voices import BUNDLED
from support.listening import SEAMVOX

TEXT = "The lights are on, and it is 21°C. Anything else?"


@pytest.fixture(scope="module")
def port():
    command = [*SEAMVOX, "wyoming", "--uri", "tcp://127.0.0.1:0", "--sentence-pause", "900"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            yield int(server.stderr.readline().rpartition(":")[2])
        finally:
            server.terminate()
        assert server.stderr.read() == "" and server.wait() == 0


@pytest.fixture(scope="module")
def expected():
    return Synthesizer().render(text=TEXT, sentence_pause_ms=900).tobytes()


def run(coroutine):
    return asyncio.run(asyncio.wait_for(coroutine, 60))


async def read_until(client, last):
    events = [await client.read_event()]
    while events[-1].type != last:
        events.append(await client.read_event())
    return events


def audio(events):
    chunks = [AudioChunk.from_event(event) for event in events if AudioChunk.is_type(event.type)]
    assert {(chunk.rate, chunk.width, chunk.channels) for chunk in chunks} <= {(16_000, 2, 1)}
    return b"".join(chunk.audio for chunk in chunks)


async def ask(port, request, last="audio-stop"):
    async with AsyncTcpClient("127.0.0.1", port) as client:
        await client.write_event(Event("from-the-future"))
        await client.write_event(request.event())
        return await read_until(client, last)


def test_the_described_voice_speaks(port, expected):
    (program,) = Info.from_event(*run(ask(port, Describe(), "info"))).tts
    voice = program.voices[0]
    assert [offered.name for offered in program.voices] == [bundled.name for bundled in BUNDLED]
    assert program.installed and program.supports_synthesize_streaming and voice.languages == ["en-US"]
    events = run(ask(port, Synthesize(TEXT, SynthesizeVoice(name=voice.name))))
    assert events[0].type == "audio-start" and audio(events) == expected


def test_ssml_only_when_asked_for(port, expected):
    assert audio(run(ask(port, Synthesize(f"<speak>{TEXT}</speak>", text_format="ssml")))) == expected
    assert audio(run(ask(port, Synthesize(f'<prosody rate="2">{TEXT}</prosody>')))) == expected
    assert audio(run(ask(port, Synthesize(TEXT, text_format="markdown")))) == expected


@pytest.mark.parametrize("text", ["", "..."])
def test_text_with_nothing_to_say_gives_one_silent_chunk(port, text):
    events = run(ask(port, Synthesize(text)))
    assert [event.type for event in events] == ["audio-start", "audio-chunk", "audio-stop"] and not any(audio(events))


@pytest.mark.parametrize(
    "voice", [{"language": "en_GB"}, {"name": "en_US-amy-low"}, {"name": "amy"}, {"name": "HEART"}]
)
def test_any_english_voice_that_is_not_served_falls_back(port, expected, voice):
    assert audio(run(ask(port, Synthesize(TEXT, SynthesizeVoice(**voice))))) == expected


@pytest.mark.parametrize("text_format", [None, "ssml"])
def test_streamed_text_is_heard_before_it_ends(port, expected, text_format):
    async def stream(client):
        await client.write_event(SynthesizeStart(text_format=text_format).event())
        await client.write_event(SynthesizeChunk("<speak>" if text_format else "").event())
        await client.write_event(SynthesizeChunk(TEXT[:21]).event())
        early = await read_until(client, "audio-chunk")
        for event in (*map(SynthesizeChunk, TEXT[21:]), Synthesize(TEXT), SynthesizeStop()):
            await client.write_event(event.event())
        return early + await read_until(client, "synthesize-stopped")

    async def twice():
        async with AsyncTcpClient("127.0.0.1", port) as client:
            return await stream(client), await stream(client)

    for events in run(twice()):
        assert audio(events) == expected and events[-2].type == "audio-stop"


def test_clients_are_served_together_even_if_one_never_reads(port, expected):
    async def crowd():
        async with AsyncTcpClient("127.0.0.1", port) as stalled:
            await stalled.write_event(Synthesize(TEXT * 1000).event())
            return await asyncio.gather(*(ask(port, Synthesize(TEXT)) for _ in range(8)))

    assert {audio(events) for events in run(crowd())} == {expected}


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        ({"type": "synthesize", "data": {"text": "x" * 100_001}}, "limit of 100,000 characters"),
        ({"type": "synthesize", "data_length": 1 << 40}, "limit of 1,048,576 bytes"),
        ({"type": "audio-chunk", "payload_length": 1 << 40}, "limit of 1,048,576 bytes"),
        ({"type": "synthesize", "data": {"text": 5}}, "text must be a string"),
        ({"type": "synthesize", "data": {"text": "Hi", "voice": "x"}}, "voice must be an object"),
        ({"type": "synthesize", "data": {"text": "Hallo", "voice": {"language": "de"}}}, "no voice speaks 'de'"),
        ({"type": "synthesize-start", "data": {"voice": {"name": "de_DE-thorsten-low"}}}, "this server has en-US"),
        ({"type": "synthesize-chunk", "data": {"text": "Hi"}}, "needs a synthesize-start"),
        ({"type": "synthesize", "data": [1]}, "must be a line of JSON"),
        ([1, 2], "must be a line of JSON"),
    ],
)
def test_a_bad_request_gets_an_error_and_the_connection_closes(port, request_, message):
    with socket.create_connection(("127.0.0.1", port), timeout=30) as connection, connection.makefile("rb") as replies:
        connection.sendall(json.dumps(request_).encode() + b"\n")
        assert json.loads(replies.readline())["type"] == "error"
        assert message in json.loads(replies.read())["text"]


def test_a_port_in_use_is_one_line(port):
    result = subprocess.run([*SEAMVOX, "wyoming", "--uri", f"tcp://127.0.0.1:{port}"], capture_output=True, text=True)
    assert result.returncode == 1 and result.stderr.count("\n") == 1 and "cannot listen" in result.stderr
