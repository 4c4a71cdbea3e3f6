"""What several instruments need: a line in the budget, receivers of money, and stated figures."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from equisam.errors import InputError, listing, suggest
from equisam.models.family import place

if TYPE_CHECKING:
    from equisam.models.calibration import Calibration
    from equisam.models.cge.base.base_year import BaseYear


def in_words(name: str) -> str:
    words = name.replace("_", " ")
    return words[:1].upper() + words[1:]


def require_account(base: BaseYear, role: Any, key: str) -> None:
    if not base.accounts.of(role):
        raise InputError(
            f"model.{key} needs an account with the role {role}. Give one that role under "
            "`model.accounts`, or remove the key."
        )


def open_programme(out: Calibration, kind: str, label: str) -> None:
    """A kind of new spending, which gets a line in the budget, a cost and a way of financing."""
    out.options.setdefault("programmes", {})[kind] = label


def programmes(options: Mapping[str, Any]) -> dict[str, str]:
    return dict(options.get("programmes", {}))


def receivers(
    base: BaseYear, named: Sequence[str] | Mapping[str, float], among: Sequence[str], key: str
) -> dict[str, float]:
    """Shares that add to one. Accounts that are named together share by their base incomes."""
    parts = [([n], s) for n, s in named.items()] if isinstance(named, Mapping) else [(named, 1.0)]
    if abs((total := sum(share for _, share in parts)) - 1) > 1e-9:
        raise InputError(f"model.{key}: the shares add to {total:g}. Make them add to 1.")
    shares: dict[str, float] = {}
    for names, share in parts:
        names = [_by_role(base, name) for name in names]
        sizes = {a: abs(base.accounts.total(a)) for a in base.accounts.expand(names, key, among)}
        if not sum(sizes.values()):
            raise InputError(f"model.{key}: name at least one account that has an income.")
        for account, size in sizes.items():
            shares[account] = shares.get(account, 0.0) + share * size / sum(sizes.values())
    return shares


def _by_role(base: BaseYear, name: str) -> str:
    """The government and the rest of the world may go by their roles."""
    accounts = base.accounts
    if name in accounts.labels or name in accounts.groups:
        return name
    holders = {"government": accounts.government, "rest_of_world": accounts.abroad}
    return (holders.get(name) or [name])[0]


def figures(
    base: BaseYear,
    name: str,
    column: str,
    subjects: Sequence[str],
    items: Mapping[str, tuple[float, float]],
    required: Sequence[str],
) -> dict[str, dict[str, float]]:
    """A table with the keys `column` and `item`, by subject. `items` gives the range of each."""
    base.sought.add(name)
    columns, table = base.data.columns(name, [column, "item"]), base.data.tables[name]
    found: dict[str, dict[str, float]] = {}
    for line, subject, item, value in zip(*columns.values(), strict=True):
        where = place(table, name, line)
        for what, label, known in ((column, subject, subjects), ("item", item, items)):
            if label not in known:
                raise InputError(
                    f'{where}: the {what} "{label}" is unknown. {suggest(label, known)}'
                )
        low, high = items[item]
        if not low <= value <= high:
            cure = "Rates are fractions: 5% is 0.05." if value > high else "Correct it."
            raise InputError(
                f"{where}: {item} must lie in [{low:g}, {high:g}], not {value:g}. {cure}"
            )
        found.setdefault(subject, {})[item] = value
    for subject, stated in found.items():
        if missing := [item for item in required if item not in stated]:
            raise InputError(f'{place(table, name)}: add {listing(missing)} for "{subject}".')
    return found
