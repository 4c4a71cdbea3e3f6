"""A user's block in one file gets what the model's own blocks get."""

import re

import numpy as np
import pytest

from equisam import mcp
from equisam.errors import CheckError, InputError, SolveError
from equisam.models import cge
from equisam.models.experiment import check_benchmark
from equisam.pipeline.steps.model import compile_system

LEVY = """
def calibrate(base, out):
    out.parameter("levy_rate", "", 0, "share of spending", below=1, rate=True)


def equations(m, ledger):
    for h in m.households:
        ledger.post(ledger.government, h, m.levy_rate * m.spending[h], "levy")
    ledger.post("poor", ledger.government, ledger.receipts(ledger.government, "levy"), "relief")


def indicators(view):
    return {"levy_paid": {h: view.paid("levy", by=h) for h in view.items("spending")}}


LABELS = {"levy_paid": "Levy paid"}
"""
RATE = 'def calibrate(base, out):\n    out.parameter("rate", "", 0)\n'
DEAR_OIL = {"parameter": "world_import_price", "items": "oil", "scale": 1.5}


@pytest.fixture(scope="module")
def extended(economy):
    return lambda code, **keys: economy(extensions=[{"file": "own.py", "code": code}], **keys)


def test_a_levy_that_funds_a_transfer(extended, standard):
    model = extended(LEVY)
    assert max(check_benchmark(cge, model.data, model.base).values()) < 1e-10
    solution = model.solve({"parameter": "levy_rate", "set": 0.05})
    values = model.results(solution)["value"]
    raised = 0.05 * solution.array("spending").sum()
    assert values["levy_paid"].sum() == pytest.approx(raised)
    assert values["budget", "levy"] == values["budget", "relief"] == pytest.approx(raised)
    assert values["equivalent_variation", "poor"] > 0 > values["equivalent_variation", "rich"]
    paid = cge.rebuild_sam(solution).loc["state", "rich"]
    assert paid == pytest.approx(0.05 * solution.value("spending", "rich"))

    report = cge.default_report(model.calibration)
    assert report["tables"]["own"]["rows"][0]["indicator"] == "levy_paid"
    rows = [row.get("items", ()) for row in report["tables"]["budget"]["rows"]]
    assert "levy" in rows[1] and "relief" in rows[3]


def test_the_manuals_examples_run(extended, repository):
    page = (repository / "docs" / "extensions.md").read_text(encoding="utf-8")
    levy, curve = re.findall(r"(?s)```python\n(.*?)```", page)
    solution = extended(levy, levy_goes_to="poor").solve({"parameter": "levy_rate", "set": 0.01})
    paid = solution.value("payment", "poor", "state", "relief")
    assert paid == pytest.approx(0.01 * solution.array("spending").sum())

    solution = extended(curve, tables={"unemployment": ("factor", [("labor", 0.08)])}).solve(
        DEAR_OIL
    )
    idle = solution.value("unemployment_rate", "labor")
    assert idle > 0.09
    assert solution.value("real_factor_price", "labor") == pytest.approx((idle / 0.08) ** -0.1)
    assert solution.system.equations["wage_curve"].doc.startswith("The real wage falls")


def test_an_expression_is_changed_in_place(extended, standard):
    model = extended(f"{RATE}def equations(m, ledger):\n    m.household_size['poor'] *= 1 + m.rate")
    solution = model.solve({"parameter": "rate", "set": 0.2})
    expected = standard.solve({"parameter": "population", "items": "poor", "scale": 1.2})
    np.testing.assert_allclose(solution.variables, expected.variables, rtol=1e-8, atol=1e-9)


def test_a_stored_system_carries_its_extension_anywhere(economy, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "levy.py").write_text(LEVY)
    arrays = economy(extensions="levy.py").system.to_arrays()
    (tmp_path / "levy.py").write_text(LEVY.replace("levy_paid", "levy_owed"))
    base = mcp.solve(mcp.System.from_arrays(arrays).state())
    assert "levy_paid" in set(cge.indicators(base, base)["indicator"])
    edited = economy(extensions="levy.py")
    assert "levy_owed" in edited.results(edited.base).index


def test_an_equation_is_replaced_by_its_name(extended):
    model = extended(
        "def equations(m, ledger):\n"
        "    @m.Constraint()\n"
        "    def price_level(m):\n"
        "        return m.market_price['food'] == m.numeraire\n"
    )
    assert model.solve(DEAR_OIL).value("market_price", "food") == pytest.approx(1)


@pytest.mark.parametrize(
    ("wedge", "own"),
    [
        ('"imports", "food"', {"parameter": "import_tax_rate", "items": "food"}),
        ('"exports", "food"', {"parameter": "export_tax_rate", "items": "food"}),
        ('"sales", "food"', {"parameter": "sales_tax_rate", "items": "food"}),
        ('"output", "mill"', {"parameter": "activity_tax_rate", "items": "mill"}),
    ],
)
def test_a_wedge_acts_as_the_tax_on_that_flow(extended, standard, wedge, own):
    model = extended(f'{RATE}def wedges(m, ledger):\n    ledger.tax({wedge}, m.rate, "new")')
    solution = model.solve({"parameter": "rate", "set": 0.1})
    expected = standard.solve(own | {"add": 0.1})
    np.testing.assert_allclose(solution.variables, expected.variables, rtol=1e-8, atol=1e-9)


