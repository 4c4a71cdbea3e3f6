"""What must hold in supply and use tables, if they were read rightly."""

from collections.abc import Sequence

import numpy as np

from equisam.errors import InputError
from equisam.io.accounts.labels import Label
from equisam.io.accounts.spec import BY_USER, FINAL_USES, INCOMES, SUPPLY, TOLERANCE
from equisam.io.accounts.subtotals import rounding_unit
from equisam.io.accounts.tables import NONE, Tables

_OF_TOTALS = 0.1  # of the tolerance: a publisher's tables may not balance, but they do add up
_DUST = 1e-6  # of total output
_TAXES = ("import_duties", "export_taxes", "product_taxes", "taxes_by_user")
_CURE = (
    "Look for a mistyped or missing figure, or a row or column that was not understood. In a "
    "study, correct the ranges. If it is the publisher's tables that do not balance, allow more "
    "than 0.01 with --tolerance (in a study, `tolerance:`)."
)


def figure(value: float) -> str:
    return f"{value + 0.0:,.{0 if abs(value) >= 1000 else 2}f}".removesuffix(".00")


def allowed_gap(
    size: np.ndarray, terms: int, unit: float, tolerance: float = TOLERANCE * _OF_TOTALS
) -> np.ndarray:
    """For sums of `terms` figures that are rounded to `unit`."""
    size = np.abs(size)
    return unit * (1 + terms**0.5) + tolerance * size + _DUST * size.sum()


def incomes(tables: Tables) -> tuple[str, ...]:
    return INCOMES if tables.has("compensation", "surplus", "mixed_income") else ("value_added",)


def gdp(tables: Tables) -> dict[str, float]:
    """At market prices. Taxes that a table shows as paid to other countries count as taxes."""
    t, taxes = tables, tables.total(*_TAXES, "foreign_taxes_by_user")
    inputs = t.by_industry("intermediate", *BY_USER).sum()
    by_user = t.of(*BY_USER)
    final = t.total(*FINAL_USES) + by_user["value"][by_user["industry"] == NONE].sum()
    return {
        "production": t.industry_output.sum() - inputs + taxes,
        "income": t.total(*incomes(t)) + taxes,
        "expenditure": final - t.total("imports", "cif_fob", "imports_by_user"),
    }


def check(tables: Tables, tolerance: float = TOLERANCE) -> list[str]:
    """Refuse the tables with the first identity that fails, and tell of smaller gaps."""
    t = tables
    _require_blocks(t)
    unit = rounding_unit(t.figures["value"].to_numpy())
    terms = max(len(t.products), len(t.industries)) + 10

    notes: list[str] = []

    def compare(
        identity: str, labels: Sequence[Label | str], left: np.ndarray, right: np.ndarray
    ) -> None:
        gaps = np.abs(left - right)
        size = np.maximum(abs(left), abs(right))
        share = tolerance * (_OF_TOTALS if "publisher" in identity else 1)
        excess = gaps - allowed_gap(size, terms, unit, share)
        if (beyond := gaps > allowed_gap(size, terms, unit, 0)).any() and labels[0]:
            worst = int((gaps * beyond).argmax())
            notes.append(
                f"In the publisher's tables, {identity} fails by more than rounding in "
                f'{beyond.sum()} of {len(gaps)} cases, most for "{labels[worst]}": '
                f"{figure(left[worst])} against {figure(right[worst])}. Balancing closes the gaps."
            )
        if failing := int((excess > 0).sum()):
            worst = int(excess.argmax())
            which = f' for "{labels[worst]}"' if labels[worst] else ""
            others = f" It fails for {failing - 1} more." if failing > 1 else ""
            raise InputError(
                f"{t.where}: the identity {identity} fails{which}: {figure(left[worst])} against "
                f"{figure(right[worst])}, a gap of {figure(gaps[worst])}.{others} "
                f"{_suspect(t, left[worst] - right[worst], unit * terms**0.5)}{_CURE}"
            )

    supply = t.product_output + t.by_product(*SUPPLY)
    use = t.by_product("intermediate", *FINAL_USES)
    compare("supply = use", t.products, supply, use)
    inputs, income = t.by_industry("intermediate", *BY_USER), t.by_industry(*incomes(t))
    compare("output = inputs + value added", t.industries, t.industry_output, inputs + income)
    for block, identity, labels, sums in (
        ("total_supply", "supply = the publisher's total", t.products, supply),
        ("total_supply", "use = the publisher's total", t.products, use),
        ("industry_output", "output = the publisher's total", t.industries, t.industry_output),
        ("value_added", "incomes = the publisher's value added", t.industries, income),
    ):
        if t.has(block):
            stated = t.by_product(block) if labels is t.products else t.by_industry(block)
            compare(identity, labels, sums, stated)
    if totals := t.totals:
        stated = np.array([total.stated for total in totals])
        sums = np.array([total.products for total in totals])
        adjusted = sums + [total.adjustments for total in totals]
        sums = np.where(abs(adjusted - stated) < abs(sums - stated), adjusted, sums)
        places = [f"{total.block}: {total.place}".replace('"', "'") for total in totals]
        compare("sum of the products = the publisher's total", places, sums, stated)

    terms *= terms
    margins = t.by_product("margins")
    sides = gdp(t)
    for identity, left, right in (
        ("margins paid = margins supplied", margins.clip(0).sum(), -margins.clip(None, 0).sum()),
        ("output of products = of industries", t.product_output.sum(), t.industry_output.sum()),
        ("GDP by production = by income", sides["production"], sides["income"]),
        ("GDP by production = by expenditure", sides["production"], sides["expenditure"]),
    ):
        compare(identity, [""], np.array([left]), np.array([right]))
    return notes


def _require_blocks(t: Tables) -> None:
    for blocks, what in (
        (["intermediate"], "matrix of intermediate use by industry"),
        (["output", "product_output", "industry_output"], "output"),
        (["households"], "consumption of households"),
        ([*INCOMES, "value_added"], "value added by industry"),
    ):
        if not t.has(*blocks):
            raise InputError(
                f"{t.where}: no {what} was found, and a SAM needs it. Add the table that has it "
                f"or, in a study, give its range as `{blocks[0]}`."
            )


def _suspect(t: Tables, gap: float, rounding: float) -> str:
    """One wrong figure of a matrix leaves the same gap in its product and in its industry."""
    products = t.product_output + t.by_product(*SUPPLY) - t.by_product("intermediate", *FINAL_USES)
    industries = t.industry_output - t.by_industry("intermediate", *BY_USER, *incomes(t))
    near = [
        np.flatnonzero(abs(gaps - gap) <= rounding + 1e-3 * abs(gap))
        for gaps in (products, industries)
    ]
    if any(len(lines) != 1 for lines in near):
        return ""
    cells = t.of("output", "intermediate")
    cells = cells[(cells["product"] == near[0][0]) & (cells["industry"] == near[1][0])]
    places = " and ".join(t.places(cells))
    return (
        f'The product "{t.products[near[0][0]]}" and the industry "{t.industries[near[1][0]]}" '
        f"have the same gap, so look where they meet{f': {places}' if places else ''}. "
    )
