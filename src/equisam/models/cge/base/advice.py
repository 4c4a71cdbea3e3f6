"""Notes on inputs that the model does not read, and on cells whose sign is unusual."""

from difflib import get_close_matches

from equisam.errors import listing
from equisam.models.cge.base.accounts import Accounts
from equisam.models.cge.base.base_year import BaseYear
from equisam.models.cge.base.places import GOODS, PRIVATE, PRODUCERS
from equisam.sam.roles import FACTORS, MARGINS, Role

NEAR_MISS = 0.82
# (receivers, payers, how the model holds a negative cell). Taxes, savings, stock changes and fixed
# transfers may have either sign, and the blocks say what they do with the remaining cells.
NEGATIVE: tuple[tuple[tuple[Role, ...], tuple[Role, ...], str], ...] = (
    (GOODS, PRODUCERS, "inputs are by-products, which rise with output"),
    (("activity",), ("commodity", "export"), "sales are inputs, which rise with output"),
    (GOODS, ("government",), "government purchases rise and fall with the positive ones"),
    (GOODS, ("savings_investment",), "investment purchases rise and fall with the positive ones"),
    (MARGINS, GOODS, "margins lower the buyer's price"),
    (PRIVATE, (*FACTORS, *PRIVATE), "incomes are fixed negative shares of the payer's income"),
)


def negative_cells(accounts: Accounts) -> list[str]:
    notes = []
    for receivers, payers, meaning in NEGATIVE:
        cells = accounts.negative(accounts.of(*receivers), accounts.of(*payers))
        if cells:
            named = listing(f"{receiver} from {payer}" for receiver, payer in cells)
            notes.append(f"Negative {meaning}: {named}.")
    return notes


def unused_inputs(base: BaseYear) -> list[str]:
    notes = [
        f'The table "{table}" is not used, because the model has no `{key}`.'
        for table, key in (("growth", "dynamics"), ("ecosystems", "ecosystems"))
        if table in base.data.tables and not getattr(base.settings, key)
    ]
    # Most other tables are the SAM's, so only a near miss of a name can be told from those.
    absent = [
        name for name in (*base.sought, "growth", "elasticities") if name not in base.data.tables
    ]
    for name in base.data.tables:
        if name not in base.sought and not name.endswith("elasticities"):
            notes += [
                f'The model does not read the table "{name}". Did you mean "{near}"?'
                for near in get_close_matches(name, absent, 1, NEAR_MISS)
            ]
    return notes
