"""A symbol for each name of a model, and a letter for each index."""

import re
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

# The letter that economists give to a name with this ending. The other words go in a superscript.
_LETTERS = {
    "price": "P",
    "output": "Q",
    "income": "Y",
    "rent": "R",
    "productivity": "A",
    "tax_rate": r"\tau",
    "share": r"\theta",
    "coefficient": r"\alpha",
    "elasticity": r"\sigma",
}
_RESPONSES = {"supply", "demand", "income", "price", "yield"}  # their elasticity is ε
_SCRIPT = 0.7  # the width of a character in a superscript


class Math(NamedTuple):
    """LaTeX, and about how many characters wide it is when set."""

    tex: str
    width: float


def text(words: str) -> Math:
    """Words inside a formula, with nothing that either LaTeX or a browser would act on."""
    safe = " ".join(re.sub(r"[^\w.,:+/()-]|_", " ", words).split())
    return Math(rf"\text{{{safe}}}", len(safe))


class Notation:
    def __init__(self, symbols: Mapping[str, Mapping[str, Any]]) -> None:
        self._parts: dict[str, tuple[Math, Math | None]] = {}
        for name, symbol in symbols.items():
            parts = _parts(name, symbol["kind"] == "parameter")
            self._parts[name] = (text(name), None) if parts in self._parts.values() else parts

    def has_superscript(self, name: str) -> bool:
        return self._parts[name][1] is not None

    def symbol(self, name: str, subscripts: list[Math]) -> Math:
        head, above = self._parts[name]
        below = ",".join(part.tex for part in subscripts)
        tex = head.tex + (f"^{{{above.tex}}}" if above else "") + (f"_{{{below}}}" if below else "")
        scripts = max(above.width if above else 0, sum(part.width + 0.5 for part in subscripts))
        return Math(tex, head.width + _SCRIPT * scripts)


def _parts(name: str, is_parameter: bool) -> tuple[Math, Math | None]:
    """What stands on the line, and the superscript. A bar marks a value of the base year."""
    own = name.removeprefix("base_")
    ending = next((end for end in _LETTERS if f"_{own}".endswith(f"_{end}")), "")
    words = re.findall(r"[^\W_]+", own.removesuffix(ending)) or ([] if ending else ["x"])
    above = None
    if ending:
        letter = _LETTERS[ending]
        if ending == "elasticity" and _RESPONSES.intersection(words):
            letter = r"\varepsilon"
        head = Math(letter.lower() if is_parameter and own == name else letter, 1.3)
        above = text(" ".join(words)) if words else None
    else:
        joined = "".join(word[0].upper() + word[1:] for word in words)
        joined = joined.upper() if len(joined) == 3 and joined[1].lower() not in "aeiou" else joined
        if is_parameter and own == name:
            joined = words[0] + joined[len(words[0]) :]
        head = Math(rf"\mathit{{{joined}}}", len(joined)) if joined.isascii() else text(joined)
    if own != name:
        head = Math(rf"\overline{{{head.tex}}}", head.width)
    return head, above


def letter_for(word: str, taken: Collection[str]) -> str:
    """The word's first letter, with as many primes as make it new."""
    letter = next((c for c in word.lower() if c.isascii() and c.isalpha()), "")
    letter = letter or next((c for c in "ijklmn" if c not in taken), "i")
    while letter in taken:
        letter += "'"
    return letter
