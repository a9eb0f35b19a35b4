"""``seamvox say`` when it writes the phones and prosody that it would speak: as a message, or as a .pho file."""

from collections.abc import Iterable
from typing import Any

from seamvox.engine.batch import PhoneBatch
from seamvox.engine.prediction import predict
from seamvox.files import outfile, timings
from seamvox.phones.alphabets import ENGLISH
from seamvox.phones.parsing import parse_phones
from seamvox.phones.pho import format_pho
from seamvox.phones.printing import to_maps
from seamvox.synthesizer import Synthesizer


def write_phones(synthesizer: Synthesizer, request: dict[str, Any], path: str, as_pho: bool) -> None:
    voice = synthesizer.voice
    settings = {name: request[name] for name in ("prosody", "rate", "pitch", "volume") if name in request}
    synthesizer.render("", **settings)  # checks them
    if "text" in request:
        batches = _pronounced(synthesizer, request["text"])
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


def _pronounced(synthesizer: Synthesizer, text: str | Iterable[str]) -> list[PhoneBatch]:
    from seamvox.text import TextStream

    stream = TextStream(synthesizer.voice, synthesizer.lexicon)
    stream.feed(text if isinstance(text, str) else "".join(text))
    stream.finish()
    return list(iter(stream.next_batch, None))
