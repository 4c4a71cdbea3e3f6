"""Cells that published SAMs hold: each gives the economics, or a note with its true cause."""

import numpy as np
import pandas as pd
import pytest

from equisam.errors import InputError
from equisam.models import cge
from equisam.models.cge.presets import PRESETS
from equisam.models.experiment import check_benchmark
from equisam.models.family import StudyData

from .conftest import ELASTICITIES

DEAR_OIL = {"parameter": "world_import_price", "items": "oil", "scale": 1.3}
FREE_TRADE = {"parameter": "import_tax_rate", "set": 0}


def changed(sam, *circuit, by):
    """Each account of the circuit pays the next one more, and the last pays the first."""
    labels = list(dict.fromkeys([*sam.index, *circuit]))
    sam = sam.reindex(index=labels, columns=labels, fill_value=0.0)
    for payer, receiver in zip(circuit, [*circuit[1:], circuit[0]], strict=True):
        sam.loc[receiver, payer] += by
    return sam


def sound(model, *notes):
    """The model gives back its SAM and says what it did; then its solution after a shock."""
    assert check_benchmark(cge, model.data, model.system.state())
    assert all(any(words in note for note in model.calibration.notes) for words in notes)
    return model.solve(DEAR_OIL, FREE_TRADE)


def small(payments):
    labels = list(payments)
    return pd.DataFrame(payments, dtype=float).reindex(index=labels).fillna(0.0)


