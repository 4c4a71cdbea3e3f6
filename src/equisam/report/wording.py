"""Names and periods as words."""

import re
from collections.abc import Mapping

from equisam.report.spec import Period, ReportSpec

NEGATIVE_BASE = (
    "The base is negative, so a positive percent change is a fall: a move further below zero."
)


def period_noun(period: object) -> str:
    return "Year" if isinstance(period, int) and 1800 <= period <= 2300 else "Period"


def period_phrase(period: Period | None, title: str | None = None) -> str:
    """Such as "Year 2030"; blank if there is no period, or a title has already named it."""
    if period is None or re.search(rf"\b{re.escape(str(period))}\b(?!%)", title or ""):
        return ""
    return f"{period_noun(period)} {period}"


def in_words(name: str) -> str:
    """`rural_1` as "Rural 1". A name in any other style is somebody's own, and is kept."""
    if re.fullmatch(r"[a-z]{2,}(_[a-z0-9]+)*", name):
        return name.replace("_", " ").capitalize()
    return name


def capitalised(text: str) -> str:
    """A first word such as "percent" gets a capital; a symbol such as "kg" or "mW" does not."""
    return text[0].upper() + text[1:] if re.match(r"[a-z]{5}", text) else text


def table_label(table: str) -> str:
    """The name of a published table, which its source may give as a bare number."""
    return f"Table {table}" if re.fullmatch(r"[A-Z]?[\d.]+", table) else in_words(table)


def account_labels(spec: ReportSpec, accounts: Mapping[str, str]) -> dict[str, str]:
    """Of the accounts that have one, and whose name is not also an indicator's own item."""
    taken = {item for about in spec.indicators.values() for item in about.items}
    labels = {name: spec.labels.get(name) or text for name, text in accounts.items()}
    return {name: label for name, label in labels.items() if label and name not in taken}


def with_labels(line: str, labels: Mapping[str, str]) -> str:
    """A shock in words, with the accounts in its brackets called by their labels."""

    def labelled(brackets: re.Match[str]) -> str:
        parts = re.split(r"([,;:] )", brackets[0])
        return "".join(f"“{labels[part]}”" if part in labels else part for part in parts)

    return re.sub(r"(?<= \()[^()]+(?=\))", labelled, line)
