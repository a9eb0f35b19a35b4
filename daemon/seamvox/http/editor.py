"""The page at /, and its two requests: text to a plan of phones, and edited phones to sound."""

import contextlib
import json
import time
from pathlib import Path
from typing import Any

from aiohttp import web

from seamvox.adapters.voices import Voices
from seamvox.engine.batch import PhoneBatch
from seamvox.engine.prediction import predict
from seamvox.engine.voice import Voice
from seamvox.http.openai_api import choose_voice, send
from seamvox.http.requests import ApiError, read_fields, text_field
from seamvox.http.streaming import RATE_HZ, Streamer
from seamvox.http.turns import give_way
from seamvox.phones.parsing import check_phones
from seamvox.phones.printing import to_maps
from seamvox.speech import Speech
from seamvox.text import TextStream

_MAX_TEXT_CHARS = 1000
# For one request of sound. A text full of numbers has more, and the page asks for it in pieces.
_MAX_PHONES = 1200
_MAX_SPEECH_MS = 600_000

_FOLDER = Path(__file__).with_name("page")
_CONTENT_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


class Editor:
    def __init__(self, voices: Voices, streamer: Streamer) -> None:
        self._voices = voices
        self._streamer = streamer
        self._files = {path.name: path.read_bytes() for path in _FOLDER.iterdir() if path.suffix in _CONTENT_TYPES}

    def routes(self) -> list[web.RouteDef]:
        return [
            web.get("/", self._file),
            web.post("/page/plan", self._plan),
            web.post("/page/sound", self._sound),
            web.get("/page/{name}", self._file),
        ]

    async def _file(self, request: web.Request) -> web.Response:
        name = request.match_info.get("name", "index.html")
        if name not in self._files:
            raise web.HTTPNotFound
        content_type = f"{_CONTENT_TYPES[Path(name).suffix]}; charset=utf-8"
        return web.Response(body=self._files[name], headers={"Content-Type": content_type, "Cache-Control": "no-cache"})

    async def _plan(self, request: web.Request) -> web.Response:
        fields = await read_fields(request)
        synthesizer = choose_voice(self._voices, fields)
        text = TextStream(synthesizer.voice, synthesizer.lexicon)
        text.feed(text_field(fields, "text", _MAX_TEXT_CHARS))
        text.finish()
        phones: list[str] = []  # as JSON, since writing thousands at once would be one long turn
        while True:
            async with self._streamer.rendering.take(time.monotonic() + 1):
                if (batch := text.next_batch(max_refills=1)) is not None:
                    phones += map(json.dumps, _described(synthesizer.voice, batch))
                elif not text.has_more:
                    plan = f'{{"phones": [{", ".join(phones)}], "median_f0_hz": {synthesizer.voice.median_f0_hz}}}'
                    return web.json_response(text=plan)
            await give_way()

    async def _sound(self, request: web.Request) -> web.StreamResponse:
        fields = await read_fields(request)
        voice = choose_voice(self._voices, fields).voice
        phones = fields.get("phones")
        if not isinstance(phones, list) or len(phones) > _MAX_PHONES:
            raise ApiError(f"phones must be a list of up to {_MAX_PHONES:,}", "invalid_value", "phones")
        checked = check_phones(voice, phones)
        if checked.total_ms > _MAX_SPEECH_MS:
            raise ApiError(f"the phones last over {_MAX_SPEECH_MS // 1000} s", "invalid_value", "phones")
        speech = Speech(voice, sample_rate=RATE_HZ, keeps_marks=False)
        speech.feed_phones(checked)
        async with contextlib.aclosing(self._streamer.stream(speech, "", "raw")) as chunks:
            return await send(request, chunks, "audio/pcm")


def _described(voice: Voice, batch: PhoneBatch) -> list[dict[str, Any]]:
    """Each phone as the protocol's map, with its class and, if it starts a word, that word's place and mark."""
    predicted = predict(voice, batch)
    described = []
    for index, (spoken, phone) in enumerate(zip(to_maps(voice, predicted), predicted.phones["phone"], strict=True)):
        mark = {"mark": spoken.pop("mark")} if "mark" in spoken else {}
        word = predicted.words.get(index)
        place = {"start": word.start, "end": word.end} if word else None
        described.append({"spoken": spoken, "kind": voice.phone_classes[phone], "word": place, **mark})
    return described
