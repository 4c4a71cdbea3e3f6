"""Fill the templates of a new project, so that a user's text stays text in YAML."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from jinja2 import Environment, PackageLoader, StrictUndefined

from equisam.errors import listing

if TYPE_CHECKING:
    from equisam.sam.proposal.tidying import Step

WIDTH = 100

_PLAIN = re.compile(r"[A-Za-z_](?:[A-Za-z0-9_.%() -]*[A-Za-z0-9_%)])?")
# YAML 1.1 counts too: the user's editor or script may read the file that way.
_KEYWORDS = {"null", "true", "false", "yes", "no", "on", "off", "y", "n"}


def render(template: str, **values: object) -> bytes:
    environment = Environment(
        loader=PackageLoader(__package__),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "text": text,
        "names": names,
        "keys": keys,
        "comment": comment,
        "lines": lines,
    }
    return environment.get_template(f"{template}.jinja").render(values).encode("utf-8")


def text(value: str) -> str:
    """A YAML scalar that reads back as exactly this string."""
    if _PLAIN.fullmatch(value) and value.lower() not in _KEYWORDS:
        return value
    return '"' + "".join(map(_escaped, value)) + '"'


def names(labels: Iterable[str], column: int = 0) -> str:
    """A YAML list that starts in `column`, and wraps between its items."""
    rows = [""]
    for label in map(text, labels):
        if rows[-1] and column + len(rows[-1]) + len(label) + 2 > WIDTH:
            rows.append("")
        rows[-1] += f"{label}, "
    return "[" + ("\n" + " " * (column + 1)).join(map(str.rstrip, rows)).removesuffix(",") + "]"


def keys(mapping: Mapping[str, str | float]) -> str:
    pairs = (f"{text(key)}: {text(v) if isinstance(v, str) else v}" for key, v in mapping.items())
    return "{" + ", ".join(pairs) + "}"


def lines(step: "Step") -> list[str]:
    """The YAML of a step, under its key. One that is not sure has whole entries on each line."""
    flat = "[" + ", ".join(map(text, step.accounts)) + "]"
    if step.key == "aggregate":
        return [f"{text(step.accounts[0])}: {flat}"]
    if step.key == "reroute":
        payers = names(step.accounts, 14) if step.sure else flat
        others = [f"{key}: {text(account)}" for key, account in step.details.items()]
        if step.sure:
            return [f"- payers: {payers}", *(f"  {line}" for line in others)]
        return ["- {" + ", ".join([f"payers: {payers}", *others]) + "}"]
    return [f"- {text(account)}" for account in step.accounts]


def summary_of_steps(steps: Iterable["Step"]) -> list[str]:
    """A sentence for each reason that the SAM was rearranged."""
    verbs = {
        "drop": "Dropped",
        "reroute": "Rerouted payments of",
        "pass_through": "Passed payments through",
        "aggregate": "Merged",
    }
    touched: dict[tuple[str, str], list[str]] = defaultdict(list)
    for step in filter(lambda step: step.sure, steps):
        touched[step.key, step.reason] += step.accounts
    return [
        f"{verbs[key]} {listing(dict.fromkeys(accounts), 4)}: {reason}."
        for (key, reason), accounts in touched.items()
    ]


def comment(value: str) -> str:
    """Text that cannot end the line that it stands on."""
    return "".join(char if char.isprintable() else " " for char in value)


def _escaped(char: str) -> str:
    if char in '"\\':
        return f"\\{char}"
    return char if char.isprintable() else f"\\U{ord(char):08x}"
