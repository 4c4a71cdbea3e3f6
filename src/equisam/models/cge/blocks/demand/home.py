"""Home consumption from an activity with several products, divided among those products."""

from equisam.errors import InputError, listing
from equisam.models.calibration import Calibration
from equisam.models.cge.base.base_year import BaseYear

TABLE = "home_consumption"


def divide_home_consumption(base: BaseYear, out: Calibration) -> None:
    """By the table's shares, or else as the activity's sales are divided."""
    accounts, out.options["home_goods"] = base.accounts, {}
    if base.settings.demand.home_consumption != "by_commodity":
        if TABLE in base.data.tables:
            out.notes.append(
                f'The table "{TABLE}" is not used without `demand.home_consumption: by_commodity`.'
            )
        return
    activities = accounts.of("activity")
    sales: dict[str, dict[str, float]] = {a: {} for a in activities}
    exported = [item for item in base.exported_by.items() if item[0][1] in base.export_accounts]
    for (a, c), value in [*accounts.cells(activities, accounts.commodities).items(), *exported]:
        sales[a][c] = sales[a].get(c, 0.0) + value
    eaten = accounts.cells(activities, accounts.households)
    stated: dict[tuple[str, str], dict[str, float]] = {}
    rows = base.rows(TABLE, activity=activities, commodity=None, household=accounts.households)
    for where, a, c, h, share in rows:
        if not (sales[a].get(c, 0) > 0 and eaten.get((a, h), 0) > 0):
            raise InputError(
                f'{where}: in the SAM "{a}" must sell "{c}", and "{h}" must pay "{a}". Correct or '
                "remove this row."
            )
        stated.setdefault((a, h), {})[c] = share
    for (a, h), shares in stated.items():
        if abs(sum(shares.values()) - 1) > 0.01:
            raise InputError(
                f'The table "{TABLE}": the shares of {listing(shares)} in what "{h}" takes from '
                f'"{a}" add to {sum(shares.values()):g}. Make them add to 1.'
            )
    whole = {a for (a, _), value in eaten.items() if value < 0}
    for (a, h), value in eaten.items():
        sold = {c: amount for c, amount in sales[a].items() if amount > 0}
        if len(sold) > 1 and a not in whole:
            shares = stated.get((a, h), sold)
            for c in (c for c in shares if shares[c]):
                base.kept_at_home[a, c, h] = value * shares[c] / sum(shares.values())
                out.options["home_goods"][f"{a}/{c}"] = [a, c]
