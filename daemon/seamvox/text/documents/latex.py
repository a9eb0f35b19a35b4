"""LaTeX's everyday mathematics, put into words a token at a time. The library reads the numbers and their units."""

import re

from seamvox.text.english import is_common, letters
from seamvox.text.written.numerals import fraction
from seamvox.text.written.tables import table, word_set

_MAX_CHARS = 3000  # after this many, the closing sign is taken to be missing

_CLOSINGS = {"$": "$", "$$": "$$", "\\(": "\\)", "\\[": "\\]"}
_SIGNS = table(r"""
    + plus, -|− minus, = equals, <|\lt is less than, >|\gt is greater than, *|\times|\cdot|\ast|×|· times, / over,
    \div divided by, <=|\le|\leq|\leqslant is less than or equal to, >=|\ge|\geq|\geqslant is greater than or equal to,
    !=|\ne|\neq is not equal to, \approx|\simeq is approximately, \sim about, \equiv|\cong is congruent to,
    \propto is proportional to, \ll is much less than, \gg is much greater than, \pm plus or minus, \mp minus or plus,
    ! factorial, '|\prime prime, \infty infinity, \partial partial, \nabla del, \hbar h bar, \ell ell, \in in,
    \notin not in, \subset|\subseteq is a subset of, \cup union, \cap intersection, \setminus without,
    \emptyset|\varnothing the empty set, \forall for all, \exists there exists, \not|\neg|\lnot not, \land|\wedge and,
    \lor|\vee or, \to|\rightarrow|\longrightarrow|\mapsto to, \leftarrow from, \mid given, \circ composed with,
    \Rightarrow|\implies|\Longrightarrow implies, \Leftrightarrow|\iff if and only if, \therefore therefore,
    \because because, \angle angle, \triangle triangle, \perp is perpendicular to, \parallel is parallel to,
    \ldots|\cdots|\dots|\vdots|\ddots|... and so on, \sum the sum, \prod the product, \int|\oint the integral,
    \lim the limit, \sin sine, \cos cosine, \tan tangent, \cot cotangent, \sec secant, \csc cosecant, \arcsin arc sine,
    \arccos arc cosine, \arctan arc tangent, \log log, \ln natural log of, \exp exponential of, \det determinant of,
    \min minimum of, \max maximum of, \gcd greatest common divisor of, \mod|\bmod|\pmod mod, \lfloor floor of,
    \lceil ceiling of, \vec vector, \degree degrees, \varepsilon epsilon, \varphi phi, \vartheta theta, \mu mew,
    \chi kai, \xi zye, \psi sigh
""")
_GREEK = word_set("""
    alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi omega
""")
_WITH_LIMITS = word_set(r"\sum \prod \int \oint")
_FUNCTIONS = word_set("sin cos tan log ln")
_UNITS = word_set("mm cm km kg mg ml mL ft lb lbs oz mph Hz")

# What is said after each of a command's arguments.
_ARGUMENTS = {
    **dict.fromkeys(("frac", "dfrac", "tfrac", "cfrac"), ("over", "")),
    **dict.fromkeys(("binom", "dbinom"), ("choose", "")),
    **dict.fromkeys(("bar", "overline"), ("bar",)),
    **dict.fromkeys(("hat", "widehat"), ("hat",)),
    "tilde": ("tilde",),
    "dot": ("dot",),
    "sqrt": ("",),
    "vec": ("",),
}
_TEXTS = word_set("text textbf textit textrm texttt emph mbox mathrm operatorname underline section subsection")
_UNSAID_ARGUMENT = word_set("begin end label tag cite ref eqref color textcolor hspace vspace phantom")
_UNSAID = word_set("""
    boxed mathbf mathbb mathcal mathit mathsf boldsymbol bm left right big Big bigg Bigg bigl bigr displaystyle limits
    quad qquad rfloor rceil langle rangle lvert rvert underbrace overbrace cancel hline nonumber item
""")

_TOKEN = re.compile(
    r"\d+(?:(?:,|\{,\}|,\\!|\\,)\d{3}(?!\d))*(?:\.\d+)?|[A-Za-z]+|\\[A-Za-z]+\*?|\\.|[<>!]=|\.\.\.|.", re.S
)
_SMALL_FRACTION = re.compile(r"\\[dtc]?frac(?:\{(\d\d?)\}\{(\d\d?)\}|(\d)(\d))")
_RAISED = re.compile(
    r"\^(\{)?(?:([23T*])|(\\circ|o)|\\prime|(?:\\text\{)?(st|nd|rd|th)(?:\}(?=\}))?)(?(1)\}|(?![\d.]\d))"
)
_ROOT = re.compile(r"\\sqrt(?:\[(\w{1,3})\])?")
_TEXT = re.compile(r"[^{}\\$]+")


def starts_with_command(word: str, may_be_path: bool) -> bool:
    """Whether the word starts with a command that is known, as a model may write one with no sign around it."""
    command = re.match(r"\\([A-Za-z]{2,})(\{)?", word)
    if not command or (may_be_path and not command[2]):
        return False
    name = command[1]
    takes_argument = name in _ARGUMENTS or name in _TEXTS | _UNSAID_ARGUMENT | _UNSAID
    return "\\" + name in _SIGNS or name.lower() in _GREEK or (takes_argument and (bool(command[2]) or name == "item"))


