"""Small studies whose every number can be checked by hand, and a browser to read them in."""

import math
import os
import shutil
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from equisam.report import (
    Explanations,
    Report,
    ReportSpec,
    SamRecord,
    ScenarioText,
    Study,
    Uncertainty,
)
from equisam.schema import validate

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
LAPTOP = {"width": 1280, "height": 720}
AWKWARD_NAMES = [
    "<script>window.ran=1</script>",
    "=SUM(A1)",
    "$x_1^2$ & 5% #{a}",
    "a|b *c* [d](e)",
    r"\input{x} ~`q`",
    "</script><img src=x onerror=window.ran=1>",
    "_first",
]
FLOWS = {
    "item": ["wages", "share"],
    "value": [200.0, 0.25],
    "status": ["published", "assumed"],
    "source": ["Yearbook, table 3", "As in a neighbouring country"],
}
ACCOUNTS = ["farm", "city", "gems", "labor", "capital", "poor", "rich", "gov", "world"]
PAYMENTS = {  # receiver, payer
    **{("labor", "farm"): 300, ("labor", "city"): 300, ("capital", "city"): 379},
    **{("capital", "gems"): 1, ("gov", "city"): 20, ("world", "city"): 100},
    **{("poor", "labor"): 200, ("rich", "labor"): 400, ("rich", "capital"): 380},
    **{("farm", "poor"): 150, ("city", "poor"): 50, ("farm", "rich"): 50, ("city", "rich"): 549},
    **{("gems", "rich"): 1, ("gov", "rich"): 180, ("city", "gov"): 200, ("farm", "world"): 100},
}
MOVES = {  # base, move
    **{"macro gdp": (1000, 10), "macro private_consumption": (800, 16), "macro exports": (100, 5)},
    **{"macro imports": (100, 5), "cpi all": (1, 0), "exchange_rate all": (1, 0.02)},
    **{"output farm": (300, 15), "output city": (799, -7.99), "output gems": (1, 0.9)},
    **{"consumer_price farm": (1, 0.03), "consumer_price city": (1, -0.01)},
    **{"consumer_price gems": (1, 0.5), "factor_price labor": (1, 0.02)},
    **{"factor_income labor": (600, 12), "factor_income capital": (380, 11)},
    **{"employment labor": (50, 0), "budget import_tax": (20, -12), "budget income_tax": (180, 12)},
    **{"budget revenue": (200, 0), "budget savings": (0, 0)},
    **{"equivalent_variation_pct poor": (0, -1), "equivalent_variation_pct rich": (0, 3)},
    **{"equivalent_variation_pct all": (0, 2)},
    **{"household_income poor": (200, 4), "household_income all": (980, 24)},
    **{"household_spending poor": (200, 2), "household_spending all": (800, 12)},
}


def indicators_frame(rows):
    frame = pd.DataFrame(rows, columns=["scenario", "period", "indicator", "item", "base", "value"])
    base = frame["base"].where(frame["base"] != 0)
    return frame.assign(change_pct=100 * (frame["value"] / base - 1))


@pytest.fixture(scope="session")
def make_study():
    return lambda rows, **more: Study("test", indicators_frame(rows), where="test.yaml", **more)


@pytest.fixture(scope="session")
def make_spec():
    return lambda **section: validate(ReportSpec, section, "test.yaml").over(None)


@pytest.fixture(scope="session")
def static(make_study):
    levels = {  # base, tariff, aid
        ("income", "rural_1"): (100, 102, 110),
        ("income", "rural_2"): (200, 199.99, 190),
        ("income", "urban_1"): (1500, 1470, 1503),
        ("budget", "tax"): (40, 50, 40),
        ("budget", "transfers"): (0, 0, 12.5),
        ("exchange_rate", "all"): (1, 0.98, 1.01),
        ("source", "rural_1/labor"): (70, 71, 72),
        ("source", "rural_1/land"): (30, 29, 28),
        ("source", "urban_1/labor"): (95, 95, 95),
        ("source", "urban_1/land"): (5, 5, 5),
    }
    rows = [
        (scenario, None, indicator, item, float(values[0]), float(values[n]))
        for n, scenario in enumerate(["base", "tariff", "aid"])
        for (indicator, item), values in levels.items()
    ]
    scenarios = {
        "base": ScenarioText(),
        "tariff": ScenarioText("Higher tariff", "Tariffs double.", ["tariff × 2", "tax adjusts"]),
        "aid": ScenarioText("More aid"),
    }
    return make_study(rows, title="A small economy", scenarios=scenarios, units="million pesos")


