"""A project for a statistics office's own files."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from equisam.errors import listing
from equisam.io import csv_text
from equisam.io.accounts import classification
from equisam.io.accounts.files import Files
from equisam.io.accounts.spec import TOLERANCE
from equisam.pipeline.starter.defaults.elasticities import GUESS
from equisam.pipeline.starter.from_sam import copy_name
from equisam.pipeline.starter.origin import Origin
from equisam.pipeline.starter.wording import keys as flow_mapping
from equisam.pipeline.starter.wording import names, text
from equisam.sam.supply_use.build import Prior, build_sam
from equisam.sam.supply_use.propose import propose
from equisam.sam.supply_use.spec import Reliability

# By ISIC's divisions. Food comes with drink and tobacco where a table does not part them.
_GROUPS = {
    "agriculture": ("activity", {1, 2, 3}, {1, 2, 3}),
    "food": ("commodity", {1, 3, 10}, {1, 2, 3, 10, 11, 12}),
}
_EXPORT_TABLE = "export_elasticities.csv"
_MOSTLY = 2 / 3  # exports over output, from which the home market hardly holds the price
_MULTIPLE = re.compile(r"^(Thousand|Million|Billion)")  # a unit follows a figure in mid-sentence
_COMMENTS = {
    "tables": "The ranges that were found. A list is added up, and a minus sign subtracts a range.",
    "reliability": "Relative standard errors. Where sources disagree, the less reliable gives way.",
}


def accounts_origin(
    files: Sequence[Path], year: int | None, tolerance: float = TOLERANCE
) -> Origin:
    copies: dict[str, str] = {}
    for file in dict.fromkeys(files):
        is_taken = copy_name(file).casefold() in map(
            str.casefold, [*copies.values(), _EXPORT_TABLE]
        )
        copies[str(file)] = f"{len(copies) + 1}_" * is_taken + copy_name(file)
    opened = Files(year)
    spec = propose(list(copies), opened, tolerance)
    prior = build_sam(spec, opened)
    keys = spec.model_dump(exclude_defaults=True) | {"reliability": Reliability().model_dump()}
    section = {"national_accounts": keys, "balance": {"engine": "newton"}}
    units = (opened.sheet(source, source.sheet).units for source in spec.tables)
    raw = {copy: Path(path).read_bytes() for path, copy in copies.items()}
    tables, notes = {}, list(prior.notes)
    if exported := _mostly_exported(prior):
        tables["export_elasticities"] = _EXPORT_TABLE
        raw[_EXPORT_TABLE] = _export_demand(exported)
        notes.append(
            f"Exports are over two thirds of output for {listing(exported, 5)}. At a given world "
            f"price a small change in costs would multiply such an industry, so {_EXPORT_TABLE} "
            "gives them a sloping foreign demand, which is assumed."
        )
    return Origin(
        prior.frame,
        "\n".join(_lines(section, copies, 0)),
        raw,
        prior.descriptions,
        prior.roles,
        _groups(prior),
        tables,
        units=_MULTIPLE.sub(lambda word: word[0].lower(), next(filter(None, units), "")),
        notes=notes,
    )


def _mostly_exported(prior: Prior) -> list[str]:
    """The largest first."""
    roles = pd.Series(prior.roles)
    goods = roles == "commodity"
    output = prior.frame.loc[roles == "activity", goods].sum()
    exports = prior.frame.loc[goods, roles == "rest_of_world"].sum(axis=1)
    found = output[(output > 0) & (exports > _MOSTLY * output)]
    return list(found.sort_values(ascending=False).index)


def _export_demand(goods: list[str]) -> bytes:
    table = pd.DataFrame({"elasticity": "export_demand", "account": goods}).assign(
        value=4.0,
        low=2.0,
        high=8.0,
        status="assumed",
        source=GUESS,
        note="most of its output is exported; without this row the world price is given",
    )
    return csv_text(table).encode("utf-8")


def _lines(keys: Mapping[str, Any], copies: Mapping[str, str], depth: int) -> Iterator[str]:
    indent = " " * depth
    for key, value in keys.items():
        if key in _COMMENTS and not isinstance(value, float):
            yield f"{indent}# {_COMMENTS[key]}"
        start = f"{indent}{text(key)}:"
        if isinstance(value, list) and len(value) == 1 and isinstance(value[0], str):
            value = value[0]
        if key.endswith((" paid", " received")):
            yield f"{start} {flow_mapping(value)}"
        elif isinstance(value, Mapping):
            yield start
            yield from _lines(value, copies, depth + 2)
        elif isinstance(value, list) and isinstance(value[0], Mapping):
            yield start
            for entry in value:
                first, *rest = _lines(entry, copies, depth + 4)
                yield from (f"{indent}  - {first.lstrip()}", *rest)
        elif isinstance(value, list):
            yield f"{start} {names(value, len(start) + 1)}"
        elif isinstance(value, str):
            yield f"{start} {text(copies[value] if key == 'file' else value)}"
        else:
            yield f"{start} {str(value).lower()}"


def _groups(prior: Prior) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = {}
    for name, (role, wanted, allowed) in _GROUPS.items():
        members = {a: labels for a, labels in prior.members.items() if prior.roles[a] == role}
        if classification.is_isic([label for labels in members.values() for label in labels]):
            covered = {
                account: {n for label in labels for n in classification.divisions(label.code)}
                for account, labels in members.items()
            }
            found = [a for a, own in covered.items() if own & wanted and own - {4} <= allowed]
            groups |= {name: found} if found else {}
    return groups
