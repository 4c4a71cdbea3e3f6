"""Numbers as people write them: 1,234.5 and 1.234,5 and 1 234 and (12) and a dash for zero."""

import math
import re
from collections.abc import Callable, Iterable
from string import ascii_lowercase

from equisam.errors import InputError

Cell = str | float

MISSING = frozenset({"", ".", "..", "...", "…", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none"})
MISSING |= {"#null!", *(f".{letter}" for letter in ascii_lowercase)}  # SPSS and Stata

_PLAIN_CHARACTERS = str.maketrans(
    {
        **dict.fromkeys("−–—‐‑‒－▲△", "-"),  # triangles mark negatives in Japan
        **dict.fromkeys("\xa0\u2007\u2009\u202f\u066c", " "),
        **dict.fromkeys("’ʼ", "'"),
        **dict.fromkeys("$€£¥₹₱₦\u200b\u200e\u200f\u061c\ufeff"),
        "\u066b": ".",
        "．": ".",
    }
)


def _pattern(decimal: str, marks: str) -> re.Pattern[str]:
    # Thousands come in threes, or in twos and a last three as in India.
    grouped = rf"(?!0)\d{{1,3}}(?P<mark>[{marks}])(?:\d{{3}}(?P=mark))*\d{{3}}"
    indian = r"|(?!0)\d{1,2}(?:,\d\d)+,\d{3}" if "," in marks else ""
    return re.compile(
        rf"(?:(?:\d+|{grouped}{indian})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?"
    )


_UNSIGNED = {".": _pattern(".", ", '"), ",": _pattern(",", ". '")}
_SIMPLE = {".": re.compile(r"-?[0-9]{1,99}(?:\.[0-9]*)?"), ",": re.compile(r"-?[0-9]{1,99}")}
_TO_PYTHON = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}
_HAS_DIGIT_OR_DASH = re.compile(r"[\d\-−–—‐‑‒－]")


def parse_number(cell: Cell, decimal: str = ".") -> float | None:
    """The finite number in a cell, or None if it holds anything else."""
    if not isinstance(cell, str):
        return cell if math.isfinite(cell) else None
    if _SIMPLE[decimal].fullmatch(cell):  # nearly every cell of a large file
        return float(cell)
    if not _HAS_DIGIT_OR_DASH.search(cell):
        return None
    text = cell.translate(_PLAIN_CHARACTERS).strip().removeprefix("'")
    if text.startswith('="') and text.endswith('"'):  # how exports stop Excel from reformatting
        text = text[2:-1]
    if text in ("-", "--"):
        return 0.0
    sign = 1.0
    if text.startswith("(") and text.endswith(")"):
        sign, text = -1.0, text[1:-1]
    elif text.startswith(("-", "+")):
        sign, text = (-1.0 if text[0] == "-" else 1.0), text[1:]
    elif text.endswith("-"):
        sign, text = -1.0, text[:-1]
    text = text.strip()
    if not _UNSIGNED[decimal].fullmatch(text):
        return None
    value = sign * float(text.translate(_TO_PYTHON[decimal]))
    return value if math.isfinite(value) else None


def is_number(cell: Cell) -> bool:
    """Whether the cell is a number with either decimal mark."""
    return parse_number(cell) is not None or parse_number(cell, ",") is not None


def check_decimal(decimal: str | None, where: str) -> str | None:
    """The mark that the `decimal` option names."""
    marks = {None: None, ".": ".", ",": ",", "point": ".", "dot": ".", "comma": ","}
    if decimal not in marks:
        raise InputError(f'{where}: --decimal must be "." or ",", not "{decimal}".')
    return marks[decimal]


class AmbiguousDecimalError(InputError):
    """Every number with a mark in it could be read in two ways, like 1,234."""


def find_decimal(cells: Iterable[Cell], separator: str | None, place: Callable[[str], str]) -> str:
    """The decimal mark that the cells prove; `place` says where a given text is, for errors."""
    texts = [cell for cell in dict.fromkeys(cells) if isinstance(cell, str)]
    if (
        separator == ","
        and "," not in (joined := "".join(texts))
        and not _two_points(joined, texts)
    ):
        return "."
    proof: dict[str, str] = {}
    doubtful, whole = [], []
    for text in texts:
        point, comma = parse_number(text, "."), parse_number(text, ",")
        if point == comma:
            whole.append(abs(point or 0))
        elif point is None or comma is None:
            proof.setdefault("." if comma is None else ",", text)
        else:
            doubtful.append(text)
    if len(proof) == 2:
        raise InputError(
            f'{place(proof[","])}: "{proof[","].strip()}" has a decimal comma, but '
            f'"{proof["."].strip()}" ({place(proof["."])}) has a decimal point. Write all '
            "numbers one way; --decimal shows which cells differ."
        )
    if proof or not doubtful:
        return next(iter(proof), ".")
    # Where commas part the cells, a comma in a number marks thousands, if thousands are marked.
    if separator == "," and max(whole, default=0) < 1000:
        return "."
    if separator != ";" and not any(whole) and not any("," in text for text in doubtful):
        return "."
    text = doubtful[0]
    raise AmbiguousDecimalError(
        f'{place(text)}: "{text.strip()}" could be {parse_number(text, "."):g} or '
        f"{parse_number(text, ','):g}, and no other number settles it. Name the decimal mark "
        'with --decimal "." or --decimal "," (in a study, `decimal:`).'
    )


def _two_points(joined: str, texts: list[str]) -> bool:
    """Whether points mark thousands somewhere, as in 1.234.567."""
    return "." in joined and any(text.count(".") > 1 and is_number(text) for text in texts)


def not_a_number(cell: Cell, place: str, decimal: str) -> InputError:
    text = str(cell).strip()
    if text.startswith("="):
        cure = "It is a formula with no saved result: open the file in a spreadsheet and save it."
    elif text.startswith(("#", "Err:")):
        cure = "It is a spreadsheet error: mend the formula, or type the figure."
    elif text.endswith("%"):
        cure = "Leave out the percent sign and write it in the table's unit (12 or 0.12)."
    elif is_number(text):
        cure = f'The decimal mark is taken to be "{decimal}": mend the cell, or set --decimal.'
    else:
        cure = "Type the figure, or 0 if there is none."
    return InputError(f'{place}: "{text[:60]}" is not a number. {cure}')
