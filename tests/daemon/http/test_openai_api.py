import base64
import io
import json
import socket
import wave
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import openai
import pytest
import soundfile
import soxr
from hypothesis import given, settings
from hypothesis import strategies as st

from seamvox import Synthesizer
from seamvox.adapters.voices import Voices
from seamvox.http.openai_api import MAX_INPUT_CHARS, choose_voice
from seamvox.speech import Speech
from seamvox.voices import find_bundled
from support.listening import level_db, read_audio
from support.pulse import wait_for
from support.web import ask, connect

SPEECH = "/v1/audio/speech"
TEXT = "The kettle is on, and tea will be ready at 4."
LONGEST = (TEXT + " ") * (MAX_INPUT_CHARS // (len(TEXT) + 1))


@pytest.fixture(scope="module")
def client(server):
    with openai.OpenAI(base_url=f"{server.url}/v1", api_key="unused", max_retries=0) as opened:
        yield opened


@pytest.fixture(scope="module")
def expected(bundled):
    return in_process(bundled, TEXT)


def in_process(synthesizer, text, **settings):
    speech = Speech(synthesizer.voice, is_text=True, sample_rate=24_000, **settings)
    speech.feed_text(text)
    speech.finish()
    return np.frombuffer(speech.read(10**8), np.int16)


def speak(client, text=TEXT, **fields):
    return client.audio.speech.create(**{"model": "anything", "voice": "alloy", "input": text, **fields})


def health(server):
    return ask(server, "/health").json()


def test_pcm_is_the_engines_speech_at_24_khz(client, bundled):
    samples = np.frombuffer(speak(client, response_format="pcm", instructions="Be kind.").content, "<i2")
    reference = soxr.resample(bundled.render(text=TEXT).astype(float), 16_000, 24_000)
    assert abs(len(samples) - len(reference)) <= 1
    n = min(len(samples), len(reference))
    assert level_db(samples[:n] - reference[:n]) < level_db(reference) - 25


@pytest.mark.parametrize("response_format", ["wav", "flac"])
def test_lossless_formats_are_whole_files(client, expected, response_format):
    response = speak(client, response_format=response_format)
    assert response.response.headers["Content-Type"] == f"audio/{response_format}"
    samples, rate_hz = read_audio(response.content)
    assert rate_hz == 24_000 and np.array_equal(samples, expected)
    if response_format == "wav":
        with wave.open(io.BytesIO(response.content)) as file:
            assert file.getnframes() == len(expected)


@pytest.mark.parametrize(("fields", "subtype"), [({}, "MPEG_LAYER_III"), ({"response_format": "opus"}, "OPUS")])
def test_lossy_formats_hold_the_speech(client, expected, fields, subtype):
    content = speak(client, **fields).content
    assert soundfile.info(io.BytesIO(content)).subtype == subtype
    samples = read_audio(content)[0].astype(float)
    n_extra = len(samples) - len(expected)
    assert 0 <= n_extra < 2400
    assert np.correlate(samples, expected).max() > 0.9 * np.linalg.norm(samples) * np.linalg.norm(expected)


@pytest.mark.parametrize("speed", [0.25, 4])
def test_speed(client, bundled, speed):
    expected = in_process(bundled, TEXT, rate=speed)
    assert speak(client, response_format="pcm", speed=speed).content == expected.tobytes()


def test_long_text_gives_the_same_samples_as_in_process(client, bundled):
    text = " ".join(f"Number {n}, for ${n}.50, is the one after {n - 1}." for n in range(1, 25))
    samples, _ = read_audio(speak(client, text, response_format="wav").content)
    assert np.array_equal(samples, in_process(bundled, text))


@pytest.mark.parametrize("response_format", ["pcm", "wav", "flac", "mp3", "opus"])
def test_it_streams_and_stops_when_the_client_leaves(server, client, expected, response_format):
    before_s = health(server)["rendered_s"]
    fields = {"model": "tts-1", "voice": "nova", "input": LONGEST, "response_format": response_format, "speed": 0.25}
    with client.audio.speech.with_streaming_response.create(**fields) as response:
        chunks = response.iter_bytes(10_000)
        assert len(next(chunks)) == 10_000 and health(server)["streams"] == 1
    wait_for(lambda: health(server)["streams"] == 0)
    whole_s = 4 * len(expected) / 24_000 * LONGEST.count(TEXT)
    assert health(server)["rendered_s"] - before_s < whole_s / 4


def test_server_sent_events(client, expected):
    events = speak(client, response_format="pcm", stream_format="sse").text.split("\n\n")[:-1]
    *deltas, done = (json.loads(event.removeprefix("data: ")) for event in events)
    assert done["type"] == "speech.audio.done" and {delta["type"] for delta in deltas} == {"speech.audio.delta"}
    assert b"".join(base64.b64decode(delta["audio"]) for delta in deltas) == expected.tobytes()


def test_each_answer_has_an_id_of_its_own(client):
    with client.audio.speech.with_streaming_response.create(model="tts-1", voice="ash", input="Hi.") as response:
        spoken_id = response.request_id
    with pytest.raises(openai.BadRequestError) as raised:
        speak(client, "")
    assert spoken_id and raised.value.request_id not in (None, spoken_id)


def test_text_that_says_nothing_is_a_playable_silence(client):
    samples, _ = read_audio(speak(client, " \n").content)
    assert len(samples) and not samples.any()


def test_the_lists(server, client, bundled):
    assert "tts-1" in [model.id for model in client.models.list()] and client.models.retrieve("mine").id == "mine"
    assert "tts-1" in [model["id"] for model in ask(server, "/v1/audio/models").json()["models"]]
    voices = ask(server, "/v1/audio/voices").json()["voices"]
    assert voices[0]["id"] == bundled.voice.name
    for voice in voices:
        expected = in_process(Synthesizer(find_bundled(voice["id"]).path), "Hi.").tobytes()
        assert speak(client, "Hi.", voice={"id": voice["id"].upper()}, response_format="pcm").content == expected


def test_openais_names_find_a_man_or_a_woman_of_the_default_language():
    voices = Voices.__new__(Voices)
    described = {"ann": ("en-us", 200), "juan": ("es", 110), "bob": ("en-us", 110)}
    voices.by_name = {
        name: SimpleNamespace(voice=SimpleNamespace(name=name, language=language, median_f0_hz=hz))
        for name, (language, hz) in described.items()
    }
    chosen = [choose_voice(voices, {"voice": name}).voice.name for name in ("alloy", "Onyx", "shimmer", "juan")]
    assert chosen == ["ann", "bob", "ann", "juan"]


@pytest.mark.parametrize(
    ("param", "value", "message"),
    [
        ("response_format", "aac", "'aac' is not supported; use mp3, opus, flac, wav, pcm"),
        ("voice", "/etc/voice.svx", "no voice called"),
        ("speed", 4.1, "from 0.25 to 4"),
        ("speed", True, "from 0.25 to 4"),
        ("input", "", "is empty"),
        ("input", ["Hi"], "must be a string"),
        pytest.param("input", "a" * (MAX_INPUT_CHARS + 1), "the limit is 20,000", id="long"),
    ],
)
def test_a_mistake_is_an_openai_error(client, param, value, message):
    with pytest.raises(openai.BadRequestError, match=message) as raised:
        speak(client, **{param: value})
    assert (raised.value.param, raised.value.type) == (param, "invalid_request_error")


@pytest.mark.parametrize(
    ("path", "body", "status"),
    [
        (SPEECH, b"{'input': 'Hi'}", 400),
        (SPEECH, b'{"input": "caf\xe9"}', 400),
        (SPEECH, b"[]", 400),
        pytest.param(SPEECH, b"[" * 100_000, 400, id="deep"),
        pytest.param(SPEECH, iter([b" " * 100_000] * 3), 413, id="chunked"),
        (SPEECH, None, 405),
        ("/audio/speech", b"{}", 404),
    ],
)
def test_a_malformed_request_gets_the_same_shape(server, path, body, status):
    answer = ask(server, path, body)
    assert answer.status == status and answer.json()["error"].keys() == {"message", "type", "param", "code"}


VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=8), st.lists, max_leaves=2
)


