"""One reading of a whole SAM: each account's kind and role, and whether it can be relied on."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from equisam.sam.matrix import Sam
from equisam.sam.proposal.economy import Economy
from equisam.sam.proposal.narrowing import INDIRECT_TAXES, SUBSIDIES, narrow
from equisam.sam.proposal.profiles import KINDS, PRODUCTION, REPETITION, among
from equisam.sam.proposal.structure import GOOD_FIT, Structure, classify
from equisam.sam.proposal.words import Hint, hints
from equisam.sam.roles import FACTORS, MARGINS, ROLES

# All in shares of an account's flows that are out of place.
STRONG_HINT, WEAK_HINT = 0.5, 0.1
UNNAMED = 0.25
OWN_USE = 0.2
NO_OWN_USE = [
    k
    for k in KINDS
    if k
    not in (
        "sector",
        "household",
        "enterprise",
        "government",
        "rest_of_world",
        "savings_investment",
    )
]
CLEAR_LEAD = 0.2  # over the next best reading: enough with a label, or for an industry
LEAD_WITHOUT_LABEL = 0.8

_KIND_OF: dict[str, str] = {
    **dict.fromkeys(FACTORS, "factor"),
    **dict.fromkeys(MARGINS, "margin"),
    **dict.fromkeys(INDIRECT_TAXES, "indirect_tax"),
    **dict.fromkeys(SUBSIDIES, "subsidy"),
    **dict.fromkeys(("stock_change", "investment"), "basket"),
}
# An account may bear the name of that which it is a part of.
_PARTS = {
    "activity": ("value_added",),
    "commodity": ("supply", "basket"),
    "household": ("basket", "nonprofit", "regional_household"),
    "government": ("basket",),
    "rest_of_world": ("basket",),
    "savings_investment": ("basket",),
    "depreciation": ("factor",),
}


@dataclass(frozen=True)
class Reading:
    """`accounts` has `role`, `reason`, `sure`, and `sure_of_kind`, which is True for a factor that
    may be labor or capital, say. `economy` covers the accounts that have flows."""

    accounts: pd.DataFrame
    economy: Economy


def read_roles(sam: pd.DataFrame | Sam, descriptions: Mapping[str, str] | None = None) -> Reading:
    sam = Sam(sam)
    hinted = hints(sam.accounts, descriptions or {})
    between = sam.frame.abs().mask(np.eye(len(sam.frame), dtype=bool), 0.0)
    used = between.index[between.any(axis=0) | between.any(axis=1)]
    flows = between.loc[used, used]
    found: dict[str, tuple[str, str, bool, bool]] = {}
    economy = Economy(flows, pd.Series("commodity", index=used), hinted)
    if len(used):
        bonus = np.array([_bonus(hinted[name]) for name in used])
        # A sector buys from itself, which an activity or a commodity seldom does.
        own = np.diag(sam.frame.loc[used, used]) != 0
        shape = OWN_USE * np.where(
            own[:, None], -1.0 * among(*NO_OWN_USE), -0.5 * own.any() * among("sector")
        )
        # Where labels are telling, these would be among the labels that tell.
        if sum(hinted[name].strong for name in used) >= 3:
            bonus -= UNNAMED * (among("margin", *REPETITION) & (bonus == 0))
        structure = classify(flows.to_numpy(), bonus + shape)
        if misleading := _labels_mislead(structure, bonus):
            structure = classify(flows.to_numpy(), shape)
        heeded = dict.fromkeys(hinted, Hint()) if misleading else hinted
        economy = Economy(flows, pd.Series(structure.kinds, index=used), heeded)
        understood = not misleading and _is_understood(structure, economy)
        shaky = _share_with(flows.to_numpy(), structure.misfit > 0.4)
        found = {
            name: _judge(economy, structure, i, understood, shaky) for i, name in enumerate(used)
        }
        if misleading or not _labels_agree(structure, bonus) or _lacks_what_is_named(economy):
            clash = "; too many labels contradict the flows to rely on any"
            found = {name: (f[0], f[1] + clash, False, False) for name, f in found.items()}
    neighbour = next(iter(found.values()))[0] if found else "commodity"
    for name in sam.accounts:
        if name not in found:
            named = [meaning for meaning in hinted[name].meanings if meaning in ROLES]
            reason = f"it is empty, so only its {'name' if named else 'place in the list'}"
            found[name] = (*named, neighbour)[0], f"{reason} suggests a role", False, False
        neighbour = found[name][0]
    accounts = pd.DataFrame(
        [found[name] for name in sam.accounts],
        index=sam.frame.index.rename("account"),
        columns=["role", "reason", "sure", "sure_of_kind"],
    )
    return Reading(accounts, economy)


def _bonus(suggestion: Hint) -> np.ndarray:
    kinds = among(*(_KIND_OF.get(meaning, meaning) for meaning in suggestion.meanings))
    if not suggestion.strong:
        return WEAK_HINT * kinds
    parts = among(*(part for meaning in suggestion.meanings for part in _PARTS.get(meaning, ())))
    return STRONG_HINT * np.maximum(kinds, 0.8 * parts)


def _tally(structure: Structure, bonus: np.ndarray) -> tuple[int, int, int]:
    """The clear labels that fit the flows, and those that do not: of industries, and of others."""
    kinds = np.array([KINDS.index(kind) for kind in structure.kinds])
    named = bonus.max(axis=1) >= STRONG_HINT
    fits = (bonus[np.arange(len(kinds)), kinds] > 0) & (structure.misfit < 2 * GOOD_FIT)
    wrong, industry = named & ~fits, among(*PRODUCTION)[kinds]
    return (named & fits).sum(), (wrong & industry).sum(), (wrong & ~industry).sum()


def _labels_mislead(structure: Structure, bonus: np.ndarray) -> bool:
    right, industries, others = _tally(structure, bonus)
    return industries + others > max(right, 1) or others >= max(2, right / 3)


def _labels_agree(structure: Structure, bonus: np.ndarray) -> bool:
    """An industry may be called anything, but a few misnamed institutions discredit the rest."""
    right, industries, others = _tally(structure, bonus)
    return 3 * industries + 6 * others <= right or industries + others == 0


def _lacks_what_is_named(economy: Economy) -> bool:
    """Whether a label announces a government, say, and no account so called fits that role."""
    hinted = [economy.hints[name] for name in economy.kinds.index]
    announced = {hint.meanings[0] for hint in hinted if hint.strong} & {"household", *REPETITION}
    held = {kind for name, kind in economy.kinds.items() if _is_named(economy, name)}
    if len(held) > 4:  # enough labels fit to excuse an odd one, if the role is filled at all
        held = set(economy.kinds)
    parts = {role for role in announced if economy.of(role) and held & set(_PARTS[role])}
    return bool(announced - held - parts)


def _is_understood(structure: Structure, economy: Economy) -> bool:
    """Whether the reading as a whole is good enough to trust what flows alone say of an account."""
    money = economy.flows.sum(axis=1)
    if np.average(structure.misfit, weights=money) > 0.2 or structure.overall_lead < 0.5:
        return False
    named = {kind for name, kind in economy.kinds.items() if _is_named(economy, name)}
    if len(named & {"factor", "household", *REPETITION}) >= 3 - ("factor" in named):
        return True
    # With no label to hold on to, a small or unusual economy can be read in other ways too.
    single = [economy.of(kind) for kind in REPETITION]
    institutions = ~economy.kinds.isin(PRODUCTION).to_numpy()
    return bool(
        len(economy.of("factor")) > 1
        and len(economy.of(*PRODUCTION)) > 3
        and all(len(accounts) == 1 for accounts in single)
        and economy.share_from(economy.of("government")[0], "direct_tax", "indirect_tax") > 0.1
        and structure.misfit[institutions].max() < 0.15
        and np.average(structure.misfit, weights=money) < 0.05
    )


def _is_one_of_many(economy: Economy, name: str) -> bool:
    """Whether an account is plainly a part of production, which flows alone can show."""
    kind = economy.kinds[name]
    if kind == "basket":
        return len(economy.of(kind)) > 3
    # A sector that only final buyers pay may be one of them, unless the factors are known.
    sells = kind != "sector" or economy.share_from(name, *PRODUCTION) > 0
    return sells or any(_is_named(economy, payee) for payee in economy.payees(name))


def _is_outnumbered(economy: Economy, kind: str) -> bool:
    joint, apart = len(economy.of("sector")), len(economy.of("activity", "commodity"))
    return joint <= apart if kind == "sector" else apart <= joint


def _is_named(economy: Economy, name: str) -> bool:
    """Whether an account's label clearly suggests its kind."""
    suggestion = economy.hints[name]
    return suggestion.strong and _bonus(suggestion)[KINDS.index(economy.kinds[name])] > 0