def test_no_diagonal_cell_changes_a_result(economy, standard, sam):
    solution = sound(model := economy(sam=sam + 50 * np.eye(len(sam))), "pays to itself")
    expected = standard.results(standard.solve(DEAR_OIL, FREE_TRADE))
    pd.testing.assert_frame_equal(model.results(solution), expected, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize(
    ("circuit", "amount", "note"),
    [
        (("world", "oil"), -10, "Negative exports"),
        (("world", "grain"), -22, "Negative imports"),
        (("state", "oil", "world"), -1, "Negative government purchases"),
        (("saving", "oil", "world"), -1, "Negative investment purchases"),
        (("mill", "oil", "world", "food"), -1, "Negative inputs"),
        (("oil", "works", "labor", "rich"), -1, "Negative sales"),
        (("firms", "poor", "saving", "goods", "works", "capital"), -1, "Negative incomes"),
    ],
)
def test_a_negative_cell_is_noted_with_its_cause(economy, sam, circuit, amount, note):
    odd = changed(sam, *circuit, by=amount)
    if note == "Negative sales":  # a commodity needs a positive output
        odd = changed(odd, "oil", "mill", "labor", "rich", by=3)
    sound(economy(sam=odd), note)


@pytest.mark.parametrize(
    ("circuit", "note"),
    [
        (("rich", "vat", "state"), "purchase_tax_rate"),
        (("saving", "output_tax", "state"), "purchase_tax_rate"),
        (("world", "levy", "state"), "a tax at one rate on all exports"),
        (("world", "income_tax", "state"), "a transfer to the government"),
        (("mill", "tariff", "state", "food"), "re-exports"),
        (("labor", "vat", "state"), "re-exports"),
    ],
)
def test_any_account_may_pay_any_tax_account(economy, sam, circuit, note):
    sound(economy(sam=changed(sam, *circuit, by=4)), note)


def test_a_buyers_own_tax_is_on_its_purchases_and_in_gdp(economy, sam, standard):
    odd = changed(changed(sam, "poor", "vat", "state", by=6), "state", "vat", by=5)
    model = economy(sam=odd)
    assert model.base.value("gdp") == pytest.approx(standard.base.value("gdp") + 11)
    flows, goods = cge.rebuild_sam(sound(model)), ["grain", "food", "goods", "oil"]
    for buyer in ("poor", "state"):
        rate = odd.loc["vat", buyer] / odd.loc[goods, buyer].sum()
        assert flows.loc["vat", buyer] == pytest.approx(rate * flows.loc[goods, buyer].sum())


def test_a_government_with_negative_revenue(economy, sam):
    odd = changed(sam, "works", "output_tax", "state", "saving", by=-120)
    odd = changed(odd, "works", "capital", "firms", "saving", by=120)
    model = economy(sam=odd)
    assert model.base.value("government_revenue") < 0
    sound(model, "has a revenue of -")


SESAME = {
    "field": {"goods": 10, "labor": 60},
    "works": {"goods": 100, "labor": 300},
    "sesame": {"field": 70, "vat": 15},
    "goods": {"works": 400, "vat": 10, "world": 100},
    "labor": {"people": 360},
    "people": {"sesame": 5, "goods": 290, "state": 15, "saving": 50},
    "vat": {"state": 25},
    "state": {"goods": 30, "saving": 10},
    "saving": {"goods": 80},
    "stocks": {},
    "world": {"sesame": 80, "saving": 20},
}
SESAME_ROLES = {
    **{"activity": ["field", "works"], "commodity": ["sesame", "goods"], "labor": "labor"},
    **{"household": "people", "sales_tax": "vat", "government": "state", "stock_change": "stocks"},
    **{"savings_investment": "saving", "rest_of_world": "world"},
}
GENERAL_ONLY = [(kind, account, None) for kind, account, _ in ELASTICITIES if account != "all"]


@pytest.mark.parametrize("from_stocks", [0, 20])
def test_a_taxed_good_exported_beyond_its_output(economy, from_stocks):
    sam = small(SESAME)
    sam.loc["sesame", ["world", "stocks"]] += [from_stocks, -from_stocks]
    sam.loc["saving", "world"] -= from_stocks
    sam.loc["stocks", "saving"] -= from_stocks
    model = economy(sam=sam, accounts=SESAME_ROLES, elasticities=GENERAL_ONLY)
    assert check_benchmark(cge, model.data, model.system.state())
    assert model.base.value("export_tax_rate", "sesame") == pytest.approx(15 / 85)
    assert model.base.value("sales_tax_rate", "sesame") == pytest.approx(15 / 70)
    solution = model.solve({"parameter": "world_export_price", "scale": 1.1})
    flows = cge.rebuild_sam(solution)
    assert flows.loc["vat", "sesame"] / flows.loc["field", "sesame"] == pytest.approx(15 / 70)


@pytest.mark.parametrize("made", [0, 3], ids=["only imported", "made too"])
def test_households_that_sell_more_of_a_good_than_others_buy(economy, roles, sam, made):
    odd = changed(sam, "works", "tourism", "world", "goods", by=10)
    odd.loc["tourism", ["world", "rich"]] += [14, -14]
    odd.loc["world", "rich"] += 14
    odd = changed(odd, "world", "tourism", "works", "labor", "rich", by=made)
    roles["commodity"].append("tourism")
    model = economy(sam=odd, accounts=roles)
    gdp = model.results(sound(model, "egative purchases")).loc[("macro", "gdp"), "base"]
    assert gdp == pytest.approx(economy().base.value("gdp") + made)


def test_a_closed_economy_with_a_sector_that_adds_no_value(economy):
    sam = small(
        {
            "ore": {"labor": 20, "capital": 20},
            "smelter": {"ore": 40},
            "goods": {"smelter": 40, "labor": 80, "capital": 40},
            "labor": {"people": 100},
            "capital": {"people": 60},
            "people": {"goods": 130, "state": 30},
            "state": {"goods": 30},
        }
    )
    roles = {"sector": ["ore", "smelter", "goods"], "labor": "labor", "capital": "capital"}
    roles |= {"household": "people", "government": "state"}
    closure = {"government": "direct_tax"}
    model = economy(sam=sam, accounts=roles, elasticities=GENERAL_ONLY, closure=closure)
    solution = model.solve({"parameter": "factor_supply", "items": "labor", "scale": 1.2})
    assert solution.value("market_price", "smelter") == pytest.approx(
        solution.value("market_price", "ore")
    )
    assert model.results(solution).loc[("macro", "gdp"), "value"] > 170


@pytest.mark.parametrize("pays", ["activities", "its commodity"])
def test_an_export_account_changes_only_the_booking(economy, sam, roles, standard, pays):
    apart = changed(sam, "x-food", by=0)
    exports = apart.loc["food", "world"]
    apart.loc["x-food", "world"] = exports
    apart.loc["food", "world"] = 0
    if pays == "activities":
        apart.loc["mill", ["food", "x-food"]] += [-exports, exports]
    else:
        apart.loc["food", "x-food"] = exports
    trade = {"margins_on": "home_sales"}
    model = economy(sam=apart, accounts=roles | {"export": "x-food"}, trade=trade)
    solution, expected = sound(model), sound(economy(trade=trade))
    np.testing.assert_allclose(solution.variables, expected.variables, rtol=1e-8, atol=1e-9)
    booked = cge.rebuild_sam(solution).loc["x-food", "world"]
    assert booked == pytest.approx(cge.rebuild_sam(expected).loc["food", "world"])


@pytest.mark.parametrize("preset", PRESETS)
def test_a_preset_fits_another_sam_and_has_no_money_illusion(economy, preset):
    model = economy(preset=preset, closure={"factors": {"land": "specific"}})
    flows = cge.rebuild_sam(sound(model))
    doubled = model.solve(DEAR_OIL, FREE_TRADE, {"parameter": "numeraire", "scale": 2})
    np.testing.assert_allclose(cge.rebuild_sam(doubled), 2 * flows, rtol=1e-8, atol=1e-8)


def test_a_studys_own_keys_override_its_preset(roles):
    closure = cge.Settings(accounts=roles, preset="pep_1_1", closure={"numeraire": "cpi"}).closure
    assert (closure.numeraire, closure.government_consumption) == ("cpi", "nominal")


@pytest.mark.parametrize(
    ("parameter", "value"),
    [
        *[(f"{tax}_tax_rate", -1) for tax in ("sales", "import")],
        *[(f"{tax}_tax_rate", 1) for tax in ("export", "activity", "direct")],
        *[("subsidy_rate", 1), ("savings_rate", 1), ("productivity", 0), ("sales_tax_shift", -1)],
    ],
)
def test_a_rate_at_the_end_of_its_range_is_refused(standard, parameter, value):
    with pytest.raises(InputError, match=f"{parameter}.* would be {value}"):
        standard.solve({"parameter": parameter, "set": value})


def test_a_sam_that_implies_an_impossible_rate_is_refused(economy, sam):
    odd = changed(sam, "oil", "tariff", "state", by=-45)
    odd = changed(odd, "oil", "vat", "state", by=45)
    with pytest.raises(InputError, match=r"import_tax_rate.*oil.*above -1"):
        economy(sam=odd)


@pytest.mark.parametrize(
    ("table", "keys", "row"),
    [
        ("growth", "rate account", ("depreciation", "all")),
        ("extra_elasticities", "elasticity account", ("armington", "oil")),
        ("unemployment", "factor", ("labor",)),
        ("emissions", "activity", ("mill",)),
    ],
)
def test_no_column_or_repeated_key_is_passed_over(economy, table, keys, row):
    def calibrated(*rows):
        tables = {"growth": ("rate account", [("depreciation", "all", 0.05)])}
        tables[table] = (f"{keys} region", [(*row, *rest) for rest in rows])
        return economy(tables=tables, dynamics={"periods": [2020, 2021]}).calibration

    with pytest.raises(
        InputError, match='given twice, and the model does not read the column "region"'
    ):
        calibrated(("north", 0.05), ("south", 0.06))
    assert any('the column "region"' in note for note in calibrated(("north", 0.05)).notes)


def test_an_estimated_elasticity_overrides_any_other(standard, roles):
    row = {"elasticity": "income", "account": "all", "value": 1.0, "status": "estimated"}
    tables = {**standard.data.tables, "estimated_elasticities": pd.DataFrame([row])}
    calibration = cge.calibrate(StudyData(tables, standard.sam), cge.Settings(accounts=roles))
    bought, spent = (calibration.parameters[f"base_{name}"] for name in ("consumption", "spending"))
    share = calibration.parameters["marginal_share"]["grain", "poor"]
    assert share == pytest.approx(bought["grain", "poor"] / spent["poor"])
    assert any("Estimated or fitted" in note for note in calibration.notes)


def test_every_equation_says_what_it_means(economy):
    system = economy(preset="pep_1_1").system
    assert [name for name, b in (system.equations | system.expressions).items() if not b.doc] == []
    assert [name for name, b in (system.parameters | system.variables).items() if not b.doc] == []


@pytest.mark.parametrize("margin", [("carriage", "goods"), ("goods",)])
def test_re_exports_may_exceed_imports_by_their_margins_and_taxes(economy, sam, roles, margin):
    sam = changed(sam, "world", "cigars", by=10)
    sam = changed(sam, "world", "cigars", *margin, by=3)
    sam = changed(sam, "rich", "cigars", "vat", "state", by=9)
    model = economy(sam=sam, accounts=roles | {"commodity": [*roles["commodity"], "cigars"]})
    solution = sound(model, 'Nobody makes "cigars"')
    assert solution.value("re_exports", "cigars") == pytest.approx(10 * 13 / 22)
    assert solution.value("imports", "cigars") > 0
