"""HTML's tags, and those that are written like them: which they are, and what each leaves in the prose.

The standard library's parser takes any word after < for a tag, and holds all the text that follows an unclosed one.
"""

from seamvox.text.written.rules import SENTENCE_END, Match, Pattern
from seamvox.text.written.tables import word_set

# It matches the start of a tag too, and then has no end.
TAG = Pattern(
    r"""<(?P<closes>/?)(?:(?P<name>[A-Za-z][\w:-]{0,40})(?P<attributes>\.[\w.]+|"""
    r"""(?:\s++[\w:@-]++(?:\s*+=\s*+(?:"[^"<]*+"?|'[^'<]*+'?|[^\s"'<>]*+))?){0,40}+)\s*+/?"""
    r"""|(?P<time>\d\d?(?::[\d:.]*+)?))?(?P<end>>)?"""
)
POWER = Pattern(r"<sup>([-−]?\d{1,3})</sup>")
RAISED = str.maketrans("-−0123456789", "⁻⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
CALCULATION = Pattern(r"<<[-+*/().,\d]+=[-.,\d]+>>")
MODEL_TOKEN = Pattern(r"<\|[\w▁]{1,40}\|>")

# Their content is not said either.
SILENT = word_set("script style svg template rt annotation think thinking thought reasoning tool_call tool_use")

_PARAGRAPHS = word_set("p h1 h2 h3 h4 h5 h6 hr title blockquote pre table ul ol dl article section")
_LINES = word_set("""
    html head body br div li tr dt dd caption figure figcaption header footer nav main aside details summary center
    form option legend address speak answer response
""")
_CELLS = word_set("td th")
_WITHIN_WORDS = word_set("""
    a b i u s em strong span sub sup code kbd tt var samp small big mark font abbr cite q del ins strike wbr ruby nobr
    c v emphasis prosody say-as phoneme
""")
_OTHERS = word_set("img thead tbody tfoot meta link input button label select textarea picture iframe noscript break")
# With nothing else to show that the text is HTML, these more likely stand for something to fill in.
_PLACEHOLDERS = word_set("title section table address option form link input label select var code mark c v header")
_KNOWN = SILENT | _PARAGRAPHS | _LINES | _CELLS | _WITHIN_WORDS | _OTHERS


def is_markup(tag: Match, follows_tags: bool, follows_blank: bool) -> bool:
    """In "List<String>", "<your name>" and "a<b and c>d" there is no tag."""
    if not tag["name"]:
        return ":" in (tag["time"] or "")  # within a subtitle
    name, attributes = tag["name"].lower(), tag["attributes"]
    if tag["closes"] or "=" in attributes or tag[0].endswith("/>"):
        return True
    if attributes:
        return name in ("v", "c", "lang") or (follows_tags and name in _KNOWN)
    return name in _KNOWN and (follows_tags or name not in _PLACEHOLDERS or not follows_blank)


def prose_for(name: str, closes: bool) -> str:
    if name in _PARAGRAPHS:
        return "\f"
    if name in _CELLS:
        return ", " if closes else " "
    return SENTENCE_END if name in _LINES else "" if name in _WITHIN_WORDS else " "