def _share_with(flows: np.ndarray, partners: np.ndarray) -> np.ndarray:
    """The share of `partners` in each account's receipts, or in its payments if that is more."""
    return np.maximum(
        *(side @ partners / side.sum(axis=1).clip(1e-300) for side in (flows, flows.T))
    )


def _judge(
    economy: Economy, structure: Structure, i: int, understood: bool, shaky: np.ndarray
) -> tuple[str, str, bool, bool]:
    name, kind = economy.kinds.index[i], structure.kinds[i]
    suggestion = economy.hints[name]
    named = _is_named(economy, name)
    role, *others = narrow(economy, name)
    plain = role in PRODUCTION and _is_one_of_many(economy, name)
    clear = structure.misfit[i] < 0.05 and structure.lead[i] > 2 * CLEAR_LEAD
    doubt = ""
    if structure.misfit[i] > GOOD_FIT + 0.15 * named:
        doubt = "that fits no role well"
    elif suggestion.strong and not named and not (plain and understood and clear):
        doubt = f"but {suggestion.evidence.replace(' for it', ' for something else')}"
    elif structure.lead[i] < (CLEAR_LEAD if named or plain else LEAD_WITHOUT_LABEL):
        doubt = f"it could also be {_article(structure.rivals[i])}"
    elif kind in ("sector", "activity", "commodity") and _is_outnumbered(economy, kind):
        doubt = "most other industries are laid out in another way"
    elif shaky[i] > 0.4:
        doubt = "those accounts fit no role well"
    elif not (named or understood):
        doubt = "too much of the matrix fits no role to rely on flows alone"
    sure_of_kind = not doubt
    if others and not doubt:
        doubt = f"it could also be {' or '.join(map(_article, others))}"
    evidence = suggestion.evidence if named else ""
    reason = "; ".join(filter(None, [evidence, economy.dealings(name), doubt]))
    return role, reason, not doubt, sure_of_kind


def _article(kind: str) -> str:
    special = {
        "basket": "an account that buys goods for others",
        "supply": "a part of a commodity",
        "government": "the government",
        "rest_of_world": "the rest of the world",
        "savings_investment": "savings-investment",
        "import_tax": "a tariff",
    }
    words = kind.replace("_", " ")
    if kind in (*FACTORS, "depreciation", "value_added"):
        return words
    return special.get(kind, f"{'an' if kind[0] in 'aeiou' else 'a'} {words}")
