"""A Wyoming text-to-speech server, which is how Home Assistant speaks."""

import asyncio
import contextlib
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from importlib.metadata import version
from typing import Any, cast

from wyoming.audio import AudioChunk, AudioStart, AudioStop
from wyoming.error import Error
from wyoming.event import Event, async_read_event, async_write_event
from wyoming.info import Attribution, Info, TtsProgram, TtsVoice
from wyoming.ping import Ping, Pong
from wyoming.tts import SynthesizeStopped

from seamvox.adapters.voices import Voices
from seamvox.engine.constants import RATE_HZ
from seamvox.errors import RequestError, SeamvoxError
from seamvox.files.uncompressed import swap_bytes
from seamvox.speech import Speech
from seamvox.synthesizer import Synthesizer

MAX_CLIENTS = 64
MAX_EVENT_BYTES = 1 << 20  # each of its line, its data and its payload
MAX_TEXT_CHARS = 100_000
TIMEOUT_S = 300.0  # for a client that neither writes nor reads
_CHUNK_SAMPLES = 1024
_FORMAT = (RATE_HZ, 2, 1)  # rate, bytes a sample, channels
# The library sends a language as the voice's name, and other servers' names begin with theirs: de_DE-thorsten-low.
_LANGUAGE_AS_NAME = re.compile(r"([a-z]{2})|([a-z]{2,3}[-_][A-Za-z]{2})(?:-.*)?")


class Server:
    """Pass ``serve`` to asyncio.start_server, with ``limit=MAX_EVENT_BYTES``. ``settings`` are for Speech."""

    def __init__(self, voices: Voices, settings: Mapping[str, Any]) -> None:
        self._voices, self._settings = voices, settings
        self._info = _info(voices)
        self._n_clients = 0

    async def serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        connection = _Connection(self._voices, self._settings, self._info, writer)
        self._n_clients += 1
        try:
            if self._n_clients > MAX_CLIENTS:
                raise RequestError(f"the server already has {MAX_CLIENTS} clients", "limit")
            while (event := await _read_event(reader)) is not None:
                await connection.handle(event)
        except SeamvoxError as error:
            # Home Assistant may ignore the error, so the connection closes too.
            with contextlib.suppress(OSError):
                await connection.send(Error(str(error), error.code).event())
        except TimeoutError:
            writer.transport.abort()
        except (OSError, EOFError, asyncio.CancelledError):
            pass  # the client has gone, or the server is stopping
        finally:
            self._n_clients -= 1
            writer.close()


class _Connection:
    def __init__(self, voices: Voices, settings: Mapping[str, Any], info: Event, writer: asyncio.StreamWriter) -> None:
        self._voices, self._settings, self._info, self._writer = voices, settings, info, writer
        self._request: _Request | None = None  # while text is being streamed

    async def handle(self, event: Event) -> None:
        if event.type == "describe":
            await self.send(self._info)
        elif Ping.is_type(event.type):
            await self.send(Pong(event.data.get("text")).event())
        elif event.type == "synthesize" and self._request is None:  # within a stream it only repeats the chunks
            request = _Request(self._voices, self._settings, event.data)
            request.feed(event.data.get("text"))
            await self.send(AudioStart(*_FORMAT).event())
            await self._send_audio(request.finish())
            await self.send(AudioStop().event())
        elif event.type == "synthesize-start":
            if self._request is not None:
                raise RequestError("synthesize-start came before the last stream's synthesize-stop")
            self._request = _Request(self._voices, self._settings, event.data)
            await self.send(AudioStart(*_FORMAT).event())
        elif event.type in ("synthesize-chunk", "synthesize-stop"):
            await self._continue_stream(event)

    async def send(self, event: Event) -> None:
        async with asyncio.timeout(TIMEOUT_S):
            await async_write_event(event, self._writer)

    async def _continue_stream(self, event: Event) -> None:
        if self._request is None:
            raise RequestError(f"{event.type} needs a synthesize-start before it")
        if event.type == "synthesize-chunk":
            self._request.feed(event.data.get("text"))
            await self._send_audio(self._request.ready())
        else:
            await self._send_audio(self._request.finish())
            self._request = None
            await self.send(AudioStop().event())
            await self.send(SynthesizeStopped().event())

    async def _send_audio(self, blocks: Iterable[bytes]) -> None:
        for block in blocks:
            pcm = swap_bytes(block) if sys.byteorder == "big" else block
            await self.send(AudioChunk(*_FORMAT, pcm).event())
            await asyncio.sleep(0)  # writing yields to other clients only when this one's buffer is full