@pytest.fixture(scope="session")
def dynamic(make_study):
    """Output grows 4% a year, less a point for each 20% cut; the years are uneven."""
    rows = [
        (name, year, "output", item, size * 1.04**age, size * (1.04 - cut / 2000) ** age)
        for name, cut in {"base": 0, "cut_20": 20, "cut_40": 40}.items()
        for year, age in {2000: 0, 2005: 5, 2020: 20}.items()
        for item, size in {"farm": 100, "city": 400}.items()
    ]
    return make_study(rows)


@pytest.fixture(scope="session")
def published():
    rows = [
        ("5", "income", "rural_1", "base", 101.0, "level"),
        ("5", "income", "rural_1", "tariff", 1.5, "percent"),
        ("5", "income", "urban_1", "tariff", 1.0, "percent"),
        ("5", "income", "urban_1", "aid", -0.1, "percent"),
        ("7", "budget", "transfers", "aid", 12.0, "level"),
    ]
    frame = pd.DataFrame(rows, columns=["table", "indicator", "item", "scenario", "value", "unit"])
    frame = frame.assign(status="published", source="A paper", line=range(2, 7))
    frame.attrs["file"] = "paper.csv"
    return frame


@pytest.fixture(scope="session")
def uncertainty(static):
    frame = static.indicators
    intervals = frame.assign(
        low=frame["change_pct"] - 0.46,
        high=frame["change_pct"] + 0.46,
        value_low=frame["value"] - 0.2,
        value_high=frame["value"] + 0.2,
        sign_share=0.975,
    )
    result = {"scenario": "tariff", "indicator": "income", "item": "rural_1"}
    drivers = pd.DataFrame([result | {"input": "land rent", "share": 0.61}])
    failures = pd.DataFrame({"draw": [17, 90], "reason": "no balance"})
    return Uncertainty(intervals, draws=200, failed=2, drivers=drivers, failures=failures)


@pytest.fixture(scope="session")
def make_sam():
    def make(accounts, density=1.0):
        """Each account scales its row by r and its column by 1/r, as cross-entropy does."""
        size, random = len(accounts), np.random.default_rng(1)
        prior = np.round(random.lognormal(4, 1.5, (size, size)), 1)
        prior *= (random.random((size, size)) < density) & ~np.eye(size, dtype=bool)
        prior[0, 1] = 50.0
        r = np.exp(random.normal(0, 0.04, size))
        r[:2] = 1.1, 1.0
        cells = list(zip(*np.nonzero(prior), strict=True))
        factors = [
            (accounts[i], accounts[j], f"balance of {accounts[k]}", factor, prior[i, j] * change)
            for i, j in cells
            for k, factor, change in ((i, r[i], r[i] - 1), (j, 1 / r[j], r[i] / r[j] - r[i]))
        ]
        return SamRecord(
            pd.DataFrame(prior, accounts, accounts),
            pd.DataFrame(prior * np.outer(r, 1 / r), accounts, accounts),
            lineage=pd.DataFrame(
                {"row": accounts[0], "column": accounts[1], "table": "flows", "line": [2, 3]}
            ).assign(elasticity=[0.25, 1.0], **FLOWS),
            factors=pd.DataFrame(
                factors, columns=["row", "column", "constraint", "factor", "change"]
            ),
        )

    return make


