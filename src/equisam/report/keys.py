"""How a result is named, and how a report's names are matched to those that exist."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

import pandas as pd

from equisam.errors import InputError, suggest
from equisam.report.inputs import Study
from equisam.report.spec import Period

BASE = "base"


class Absent(InputError):
    """A report names something that the results do not hold; `optional: true` forgives it."""


class Key(NamedTuple):
    scenario: str
    period: Period | None
    indicator: str
    item: str


def plain_period(period: Any) -> Period | None:
    """One spelling for each period: 2030, 2030.0 and "2030" are the same year."""
    if pd.isna(period) or period == "":
        return None
    try:
        number = float(period)
    except ValueError:
        return str(period)
    return int(number) if number.is_integer() else number


def keys_of(frame: pd.DataFrame) -> list[Key]:
    """The result that each row of a frame speaks of; `period` may be absent."""
    periods = frame["period"].tolist() if "period" in frame else [None] * len(frame)
    plain = map(cache(plain_period), periods)
    scenarios, *names = (map(str, frame[n].tolist()) for n in ("scenario", "indicator", "item"))
    return list(map(Key._make, zip(scenarios, plain, *names, strict=True)))


def floats(column: pd.Series) -> list[float]:
    return column.to_numpy(dtype=float, na_value=math.nan).tolist()


@contextmanager
def located(study: Study, entry: str) -> Iterator[None]:
    """Start any input error with the study file and the entry of its report."""
    try:
        yield
    except InputError as error:
        where = study.where or f'study "{study.name}"'
        raise type(error)(f"{where}, at report.{entry}: {error}") from None


def choose(wanted: Iterable[str], known: Sequence[str], kind: str, of: str = "") -> dict[str, str]:
    """Each known name that is wanted, with the name or `*` pattern that chose it."""
    chosen: dict[str, str] = {}
    for name in wanted:
        found = [name] if name in known else []
        if not found and "*" in name:
            pattern = re.compile(".*".join(map(re.escape, name.split("*"))), re.DOTALL)
            found = [candidate for candidate in known if pattern.fullmatch(candidate)]
        if not found:
            raise Absent(f'there is no {kind} "{name}"{of}. {suggest(name, known)}')
        chosen |= {match: name for match in found if match not in chosen}
    return chosen
