"""The account of each product and industry: its own, or the one that a concordance gives."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from equisam import io
from equisam.errors import InputError, listing
from equisam.io.accounts import classification
from equisam.io.accounts.labels import Label, code_key, name_key
from equisam.sam.supply_use.spec import SheetFile

_LONGEST = 24  # letters of an account that is named after its words
_NAMED = 3  # parts in the description of an aggregate


@dataclass(frozen=True)
class Concordance:
    where: str
    rows: pd.DataFrame  # source, target and label, by line

    def targets(self, labels: Sequence[Label]) -> list[str | None]:
        """By code or by name or else, in ISIC, by a code that contains it."""
        pairs = list(zip(self.rows["source"], self.rows["target"], strict=True))
        known = {key(s): t for key in (name_key, code_key) for s, t in pairs if key(s)}
        is_isic = classification.is_isic(labels)

        def target(label: Label) -> str | None:
            wider = (t for s, t in pairs if is_isic and classification.contains(s, label.code))
            keys = code_key(label.code), name_key(label.name), name_key(str(label))
            return next((known[key] for key in keys if key in known), None) or next(wider, None)

        return list(map(target, labels))

    def require_one_target(self) -> None:
        first: dict[str, str] = {}
        for line, source, target, _ in self.rows.itertuples():
            if first.setdefault(source, target) != target:
                raise InputError(
                    f'{self.where}, line {line}: "{source}" goes to both "{first[source]}" and '
                    f'"{target}". Keep one; to divide an account, use `sam.split`.'
                )


def read_concordance(source: SheetFile) -> Concordance:
    """Its columns are `source`, `target` and a label, or the first two or three of other names."""
    table = io.read_table(source.file, sheet=source.sheet, range=source.range)
    where = table.attrs["where"]
    table = table.rename(columns=lambda name: str(name).lower())
    first = ["source", "target"] if {"source", "target"} <= {*table} else list(table)[:2]
    if len(first) < 2:
        raise InputError(f"{where}: a concordance needs the columns `source` and `target`.")
    others = [name for name in table if name not in first and re.search("label|name|desc", name)]
    others = [name for name in others if "source" not in name]
    rows = table[first].set_axis(["source", "target"], axis=1)
    rows = rows.assign(label=table[others[-1]] if others else "").fillna("")
    if len(blank := rows.index[(rows["target"] == "") | (rows["source"] == "")]):
        raise InputError(f"{where}, line {blank[0]}: give both a source and a target.")
    return Concordance(where, rows)


def name_accounts(
    labels: Sequence[Label], used: Sequence[bool], prefix: str, concordance: Concordance | None
) -> tuple[list[str], dict[str, str]]:
    """An account for each label, and each account's description."""
    if concordance is None:
        if all(x.name and x.code == str(i) for i, x in enumerate(labels, 1)):
            labels = [Label("", label.name) for label in labels]  # a count says less than a name
        names = _distinct([prefix + _slug(label, i) for i, label in enumerate(labels, 1)])
        return names, {name: label.name for name, label in zip(names, labels, strict=True)}
    concordance.require_one_target()
    targets = concordance.targets(labels)
    if lost := [str(x) for x, t, own in zip(labels, targets, used, strict=True) if own and not t]:
        raise InputError(
            f"{concordance.where} has no line for {listing(lost, 5)}. Add one for each, with its "
            "code or name as the source."
        )
    parts: dict[str, list[str]] = defaultdict(list)
    for label, target, own in zip(labels, targets, used, strict=True):
        parts[target or ""] += [label.name] * bool(own and label.name)
    stated = {t: label for _, _, t, label in concordance.rows.itertuples() if label not in ("", t)}
    descriptions = {
        target: stated.get(target) or (target if len(own) > _NAMED else "; ".join(own))
        for target, own in parts.items()
        if target
    }
    return [target or "" for target in targets], descriptions


def _slug(label: Label, number: int) -> str:
    code = re.sub(r"^(CPA_|TTL_|D(?=\d\d))", "", label.code)
    text = unicodedata.normalize("NFKD", code or label.name.lower())
    words = re.findall(r"[A-Za-z0-9]+", text.encode("ascii", "ignore").decode())
    slug = "-".join(words)
    return (slug if len(slug) <= _LONGEST else slug[: _LONGEST + 1].rsplit("-", 1)[0]) or str(
        number
    )


def _distinct(names: list[str]) -> list[str]:
    counts, seen = Counter(name.casefold() for name in names), Counter[str]()
    numbered = []
    for name in names:
        seen[name.casefold()] += 1
        numbered.append(f"{name}.{seen[name.casefold()]}" if counts[name.casefold()] > 1 else name)
    return numbered
