"""Emoji and emoticons. A run names each of its first few pictures once, however often they are repeated."""

import unicodedata

from seamvox.text.written.numerals import cardinal
from seamvox.text.written.rules import Match, Pattern, Place, Rules
from seamvox.text.written.tables import table, with_letters

rules = Rules()

MAX_NAMED = 3  # in one run

_RANGES = "\u231a\u231b\u23e9-\u23fa\u2600-\u2775\u2b05-\u2b55\U0001f000-\U0001faff"
_EXTRAS = "\u200b\u200d\u20e3\U0001f3fb-\U0001f3ff"
_PICTURE = Pattern(f"[\U0001f1e6-\U0001f1ff]{{2}}|[{_RANGES}](?:[{_EXTRAS}]*\u200d[{_RANGES}])*[{_EXTRAS}]*")
_RUN_BEFORE = Pattern(f"(?<![{_RANGES}{_EXTRAS} ])[{_RANGES}{_EXTRAS} ]*+$")
# Where Unicode's own name is not what people call the picture.
_NAMES = table("""
    ❤ red heart, ♥|♡ heart, 👍 thumbs up, 👎 thumbs down, 👌 okay hand, 👋 waving hand, 👏 clapping hands,
    🙏 folded hands, 🙌 raising hands, 💪 flexed biceps, ✌ victory hand, 🤞 crossed fingers, 👉 pointing right,
    👈 pointing left, 👆|☝ pointing up, 👇 pointing down, ✅|✔|✓|☑ check mark, ❌|✗|✘|✖|❎ cross mark, ⚠ warning,
    ⭐|★|☆ star, ☀ sun, ⛅ sun behind cloud, ☔ umbrella with rain drops, ❄ snowflake, ⚡ high voltage,
    💡 light bulb, 💯 hundred points, 🚨 police car light, ❗|❕ exclamation mark, ❓|❔ question mark, ☎ telephone,
    😍 smiling face with heart eyes, ☺ smiling face, ☹ frowning face, 😃 grinning face with big eyes,
    😄 grinning face with smiling eyes, 😅 grinning face with sweat, 😆 grinning squinting face,
    😁 beaming face with smiling eyes, 😘 face blowing a kiss, 🥰 smiling face with hearts, 🥳 partying face,
    🥺 pleading face, 🤩 star struck, 🤯 exploding head, 😡 enraged face, 💩 pile of poo, 🔒 locked, 🔓 unlocked,
    🍕 pizza, 🏠 house, 🚗 car, 🎁 wrapped gift, 🔴 red circle, 🟢 green circle, 🟡 yellow circle, 🔵 blue circle,
    ➡ right arrow, ⬅ left arrow, ⬆ up arrow, ⬇ down arrow, 💤 sleep, 📈 chart increasing, 📉 chart decreasing,
    🔍|🔎 magnifying glass, ♻ recycling, 🤦 face palm, 🤷 shrug, ♯ sharp, ♭ flat, ♂ male, ♀ female, ➕ plus, ➖ minus,
    🎶 musical notes, 🚫 prohibited, 📱 mobile phone, 💻 laptop, 🌍|🌎|🌏 globe, 🎯 bullseye, ⏳ hourglass
""")
_SEQUENCES = table("🏳🌈 rainbow flag, 🏴☠ pirate flag, ❤🔥 heart on fire, 👨💻|👩💻|🧑💻 technologist")
_FLAGS = table("""
    US United States, GB United Kingdom, CA Canada, AU Australia, NZ New Zealand, IE Ireland, IN India, FR France,
    DE Germany, ES Spain, IT Italy, NL Netherlands, SE Sweden, NO Norway, PL Poland, UA Ukraine, BR Brazil, MX Mexico,
    JP Japan, CN China, KR South Korea, ZA South Africa, EU European Union
""")
_FACES = table(":)|:-)|=) smiley, :(|:-(|:'( sad face, ;)|;-) wink, :D|:-D grin, :P|:-P|:p tongue out, <3 heart")
_STYLE = Pattern("^(?:heavy |negative |squared |latin capital letter )+")
_PEOPLE = "👨👩👧👦🧑🧒"


@rules.add("(★{1,10})(☆{1,9})|[★⭐]\u200b?", "★⭐")
def _rating(match: Match, place: Place) -> str | None:
    if match[1]:
        return f"{cardinal(len(match[1]))} out of {cardinal(len(match[0]))} stars"
    if place.before.rstrip()[-1:].isdigit():
        return "star" if place.previous == "1" else "stars"
    return None


@rules.add(f"[{_RANGES}][{_RANGES}{_EXTRAS}]*", _RANGES)
def _run(match: Match, place: Place) -> str:
    if not place.names_emoji:
        return " "
    earlier = _RUN_BEFORE.search(place.before)
    if earlier and earlier.start() == 0 and len(earlier[0]) > 40:
        return " "  # the run began too far back to tell what it has named
    named = _names(earlier[0] if earlier else "")
    names = _names((earlier[0] if earlier else "") + match[0])[len(named) :]
    is_bullet = place.starts_item and place.word_after(match.end()).istitle()
    return f" {', '.join(names)}{',' if is_bullet else ''} " if names else " "


@rules.add(r"(?:[:;=]['-]?[()DPp]|<3)\)*(?![^\s.,!?])", ":;=<", r"[-'()DPp]|(?<=<)3")
def _face(match: Match, place: Place) -> str | None:
    name = _FACES.get(match[0]) or _FACES.get(match[0].rstrip(")") + ")")
    is_comparison = match[0] == "<3" and (len(place.previous) == 1 and place.previous != "I")
    if name is None or is_comparison or (place.is_attached and match[0][-1] != ")"):
        return None
    return name if place.names_emoji else ""


def _names(run: str) -> list[str]:
    return list(dict.fromkeys(filter(None, map(_name, _PICTURE.compiled.findall(run)))))[:MAX_NAMED]


def _name(picture: str) -> str:
    if "\U0001f1e6" <= picture[0] <= "\U0001f1ff":
        code = "".join(chr(ord(letter) - 0x1F1E6 + ord("A")) for letter in picture if letter >= "\U0001f1e6")[:2]
        return f"flag of {_FLAGS[code]}" if code in _FLAGS else "flag"
    parts = [sign for sign in picture if unicodedata.category(sign) == "So"]
    if len(parts) > 1 and all(part in _PEOPLE for part in parts):
        return "family"
    if "♩" <= picture[0] <= "♬":  # subtitles put these around a song
        return ""
    if name := _SEQUENCES.get("".join(parts)) or _NAMES.get(picture[0]):
        return with_letters(name)
    name = unicodedata.name(parts[0], "").lower() if parts else ""
    name = _STYLE.compiled.sub("", name)
    return name.removesuffix(" sign").removesuffix(" symbol").replace("-", " ")
