"""What each activity makes, and how the makers of one commodity compete."""

from equisam.errors import InputError, listing
from equisam.models.calibration import Calibration
from equisam.models.cge.base.accounts import Cells
from equisam.models.cge.base.base_year import BaseYear


def calibrate_outputs(base: BaseYear, out: Calibration) -> None:
    accounts, technologies = base.accounts, base.technologies
    sold = accounts.cells(accounts.of("activity"), accounts.of("commodity"))
    sold |= {(a, a): technologies[a].output for a in accounts.of("sector") if a in technologies}
    for (a, c), value in base.exported_by.items():
        if c in base.export_accounts:
            sold[a, c] = sold.get((a, c), 0.0) + value
    base.sales, made = sold, dict(sold)
    for (a, c, _), value in base.kept_at_home.items():
        made[a, c] += value
    products, makers = _by(made, 0), _by(sold, 1)
    yields = {
        (a, c): value / sum(products[t.parent].values())
        for a, t in technologies.items()
        for c, value in products.get(t.parent, {}).items()
    }
    out.parameter("output_yield", "activity commodity", yields, "commodity per unit marketed")
    marketed = {c: sum(makers[c].values()) for c in accounts.commodities if c in makers}
    if negative := [c for c, value in marketed.items() if value <= 0]:
        raise InputError(
            f"The output of {listing(negative)} is not positive. Merge it with `sam.aggregate`."
        )
    out.parameter("base_marketed_output", "commodity", marketed, "as in the SAM")
    out.variable("marketed_output", "commodity", marketed, "home output brought to market")
    out.variable(
        "producer_price", "commodity", dict.fromkeys(marketed, 1), "what makers receive", low=0
    )
    _calibrate_product_mix(base, products, out)
    _calibrate_aggregation(base, {c: makers[c] for c in marketed}, out)


def _by(cells: Cells, side: int) -> dict[str, dict[str, float]]:
    found: dict[str, dict[str, float]] = {}
    for pair, value in cells.items():
        found.setdefault(pair[side], {})[pair[1 - side]] = value
    return found


def _calibrate_product_mix(
    base: BaseYear, products: dict[str, dict[str, float]], out: Calibration
) -> None:
    several = {
        a: t.parent for a, t in base.technologies.items() if len(products.get(t.parent, ())) > 1
    }
    stated = {a: base.elasticities.get("product_transformation", p) for a, p in several.items()}
    flexible = {a: value for a, value in stated.items() if value is not None}
    if rigid := [a for a in flexible if min(products[several[a]].values()) < 0]:
        out.notes.append(
            f"The products of {listing(rigid)} stay in fixed proportions, despite a "
            "product_transformation elasticity: a CET cannot hold a negative output."
        )
    flexible = {a: value for a, value in flexible.items() if a not in rigid}
    out.parameter(
        "product_transformation_elasticity", "activity", flexible, "among its products", low=0
    )
    mix = {(a, c): 1 for a in flexible for c in products[several[a]]}
    out.variable("product_mix", "activity commodity", mix, "yield relative to the base", low=0)


def _calibrate_aggregation(
    base: BaseYear, makers: dict[str, dict[str, float]], out: Calibration
) -> None:
    with_techniques = set(out.options["techniques"].values())
    distinct = {}
    for c, sales in makers.items():
        elasticity = base.elasticities.get("output_aggregation", c) if len(sales) > 1 else None
        if elasticity is None:
            continue
        if min(sales.values()) < 0 or with_techniques & sales.keys():
            out.notes.append(
                f'The makers of "{c}" are perfect substitutes, despite its output_aggregation '
                "elasticity: a CES cannot hold a negative output or an idle technique."
            )
        else:
            distinct[c] = elasticity
    if distinct and base.settings.trade.exports_by_industry:
        out.notes.append(
            "With `trade.exports_by_industry`, the makers of a commodity are perfect substitutes "
            "in each market, so the output_aggregation elasticities are not used."
        )
        distinct = {}
    out.parameter(
        "output_aggregation_elasticity", "commodity", distinct, "substitution among makers", above=0
    )
    base_sales = {(a, c): value for c in distinct for a, value in makers[c].items()}
    out.parameter("base_sales", "activity commodity", base_sales, "as in the SAM")
