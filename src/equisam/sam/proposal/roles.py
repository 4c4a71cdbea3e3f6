"""A role for each account, with the reason, for the user to confirm."""

from collections.abc import Mapping

import pandas as pd

from equisam.errors import InputError, listing, suggest
from equisam.sam.matrix import Sam, unknown_account
from equisam.sam.proposal.reading import read_roles
from equisam.sam.roles import ROLES


def propose_roles(
    sam: pd.DataFrame | Sam, descriptions: Mapping[str, str] | None = None
) -> pd.DataFrame:
    """By account: `role`, `reason`, and `sure`, which is False where the user should look.

    Names only nudge. An account whose flows contradict its name gets the role that its flows fit.
    """
    return read_roles(sam, descriptions).accounts[["role", "reason", "sure"]]


def checked_roles(sam: Sam, roles: Mapping[str, str] | pd.Series | None) -> pd.Series:
    """The caller's roles in the order of the accounts or, given none, the proposed ones."""
    if roles is None:
        return propose_roles(sam)["role"]
    for name, role in roles.items():
        if name not in sam.frame.index:
            raise unknown_account(name, sam.accounts, "the list of roles")
        if role not in ROLES:
            raise InputError(f'"{name}" has the unknown role "{role}". {suggest(role, ROLES)}')
    given = pd.Series(dict(roles.items()), dtype=object).reindex(sam.accounts)
    missing = given.index[given.isna()].difference(sam.empty, sort=False)
    if len(missing):
        raise InputError(f"no role is given for {listing(missing)}. Add it.")
    return given
