"""HTML built from elements, so that a string is always text unless it came from here."""

import base64
import html
import io
from collections.abc import Iterable, Sequence

import numpy as np
import soundfile
from numpy.typing import NDArray

from seamvox.engine.constants import RATE_HZ

_VOID = ("img", "meta")


class Markup(str):
    """Text that is already HTML."""


def element(tag: str, /, *children: object, **attributes: object) -> Markup:
    """In an attribute's name, a trailing underscore is dropped and the others become hyphens."""
    opening = "".join(f' {name.rstrip("_").replace("_", "-")}="{_text(value)}"' for name, value in attributes.items())
    content = "".join(child if isinstance(child, Markup) else _text(child) for child in children)
    return Markup(f"<{tag}{opening}>" + ("" if tag in _VOID else f"{content}</{tag}>"))


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> Markup:
    head = element("tr", *(element("th", heading, scope="col") for heading in headings))
    body = (element("tr", *(element("td", cell) for cell in row)) for row in rows)
    return element("div", element("table", head, *body), class_="wide")


def player(samples: NDArray[np.int16] | NDArray[np.float32], label: str) -> Markup:
    file = io.BytesIO()
    soundfile.write(file, samples, RATE_HZ, format="WAV", subtype="PCM_16")
    return element("audio", controls="", aria_label=label, src=data_url("audio/wav", file.getvalue()))


def data_url(media_type: str, data: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(data).decode()}"


def _text(value: object) -> str:
    return html.escape(str(value).encode(errors="replace").decode())