@settings(max_examples=30)
@given(st.fixed_dictionaries({"input": st.text(max_size=8)}), st.sampled_from(["input", "voice", "speed"]), VALUES)
def test_any_value_is_spoken_or_refused(server, fields, name, value):
    assert ask(server, SPEECH, {**fields, "response_format": "pcm", name: value}).status in (200, 400)


def test_a_huge_body_is_refused_before_it_is_sent(server):
    with connect(server) as connection:
        connection.request("POST", SPEECH, headers={"Content-Length": str(10**10)})
        assert connection.getresponse().status == 413


def test_many_clients_get_whole_audio_beside_ones_that_stall(server, bundled):
    texts = [f"Client {n}." for n in range(100)]
    with connect(server) as deaf, connect(server) as slow, socket.create_connection(("127.0.0.1", server.port)) as mute:
        deaf.request("POST", SPEECH, json.dumps({"input": LONGEST, "response_format": "pcm"}))
        slow.request("POST", SPEECH, b'{"input"', {"Content-Length": "100"})
        mute.sendall(b"POST /v1/audio")
        with ThreadPoolExecutor(len(texts)) as pool:
            answers = list(pool.map(lambda text: ask(server, SPEECH, {"input": text, "response_format": "pcm"}), texts))
        assert health(server)["streams"] == 1
    assert [answer.body for answer in answers] == [in_process(bundled, text).tobytes() for text in texts]
    wait_for(lambda: health(server)["streams"] == 0)
