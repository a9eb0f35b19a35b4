"""``seamvox say`` when it writes what it would speak: the words, or the phones as a message or a .pho file."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from seamvox.engine.batch import PhoneBatch
from seamvox.engine.prediction import predict
from seamvox.files import outfile, timings
from seamvox.phones.alphabets import ENGLISH
from seamvox.phones.parsing import parse_phones
from seamvox.phones.pho import format_pho
from seamvox.phones.printing import to_maps
from seamvox.synthesizer import Synthesizer
from seamvox.text.options import TextOptions
from seamvox.text.stream import TextStream


def write_phones(synthesizer: Synthesizer, request: dict[str, Any], path: str, as_pho: bool) -> None:
    voice = synthesizer.voice
    settings: dict[str, Any] = {
        name: request[name] for name in ("prosody", "rate", "pitch", "volume") if name in request
    }
    synthesizer.render("", **settings)  # checks them
    if "phones" not in request:
        batches = _pronounced(synthesizer, request)
    else:
        batches = [parse_phones(voice, request["phones"], request.get("alphabet", "ipa"))]
    phones = [phone for batch in batches for phone in to_maps(voice, predict(voice, batch))]
    if not phones:
        outfile.refuse_to_empty(path)
    if as_pho:
        english = ENGLISH.keys() <= set(voice.phones)
        content = format_pho(phones, english, settings.get("rate", 1.0), settings.get("pitch", 0.0))
    else:
        content = timings.format_json({"op": "speak", "id": 1, **settings, "phones": phones})
    with outfile.create(path) as file:
        file.write(content.encode(errors="replace"))


def print_words(synthesizer: Synthesizer, request: dict[str, Any]) -> None:
    """Print a sentence on each line, as soon as it is complete."""
    words: list[str] = []
    with outfile.create("-") as file:
        for stream in _as_it_is_fed(synthesizer, request):
            for clause in iter(stream.next_words, None):
                words.append(clause)
                if clause.endswith((".", "?", "!")):
                    file.write(f"{' '.join(words)}\n".encode(errors="replace"))
                    words.clear()
            file.flush()
        if words:
            file.write(f"{' '.join(words)}\n".encode(errors="replace"))


def _pronounced(synthesizer: Synthesizer, request: dict[str, Any]) -> list[PhoneBatch]:
    *_, stream = _as_it_is_fed(synthesizer, request)
    return list(iter(partial(stream.next_batch, request.get("rate", 1.0)), None))


def _as_it_is_fed(synthesizer: Synthesizer, request: dict[str, Any]) -> Iterator[TextStream]:
    """Yield the request's stream after each piece of its text, and after the end."""
    options = TextOptions(**{name: request[name] for name in TextOptions._fields if name in request})
    text = request["ssml" if "ssml" in request else "text"]
    stream = TextStream(synthesizer.voice, synthesizer.lexicon, options=options, is_ssml="ssml" in request)
    for piece in [text] if isinstance(text, str) else text:
        stream.feed(piece)
        yield stream
    stream.finish()
    yield stream
