"""Sums of money, with the currency's sign or code before or after the amount."""

from seamvox.text.english import letters
from seamvox.text.written import grammar, units
from seamvox.text.written.numerals import NUMBER, amount, cardinal, is_one, split_decimal, whole
from seamvox.text.written.rules import GAP, Match, Pattern, Place, Reading, Rules, gap
from seamvox.text.written.tables import table

rules = Rules()

# A slash gives an irregular plural, and a colon the hundredth part.
_CURRENCIES = table(f"""
    $ dollar:cent, £|GBP pound:penny/pence, €|EUR euro:cent, ¥|JPY|円 yen/yen, ₹|INR|Rs|Rs. rupee:paisa/paise,
    ₩|KRW won/won, ₽|RUB ruble, ₺|TRY lira/lira, ₪|ILS shekel, ₱|PHP peso, ₫|VND dong/dong, ₴|UAH hryvnia,
    ฿|THB baht/baht, ₦|NGN naira/naira, ₿|BTC bitcoin/bitcoin, ¢|ct cent, p penny/pence,
    US$|USD {letters("US")} dollar:cent,
    C$|CA$|CAD Canadian dollar:cent, A$|AU$|AUD Australian dollar:cent, NZ$|NZD New Zealand dollar:cent,
    HK$|HKD Hong Kong dollar:cent, S$|SGD Singapore dollar:cent, R$|BRL real/reais, MX$|MXN Mexican peso,
    CHF Swiss franc, CNY|RMB|元 yuan/yuan, SEK Swedish krona/Swedish kronor, NOK Norwegian krone/Norwegian kroner,
    DKK Danish krone/Danish kroner, kr krone/kroner, PLN|zł zloty/zloty, ZAR rand/rand, AED dirham
""")
_MAGNITUDES = table("""
    k|K|thousand thousand, m|M|mn|MM|mm|mil|million|Million million, b|B|bn|billion|Billion billion,
    T|tn|trillion|Trillion trillion, lakh lakh, crore crore
""")
_SIGNS = "$£€¥₹₩₽₺₪₱₫₴฿₦₿"
_AMOUNT = rf"(?:\d+,\d\d(?![\d,])|{NUMBER})"
_MAGNITUDE = r"(?:[kKmMbBT]| ?(?:MM|mm|mn|mil|bn|tn|thousand|[Mm]illion|[Bb]illion|[Tt]rillion|lakh|crore))(?![^\W_])"
_CODE_AFTER = Pattern(r" ?([A-Z]{3})\b")


@rules.add(
    rf"(?P<minus>[-–+]?)(?P<currency>(?:[A-Z]{{1,2}})?[{_SIGNS}]|[A-Z]{{3}}|Rs\.?)(?P<blank> ?)(?P<low>-?{_AMOUNT})"
    rf"(?P<low_size>{_MAGNITUDE})?"
    rf"(?:(?P<left> ?)[-–](?P<right> ?)[{_SIGNS}]?(?P<high>{_AMOUNT})(?P<size>{_MAGNITUDE})?(?![\d%]))?",
    needs="0123456789",
)
def _sign_first(match: Match, place: Place) -> Reading | None:
    currency, end = _CURRENCIES.get(match["currency"]), match.end()
    if currency is None or (match["minus"] and not grammar.may_be_signed(place)):
        return None
    if match["currency"] in ("PHP", "TRY", "RUB", "CAD") and len(match["low"]) < 4 and place.previous != "":
        return None
    if (code := _CODE_AFTER.match(place.text, end)) and code[1] in _CURRENCIES:
        currency, end = _CURRENCIES[code[1]], code.end()
    low = match["minus"] + match["low"].removeprefix("-" if match["minus"] else "")
    if match["high"] is None:
        return _sum(low, match["low_size"], currency, place, end)
    link = "and" if place.previous.lower() == "between" else "to"
    if match["low_size"]:
        start = f"{amount(low)} {_MAGNITUDES[match['low_size'].strip()]}"
    else:
        start = _sum(low, None, currency, place, end).spoken if "." in low and not match["size"] else amount(low)
    rest = _sum(match["high"], match["size"], currency, place, end)
    return Reading(rest.n_chars, f"{start}{gap(match['left'])}{link}{gap(match['right'])}{rest.spoken}")


@rules.add(
    rf"(?P<amount>-?{_AMOUNT})(?P<size>{_MAGNITUDE})?(?P<blank> ?)"
    rf"(?P<currency>[{_SIGNS}¢円元](?!\d)|(?:[A-Z]{{3}}|kr|zł|ct|p)(?![^\W_]|\.[mM]))",
    needs=_SIGNS + "¢円元ABCDEGHIJKMNPRSTUZkłcp",
)
def _sign_last(match: Match, place: Place) -> Reading | None:
    written, currency = match["amount"], _CURRENCIES.get(match["currency"])
    if currency is None or (written[0] in "-." and not grammar.may_be_signed(place)):
        return None
    is_rate = place.text.startswith("/", match.end())
    if match["currency"] == "p" and not is_rate and (match["blank"] or len(written) > 2):
        return None
    if match["currency"] == "ct" and not is_rate:
        return None
    return _sum(written, match["size"], currency, place, match.end())


def _sum(written: str, size: str | None, currency: str, place: Place, end: int) -> Reading:
    major, _, minor = currency.partition(":")
    end, per = units.per(place.text, end)
    is_attribute = not per and grammar.describes_noun(place, end)
    if place.word_after(end) in (_form(major, True), _form(major, False)):  # as in "$5 million dollars"
        size_said = f" {_MAGNITUDES[size.strip()]}" if size else ""
        return Reading(end, amount(written) + size_said + per)
    if size:
        said = f"{amount(written)}{GAP if size[0] == ' ' else ' '}{_MAGNITUDES[size.strip()]}"
        return Reading(end, f"{said} {_form(major, is_attribute)}{per}")
    sign = {"-": "minus ", "–": "minus ", "+": "plus "}.get(written[0], "")
    large, small = split_decimal(written.lstrip("-–+"))
    if small == "00":
        small = ""
    if small and not (minor and len(small) == 2):
        return Reading(end, f"{amount(written)} {_form(major, is_attribute)}{per}")
    parts = []
    if large.strip("0") or not small:
        parts.append(f"{whole(large.lstrip('0') or '0')} {_form(major, is_attribute or is_one(large))}")
    if small:
        parts.append(f"{cardinal(int(small))} {_form(minor, is_attribute or is_one(small))}")
    return Reading(end, sign + " ".join(parts) + per)


def _form(name: str, is_singular: bool) -> str:
    singular, _, plural = name.partition("/")
    return singular if is_singular else plural or singular + "s"