class _Request:
    """One utterance, spoken clause by clause as its text or SSML comes."""

    def __init__(self, voices: Voices, settings: Mapping[str, Any], data: dict[str, Any]) -> None:
        synthesizer = _choose(voices, data.get("voice") or {})
        self._speech = speech = Speech(
            synthesizer.voice, is_text=True, lexicon=synthesizer.lexicon, keeps_marks=False, **settings
        )
        # The protocol leaves other formats to the server, and they are best read as plain text.
        self._feed = speech.feed_ssml if str(data.get("text_format")).lower() == "ssml" else speech.feed_text
        self._n_chars = 0

    def feed(self, text: object) -> None:
        if not isinstance(text, str):
            raise RequestError("text must be a string")
        self._n_chars += len(text)
        if self._n_chars > MAX_TEXT_CHARS:
            raise RequestError(f"the text is longer than the limit of {MAX_TEXT_CHARS:,} characters", "limit")
        self._feed(text)

    def ready(self) -> Iterator[bytes]:
        while block := self._speech.read(_CHUNK_SAMPLES):
            yield block

    def finish(self) -> Iterator[bytes]:
        self._speech.finish()
        yield from self.ready()
        if not self._speech.position:
            yield bytes(2 * _CHUNK_SAMPLES)  # the protocol wants at least one chunk


def _choose(voices: Voices, wanted: object) -> Synthesizer:
    """An unknown name is no error, since Home Assistant remembers voices that are no longer served."""
    if not isinstance(wanted, dict):
        raise RequestError("voice must be an object with a name or a language")
    name, language = wanted.get("name"), wanted.get("language")
    if not language and isinstance(name, str) and (tag := _LANGUAGE_AS_NAME.fullmatch(name)):
        language = tag[1] or tag[2]
    if language and not voices.find(name) and not (isinstance(language, str) and voices.speaks(language)):
        offered = ", ".join(dict.fromkeys(voices.languages().values()))
        raise RequestError(f"no voice speaks {language!r:.40}; this server has {offered}", "language")
    return voices.choose(name, language)


class _BoundedReader:
    """The library reads as many bytes as an event announces; this refuses too many before reading any."""

    def __init__(self, reader: asyncio.StreamReader) -> None:
        self._reader = reader
        self.readline = reader.readline

    async def readexactly(self, n_bytes: int) -> bytes:
        if n_bytes > MAX_EVENT_BYTES:
            raise OverflowError
        return await self._reader.readexactly(n_bytes)


async def _read_event(reader: asyncio.StreamReader) -> Event | None:
    """Return None once the client has finished."""
    try:
        async with asyncio.timeout(TIMEOUT_S):
            event = await async_read_event(cast(asyncio.StreamReader, _BoundedReader(reader)))
    except OverflowError:
        raise RequestError(f"an event is longer than the limit of {MAX_EVENT_BYTES:,} bytes", "limit") from None
    except (AttributeError, KeyError, TypeError, RecursionError):
        event = None
    if event is None and reader.at_eof():
        return None
    if event is None or not isinstance(event.data or {}, dict):
        raise RequestError(f"an event must be a line of JSON with a type, of at most {MAX_EVENT_BYTES:,} bytes")
    return Event(event.type, event.data or {})


def _info(voices: Voices) -> Event:
    def about(name: str, description: str) -> dict[str, Any]:
        credit = Attribution(name="Seamvox", url="")
        return {"name": name, "description": description, "attribution": credit, "installed": True, "version": release}

    release = version("seamvox")
    offered = [TtsVoice(**about(name, name), languages=[tag]) for name, tag in voices.languages().items()]
    program = TtsProgram(
        **about("seamvox", "A real-time speech synthesizer"), voices=offered, supports_synthesize_streaming=True
    )
    return Info(tts=[program]).event()