def test_a_tax_on_every_buyer_is_a_sales_tax(extended, standard):
    model = extended(
        f"{RATE}def wedges(m, ledger):\n"
        "    for buyer in ('works', 'poor', 'rich'):\n"
        "        ledger.tax('purchase', ('oil', buyer), m.rate, 'fuel_duty')\n"
    )
    solution = model.solve({"parameter": "rate", "set": 0.2})
    rate = (1 + standard.base.value("sales_tax_rate", "oil")) * 1.2 - 1
    expected = standard.solve({"parameter": "sales_tax_rate", "items": "oil", "set": rate})
    for name in ("consumption", "activity_output", "gdp", "government_revenue"):
        np.testing.assert_allclose(solution.array(name), expected.array(name), rtol=1e-8)


def test_purchases_grow_and_stocks_carry_over(extended):
    model = extended(
        "from equisam.schema import Strict\n"
        "class Settings(Strict):\n    stored: str\n"
        "def calibrate(base, out):\n"
        "    out.parameter('bought', 'commodity', {base.settings.stored: 0}, grows='trend')\n"
        "    out.parameter('store', '', 0)\n"
        "def equations(m, ledger):\n"
        "    for c, quantity in m.bought.items():\n"
        "        ledger.buy(c, ledger.government, quantity, 'storage', use='stock_change')\n"
        "def advance(unshocked, solution, years):\n"
        "    unshocked.array('store')[:] += years * solution.array('bought')\n",
        stored="grain",
        dynamics={"periods": [2020, 2022, 2025]},
        tables={
            "growth": ("rate account", [("trend", "all", 0.02), ("depreciation", "all", 0.05)])
        },
    )
    model.base.array("bought")[:] = 2
    path = [outcome.solution for outcome in model.path()]
    assert path[2].value("bought", "grain") == pytest.approx(2 * 1.02**5)
    assert path[2].value("store") == pytest.approx(2 * 2 + 3 * 2 * 1.02**2)
    values = model.results(path[0])["value"]
    assert values["macro", "stock_change"] == pytest.approx(path[0].array("stock_change").sum() + 2)
    assert values["budget", "storage"] == pytest.approx(2 * path[0].value("market_price", "grain"))


@pytest.mark.parametrize(
    ("lines", "where"),
    [
        ("ledger.post('fund', 'rich', m.rate, 'levy')", '"fund" receives 1 more than it pays'),
        ("ledger.post('state', 'mill', m.rate, 'levy')", '"mill" receives 1 less than it pays'),
    ],
)
def test_a_leak_is_located(extended, lines, where):
    model = extended(f"{RATE}    base.accounts.add('fund')\ndef equations(m, ledger):\n    {lines}")
    with pytest.raises(CheckError, match=f"{where}.*own.py"):
        model.solve({"parameter": "rate", "set": 1})


def test_an_extension_that_leaves_the_model_not_square_is_named(standard, roles):
    code = (
        "def equations(m, ledger):\n"
        "    @m.Constraint()\n"
        "    def wage_rule(m):\n"
        "        return m.real_factor_price['labor'] == 1\n"
    )
    settings = cge.Settings(accounts=roles, extensions=[{"file": "own.py", "code": code}])
    with pytest.raises(
        SolveError, match=r"not square.*own\.py changes the equations by \+1 \(wage"
    ):
        compile_system(cge, cge.calibrate(standard.data, settings), "study")


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("def calibrate(base, out)\n", r"own\.py, line 1: expected ':'"),
        ("def equations(m, ledger):\n    m.levy", r"own\.py, line 2: AttributeError.*levy"),
        ("def equation(m, ledger): ...", 'Rename it "equations"'),
        (
            "def equations(m, l):\n    l.post('state', 'rich', 0.1 * l.receipts('state'), 'x')",
            r"own\.py.*receipts.*defined by itself",
        ),
        ("rate = 1", "adds nothing"),
        ("def equations(m, l):\n    l.post('por', 'rich', 0, 'x')", 'line 2: .*mean "poor"'),
        ("def equations(m, l):\n    l.tax('sales', 'oil', 0, 'x')", "into `wedges"),
        ("def wedges(m, l):\n    l.tax('exports', 'oil', 0, 'x')", r"own\.py: .*does not have"),
        ("def equations(m, l):\n    m.absorption = m.cpi.__class__()", "declared again"),
    ],
)
def test_a_mistake_names_the_file(extended, code, message):
    with pytest.raises(InputError, match=message):
        extended(code)


def test_a_key_that_no_extension_declares_is_refused(extended):
    with pytest.raises(InputError, match=r'unknown key "closur".*"closure"'):
        extended(LEVY, closur={})