class Formula:
    """With no ``opening``, it is one command with its arguments, or all from a ``\\begin`` to its ``\\end``."""

    def __init__(self, opening: str) -> None:
        self.has_ended = False
        self._closing = _CLOSINGS.get(opening, "")
        self._n_chars = self._n_environments = 0
        self._last = ""  # token that was not a blank
        self._has_line_end = self._is_in_bars = self._is_in_call = False
        self._operator = ""  # such as \sum, while its limits may follow
        self._arguments: tuple[str, ...] = ()  # that the last command still waits for
        self._groups: list[tuple[tuple[str, ...], bool]] = []  # each one's arguments, and whether it holds text

    def read(self, word: str) -> tuple[int, str]:
        """Take a blank, or the text up to the next one. Return how much of it has been read, and the words for that."""
        if word.isspace():
            self.has_ended = word in "\v\f" or (word == "\n" and self._has_line_end) or self._n_chars > _MAX_CHARS
            self._has_line_end |= word == "\n"
            return 1, "\f" if self.has_ended else " "
        if self._closing and word.startswith(self._closing):
            self.has_ended = True
            return len(self._closing), " " * word[len(self._closing) :][:1].isalnum()
        is_text = bool(self._groups) and self._groups[-1][1]
        token, words = (text[0], text[0]) if is_text and (text := _TEXT.match(word)) else self._read_token(word)
        self._last, self._has_line_end = token, False
        self._n_chars += len(token)
        self.has_ended = not (self._closing or self._groups or self._arguments or self._n_environments)
        return len(token), words + " " * (self.has_ended and word[len(token) :][:1].isalnum())

    def _read_token(self, word: str) -> tuple[str, str]:
        token = _TOKEN.match(word)[0]  # type: ignore[index]
        arguments, self._arguments = self._arguments, ()
        if token == "{":
            self._groups.append((arguments, self._last[1:].rstrip("*") in _TEXTS))
            return token, " " * self._groups[-1][1]
        if token == "}":
            arguments, words = self._groups.pop()[0] if self._groups else (), ""
        elif token in ("^", "_"):
            token, words = self._read_script(word)
        elif token[0] == "\\" and token[1:2].isalpha():
            token, words = self._read_command(token, word)
        else:
            token = token[0] if arguments[1:] and token.isalnum() else token  # as in \frac ab
            words = self._say_plain(token, word)
        if not self._groups and token not in _WITH_LIMITS and token[0] not in "^_}" and not arguments:
            self._operator = token if token in ("\\lim", "\\log") else ""
        if arguments and not self._arguments:
            self._arguments = arguments[1:]
            words += f" {arguments[0]}" * bool(arguments[0])
        return token, words

    def _read_script(self, word: str) -> tuple[str, str]:
        self._arguments = ("",)
        if self._operator in _WITH_LIMITS:
            self._arguments = ("",) if word[0] == "_" else ("of",)
            return word[0], " from" if word[0] == "_" else " to"
        if word[0] == "_":
            self._arguments = ("of",) if self._operator else ("",)
            return "_", {"\\lim": " as", "\\log": " base"}.get(self._operator, " sub")
        if not (raised := _RAISED.match(word)):
            return "^", " to the power of"
        self._arguments = ()
        names = {"2": " squared", "3": " cubed", "T": " transpose", "*": " star"}
        return raised[0], names.get(raised[2]) or ("°" if raised[3] else raised[4] or " prime")

    def _read_command(self, token: str, word: str) -> tuple[str, str]:
        name = token[1:].rstrip("*")
        if small := _SMALL_FRACTION.match(word):
            above, below = map(int, filter(None, small.groups()))
            if 0 < above < below <= 10:
                return small[0], f" {above}/{below}" if self._last.isdigit() else f" {fraction(above, below)}"
        if name in _UNSAID_ARGUMENT:
            self._n_environments = max(self._n_environments + (name == "begin") - (name == "end"), 0)
            return re.match(r"[^{]*(?:\{[^}]*\}(?:\{[lcr|]+\})?)?", word)[0], " "  # type: ignore[index]
        self._arguments = _ARGUMENTS.get(name, ("",) if word.startswith("{", len(token)) else ())
        if root := _ROOT.match(word):
            degree = {None: "square", "2": "square", "3": "cube"}.get(root[1], f"{root[1]}th")
            return root[0], f" {'times ' * self._last.isdigit()}the {degree} root of"
        if token in _WITH_LIMITS:
            self._operator = token
        if token in ("\\to", "\\rightarrow") and self._operator == "\\lim":
            return token, " approaches"
        if name in _ARGUMENTS or name in _TEXTS or name in _UNSAID:
            return token, " vector" if name == "vec" else ", " * name.endswith("quad")
        return token, " " + _SIGNS.get(token, name.lower())

    def _say_plain(self, token: str, word: str) -> str:
        follows_number = self._last[:1].isdigit()
        if token[0].isdigit():
            return " " * (self._last not in ("\\$", ".")) + re.sub(r"[^\d.]+", ",", token)
        if token.isalpha() and token.isascii():
            if token in _FUNCTIONS:
                return " " + _SIGNS["\\" + token]
            is_word = len(token) > 2 and not token.isupper() and (len(token) > 4 or is_common(token))
            return " " + (token if is_word or (follows_number and token in _UNITS) else letters(token))
        if token == "(":
            self._is_in_call = self._last in ("f", "g", "h", "P")
            return " of " if self._is_in_call else " times (" if follows_number or self._last == ")" else " ("
        if token == ")" and self._is_in_call:
            self._is_in_call = False
            return " "
        if follows_number and (token == ":" or word.startswith((".\\overline", ".\\bar"))):
            return " to" if token == ":" else " point"
        if token == "|":
            self._is_in_bars = not self._is_in_bars
            return " the absolute value of" if self._is_in_bars and not self._last.isalnum() else ", "
        if token in _SIGNS:
            return " " + _SIGNS[token]
        return {"\\%": "%", "\\$": " $", "\\\\": ", ", ",": ", "}.get(token, " " if token[0] in "\\&~$" else token)
