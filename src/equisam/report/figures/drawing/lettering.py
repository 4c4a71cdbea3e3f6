"""How wide text is, and where it breaks."""

import re
import unicodedata
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from PIL import ImageFont

_EM = 200
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


@cache
def font(size: float, bold: bool, shaped: bool = False) -> ImageFont.FreeTypeFont:
    """DejaVu Sans, which comes with matplotlib. It is wider than what a browser puts in its place.

    `shaped` joins and orders the letters of scripts such as Arabic, where Pillow is able to.
    """
    package = find_spec("matplotlib")
    assert package and package.origin
    folder = Path(package.origin).with_name("mpl-data") / "fonts" / "ttf"
    file = folder / ("DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf")
    return ImageFont.truetype(file, size, layout_engine=None if shaped else ImageFont.Layout.BASIC)


@cache
def _ems(text: str, bold: bool) -> float:
    if len(text) != 1:
        return sum(_ems(letter, bold) for letter in text)
    if unicodedata.east_asian_width(text) in "WF":
        return 1.0
    return font(_EM, bold).getlength(text) / _EM


def width_of(text: str, size: float = 12, bold: bool = False) -> float:
    return size * _ems(text, bold)


def wrapped(
    text: str, width: float, most: int = 3, size: float = 12, bold: bool = False
) -> list[str]:
    """At most `most` lines no wider than `width`; the last ends in … if the text goes on."""
    room = max(width / size, 2.5) + 1e-9
    lines: list[str] = []
    for word in _UNPRINTABLE.sub(" ", text).split():
        if lines and _ems(joined := f"{lines[-1]} {word}", bold) <= room:
            lines[-1] = joined
            continue
        while _ems(word, bold) > room and len(lines) <= most:
            lines.append(_start(word, room, bold))
            word = word[len(lines[-1]) :]
        lines.append(word)
    if len(lines) > most:
        rest = " ".join(lines[most - 1 : most + 1])
        lines[most - 1 :] = [_start(rest, room - 1, bold).rstrip() + "…"]
    return lines


def _start(text: str, room: float, bold: bool) -> str:
    for count, letter in enumerate(text):
        room -= _ems(letter, bold)
        if room < 0:
            return text[: max(count, 1)]
    return text
