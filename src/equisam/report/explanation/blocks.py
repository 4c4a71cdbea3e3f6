"""The pieces of an explanation in words, which the terminal and the page each draw their way."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

from equisam.report.digits import brief, typeset


class Text(NamedTuple):
    kind: str  # heading, paragraph, note or bullet
    text: str


class Grid(NamedTuple):
    """A table whose first `labels` columns are text. Each row may have small print beneath it."""

    head: list[str]
    rows: list[list[str]]
    labels: int = 1
    small_print: list[str] | None = None
    has_total: bool = False


Block = Text | Grid


def heading(text: str) -> Text:
    return Text("heading", text)


def paragraph(text: str) -> Text:
    return Text("paragraph", text)


def note(text: str) -> Text:
    return Text("note", text)


def amount(value: float, digits: int = 7) -> str:
    """A level; what the solver leaves of a zero is shown as one."""
    return brief(0.0 if abs(value) < 1e-9 else value, digits)


def signed(value: float, digits: int = 3) -> str:
    return "+" * (value >= 1e-9) + amount(value, digits)


def points(value: float) -> str:
    return typeset(value, 3, signed=True)


def percent(value: float) -> str:
    return points(value) + "%" * math.isfinite(value)


def share(value: float) -> str:
    """Never 0% or 100% unless it is."""
    if 1e-9 < value < 0.005 or 0.995 <= value < 1 - 1e-9:
        return "under 1%" if value < 0.5 else "over 99%"
    return f"{100 * value:.0f}%"


def by_status(shares: Mapping[str, float]) -> str:
    rarer = [status for status in ("fitted", "estimated") if shares.get(status, 0) > 0]
    parts = [f"{share(shares[s])} {s}" for s in ("assumed", *rarer, "derived", "published")]
    return f"{', '.join(parts[:-1])} and {parts[-1]}"


def with_unit(label: str, unit: str) -> str:
    return f"{label}, {unit}" if unit else label


def citation(figure: Mapping[str, Any]) -> str:
    """Where a source row stands, and where it says that its figure is from."""
    line = "" if pd.isna(figure["line"]) else f", line {figure['line']}"
    return f"{figure['table']}{line}" + (f": {figure['source']}" if figure["source"] else "")