@pytest.fixture(scope="session")
def complete(static, published, uncertainty, make_sam):
    """The static study with everything that a page can show."""
    result = {"scenario": "tariff", "indicator": "income", "item": "rural_1"}
    parts = pd.DataFrame([result] * 2).assign(
        group=["tax cut", "tariff"],
        contribution=[-0.75, 2.75],
        contribution_pct=[-0.75, 2.75],
        method="shapley",
    )
    figure = {"table": "flows", "line": 3, "name": "armington, rice", "count": 1, "value": 2.0}
    shares = {"measure": "change", "total": 0.03, "published": 0.6, "derived": 0, "assumed": 0.4}
    land = {"scenario": "tariff", "constraint": "land_market", "item": "summer", "variable": "rent"}
    explanations = Explanations(
        contributions=parts,
        constraints=pd.DataFrame([land]).assign(
            binds=True, base_binds=False, at_limit=False, base=0.0, value=1.5
        ),
        figures=pd.DataFrame([figure]).assign(unit="", status="assumed", source="A guess"),
        sensitivities=pd.DataFrame([result | {"figure": 0, "effect": -0.0123}]),
        shares=pd.DataFrame([result | shares]),
    )
    flows = pd.DataFrame(FLOWS).assign(reliability=[0.01, math.nan], line=[2, 3])
    solves = pd.DataFrame(
        {"scenario": ["base", "tariff", "aid"], "period": None, "solver": "builtin"}
    ).assign(status="solved", residual=[0, 3e-12, 1e-13], walras=1e-14, iterations=[0, 4, 3])
    return replace(
        static,
        solves=solves,
        checks=pd.DataFrame({"check": ["SAM rebuilt"], "value": [2e-13], "limit": [1e-8]}),
        notes={"Calibration": ["Demand is concave."], "Balancing": []},
        sources={"flows": flows, "paper": published},
        published=published,
        sam=make_sam([f"account_{n}" for n in range(200)], density=0.15),
        decomposed=parts,
        explanations=explanations,
        uncertainty=uncertainty,
    )


@pytest.fixture(scope="session")
def awkward(make_study, make_sam):
    """Names that a browser, a spreadsheet, Markdown, LaTeX or matplotlib might act on."""
    names = AWKWARD_NAMES
    rows = [
        (scenario, None, "output", name, 10.0, 10.0 + n * (scenario != "base"))
        for scenario in ("base", "shock")
        for n, name in enumerate(names, 1)
    ]
    source = pd.DataFrame({"item": names, "value": 1.0, "status": "assumed", "source": names})
    return make_study(
        rows,
        title=names[0],
        description=names[5],
        scenarios={"shock": ScenarioText(names[1], names[0], names)},
        notes={names[0]: names},
        sources={"flows": source.assign(line=range(2, 2 + len(names)))},
        sam=make_sam(names),
    )


@pytest.fixture(scope="session")
def economy_report(make_study, make_spec):
    """An economy with a GDP of 1,000. Reform n moves each result by n times `MOVES`."""
    sam = pd.DataFrame(0.0, ACCOUNTS, ACCOUNTS)
    for (receiver, payer), value in PAYMENTS.items():
        sam.loc[receiver, payer] = value
    roles = {"sector": ["farm", "city", "gems"], "labor": ["labor"], "capital": ["capital"]}
    roles |= {"household": ["poor", "rich"], "government": ["gov"], "rest_of_world": ["world"]}
    model = {
        "accounts": roles,
        "groups": {"food": ["farm"]},
        "closure": {"government": "direct_tax"},
    }

    def make(scenarios=1, moves=None, report=None, **more):
        names = ["base", *(f"reform_{n + 1}" for n in range(scenarios))]
        rows = [
            (name, None, *key.split(), base, base + n * move)
            for n, name in enumerate(names)
            for key, (base, move) in (MOVES | (moves or {})).items()
        ]
        given = {"model": model, "sam": SamRecord(sam, sam), "units": "pesos"}
        given["accounts"] = dict.fromkeys(ACCOUNTS, "")
        return Report(make_spec(**report or {}), make_study(rows, **given | more))

    return make


@pytest.fixture(scope="session")
def browser():
    path = os.environ.get("EQUISAM_BROWSER") or next(filter(None, map(shutil.which, BROWSERS)), "")
    if not path:
        pytest.skip("Chromium is not installed; set EQUISAM_BROWSER to its path")
    playwright = pytest.importorskip("playwright.sync_api")
    with playwright.sync_playwright() as driver:
        chromium = driver.chromium.launch(executable_path=path, args=OFFLINE)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def opened(browser, tmp_path_factory):
    @contextmanager
    def open_page(html):
        """Open a page from disk; afterwards it must have logged nothing and fetched nothing."""
        file = tmp_path_factory.mktemp("page") / "report.html"
        file.write_text(html, encoding="utf-8")
        page = browser.new_page(viewport=LAPTOP, offline=True)
        problems, requests = [], []
        page.on("console", lambda message: problems.append(message.text))
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(file.as_uri())
        page.wait_for_selector("html.ready, .studies", state="attached")
        yield page
        page.close()
        assert problems == []
        assert [url for url in requests if not url.startswith("data:")] == [file.as_uri()]

    return open_page
