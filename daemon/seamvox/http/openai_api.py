"""OpenAI's speech API, and the lists that chat front ends ask a server of it for."""

import base64
import contextlib
import json
import secrets
from collections.abc import AsyncIterator, Collection
from typing import Any, NamedTuple

from aiohttp import web

from seamvox.adapters.voices import Voices
from seamvox.errors import SeamvoxError
from seamvox.http.requests import ApiError, read_fields, text_field
from seamvox.http.streaming import RATE_HZ, Streamer
from seamvox.speech import Speech
from seamvox.synthesizer import Synthesizer

MAX_INPUT_CHARS = 20_000
_SPEED_RANGE = (0.25, 4.0)
_MODELS = ("seamvox", "tts-1", "tts-1-hd", "gpt-4o-mini-tts")

# The names that stand for one of ours.
_GENDERS: dict[str, str | None] = {
    **dict.fromkeys(("", "alloy", "default")),
    **dict.fromkeys(("ash", "ballad", "cedar", "echo", "fable", "onyx", "verse"), "male"),
    **dict.fromkeys(("coral", "marin", "nova", "sage", "shimmer"), "female"),
}


class _Format(NamedTuple):
    """Speech from up to ``held_chars`` of text is sent whole, so that its header states its length."""

    encoding: str
    content_type: str
    held_chars: int = 0


_FORMATS = {
    "mp3": _Format("mp3", "audio/mpeg"),
    "opus": _Format("opus", "audio/ogg"),
    "flac": _Format("flac", "audio/flac", 4096),  # OpenAI's own limit; some readers refuse a FLAC of unknown length
    "wav": _Format("wav", "audio/wav", 500),
    "pcm": _Format("raw", "audio/pcm"),
}


class SpeechApi:
    def __init__(self, voices: Voices, streamer: Streamer) -> None:
        self._voices = voices
        self._streamer = streamer

    def routes(self) -> list[web.RouteDef]:
        return [
            web.post("/v1/audio/speech", self._speak),
            web.get("/v1/audio/voices", self._list_voices),
            web.get("/v1/audio/models", _list_audio_models),
            web.get("/v1/models", _list_models),
            web.get("/v1/models/{name}", _describe_model),
        ]

    async def _speak(self, request: web.Request) -> web.StreamResponse:
        fields = await read_fields(request)
        text = text_field(fields, "input", MAX_INPUT_CHARS)
        synthesizer = choose_voice(self._voices, fields)
        audio_format = _FORMATS[_choice(fields, "response_format", _FORMATS)]
        as_events = _choice(fields, "stream_format", ("audio", "sse")) == "sse"
        speech = Speech(
            synthesizer.voice,
            is_text=True,
            lexicon=synthesizer.lexicon,
            rate=_speed(fields),
            sample_rate=RATE_HZ,
            keeps_marks=False,
        )
        chunks = self._streamer.stream(speech, text, audio_format.encoding, hold=len(text) <= audio_format.held_chars)
        async with contextlib.aclosing(chunks):
            if as_events:
                return await send(request, _as_events(chunks), "text/event-stream")
            return await send(request, chunks, audio_format.content_type)

    async def _list_voices(self, _request: web.Request) -> web.Response:
        languages = self._voices.languages()
        voices = [{"id": name, "name": name, "language": language} for name, language in languages.items()]
        return web.json_response({"voices": voices})


def choose_voice(voices: Voices, fields: dict[str, Any]) -> Synthesizer:
    """One of ours by its name, in any case, or the one that stands in for one of OpenAI's. It is never a file."""
    given = fields.get("voice", "")
    name = given.get("id") if isinstance(given, dict) else given
    if isinstance(name, str):
        if own := voices.find(name):
            return own
        if (name := name.strip().casefold()) in _GENDERS:
            return voices.choose(gender=_GENDERS[name])
    message = f"there is no voice called {given!r:.60}; use {', '.join(voices.by_name)} or one of OpenAI's names"
    raise ApiError(message, "invalid_value", "voice")


async def add_request_id(_request: web.Request, response: web.StreamResponse) -> None:
    """OpenAI gives every answer an id, and clients such as LiveKit warn of one that has none."""
    response.headers["X-Request-Id"] = f"req_{secrets.token_hex(16)}"


async def send(request: web.Request, chunks: AsyncIterator[bytes], content_type: str) -> web.StreamResponse:
    """The status waits for the first chunk, so that a failure up to then is still an error that the client can read."""
    first = await anext(chunks)
    response = web.StreamResponse(headers={"Content-Type": content_type, "X-Accel-Buffering": "no"})
    with contextlib.suppress(ConnectionError):
        await response.prepare(request)
        await response.write(first)
        try:
            async for chunk in chunks:
                await response.write(chunk)
        except SeamvoxError as error:
            # Hanging up is the only way left to tell the client that the speech is not whole.
            request.app.logger.error("speech was cut short: %s", error)
            if request.transport:
                request.transport.abort()
    return response


async def _as_events(chunks: AsyncIterator[bytes]) -> AsyncIterator[bytes]:
    def event(**fields: Any) -> bytes:
        return f"data: {json.dumps(fields)}\n\n".encode()

    async for chunk in chunks:
        yield event(type="speech.audio.delta", audio=base64.b64encode(chunk).decode())
    yield event(type="speech.audio.done", usage={"input_tokens": 0, "output_tokens": 0, "total_tokens": 0})


def _choice(fields: dict[str, Any], name: str, choices: Collection[str]) -> str:
    """The first choice is the default."""
    value = fields.get(name, next(iter(choices)))
    if not isinstance(value, str) or value.lower() not in choices:
        raise ApiError(f"{name} {value!r:.40} is not supported; use {', '.join(choices)}", "invalid_value", name)
    return value.lower()


def _speed(fields: dict[str, Any]) -> float:
    speed = fields.get("speed", 1.0)
    low, high = _SPEED_RANGE
    with contextlib.suppress(TypeError, ValueError, OverflowError):
        if not isinstance(speed, bool) and low <= float(speed) <= high:  # some front ends send it as a string
            return float(speed)
    raise ApiError(f"speed is {speed!r:.40}; it must be a number from {low:g} to {high:g}", "invalid_value", "speed")


def _model(name: str) -> dict[str, Any]:
    return {"id": name, "object": "model", "created": 0, "owned_by": "seamvox"}


async def _list_models(_request: web.Request) -> web.Response:
    return web.json_response({"object": "list", "data": list(map(_model, _MODELS))})


async def _list_audio_models(_request: web.Request) -> web.Response:
    return web.json_response({"models": list(map(_model, _MODELS))})


async def _describe_model(request: web.Request) -> web.Response:
    return web.json_response(_model(request.match_info["name"]))
