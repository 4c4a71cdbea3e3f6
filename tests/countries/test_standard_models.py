"""IFPRI's standard model and PEP-1-1, against their results in GAMS and a second statement."""

import runpy
import shutil
from itertools import product

import numpy as np
import pandas as pd
import pytest

from equisam.models import cge
from equisam.models.scenario import Scenario
from equisam.pipeline import Run, load_study

FILES = {"ifpri_test": "reference/ifpri_test/sam.csv", "pep_1_1": "sams/pep_1_1.xls"}
# their name -> ours, where the two differ only in units
SAME = {
    "ifpri_test": {
        **{"QA": "activity_output", "QD": "domestic_sales", "QE": "exports", "QM": "imports"},
        **{"QQ": "supply", "QX": "marketed_output", "QXAC": "product_sales", "QF": "factor_use"},
        **{"QH": "consumption", "QG": "government_demand", "QINV": "investment_demand"},
        **{"PA": "activity_price", "PQ": "market_price", "PX": "producer_price"},
        **{"PDS": "domestic_price", "PDD": "home_good_price", "PM": "import_price"},
        **{"PE": "export_price", "PXAC": "seller_price", "PVA": "value_added_price"},
        **{"PWM": "world_import_price", "PWE": "border_price", "EXR": "exchange_rate"},
        **{"QFS": "factor_supply"},
        **{"YF": "income", "YI": "income", "EH": "spending", "TINS": "effective_direct_tax_rate"},
        **{"YG": "government_revenue", "FSAV": "foreign_savings", "TABS": "absorption"},
        **{"CPI": "cpi", "DPI": "producer_price_index", "INVSHR": "investment_share"},
    },
    "pep_1_1": {
        **{"XST": "activity_output", "XS": "product_sales", "DD": "domestic_sales", "Q": "supply"},
        **{"EXD": "exports", "IM": "imports", "C": "consumption", "CG": "government_demand"},
        **{"INV": "investment_demand", "VSTK": "stock_change", "DI": "input_use"},
        **{"LD": "factor_use", "KD": "factor_use", "W": "factor_price", "RK": "factor_price"},
        **{"PT": "activity_price", "P": "seller_price", "PC": "market_price"},
        **{"PL": "domestic_price", "PD": "home_good_price", "PM": "import_price"},
        **{"PE": "export_price", "PE_FOB": "border_price", "PVA": "value_added_price"},
        **{
            "e": "exchange_rate",
            "PIXCON": "cpi",
            "CTH": "spending",
            "YH": "income",
            "YF": "income",
        },
        **{"YDH": "disposable_income", "YDF": "disposable_income", "SH": "household_savings"},
        **{"TDH": "direct_tax", "TDF": "direct_tax", "YG": "government_revenue", "GDP_MP": "gdp"},
        **{"G": "government_purchases", "GFCF": "investment_purchases", "MRGN": "margin_services"},
        **{"ttix": "export_tax_rate", "ttip": "activity_tax_rate", "ttiw": "factor_tax_rate"},
    },
}


@pytest.fixture(scope="module")
def runs(repository, shared_data, tmp_path_factory):
    """The shipped studies, in a project to which a user has added the publishers' files."""
    root = tmp_path_factory.mktemp("project")
    shutil.copytree(repository / "workflow/studies", root / "workflow/studies")
    for study, file in FILES.items():
        shutil.copytree(repository / "raw_data" / study, root / "raw_data" / study)
        shutil.copy(shared_data / file, root / "raw_data" / study)
    return {study: Run(load_study(study, root)) for study in FILES}


def counterparts(study, solution):
    """Our results under their names, with PEP's prefixes taken off the labels."""

    def named(name, values):
        return {(name, ".".join(part.split(".")[-1] for part in key)): v for key, v in values}

    def entries(name):
        blocks = solution.system.variables | solution.system.parameters
        return zip(
            (blocks | solution.system.expressions)[name].keys, solution.array(name), strict=True
        )

    found = {}
    for theirs, ours in SAME[study].items():
        found |= named(theirs, entries(ours))
    sam, saved = cge.rebuild_sam(solution), solution.value("government_savings")
    found["GSAV", ""] = found["SG", ""] = saved * solution.value("cpi")
    if study == "pep_1_1":
        found |= named(
            "TR", (((a, b), sam.loc[a, b]) for a, b in product(sam.filter(like="AG."), repeat=2))
        )
        sold = sam.stack()
        for name, prefix, price in (("DS", "I", "domestic_price"), ("EX", "X", "export_price")):
            for (c,), p in entries(price):
                cells = ((a, prefix + c[1:]) for a in sam.filter(like="J."))
                found |= named(name, ((cell, sold[cell] / p) for cell in cells))
        for name, nest in (("WC", "labor"), ("RC", "capital")):
            found |= named(
                name, ((key[1:], v) for key, v in entries("nest_price") if key[0] == nest)
            )
        for name, tax in (("TIC", "AG.TI"), ("TIM", "AG.TM")):
            found |= named(name, (((c,), v) for c, v in sam.loc[tax].filter(like="I.").items()))
        return found | {("SF", "FIRM"): sam.loc["OTH.INV", "AG.FIRM"]}
    for (good, h), quantity in entries("consumption"):
        found["QHA", f"{good.replace('AIND', 'AIND/CIND').replace('/', '.')}.{h}"] = quantity
    for (who,), rate in entries("savings_rate"):
        found["MPS", who] = rate + solution.value("savings_shift")
    # How a specific factor's rent divides into a price and a premium is arbitrary.
    found["WF", "LAB"] = solution.value("factor_price", "LAB")
    for (f, a), premium in entries("factor_premium"):
        found["WFA", f"{f}.{a}"] = premium * solution.value("factor_price", f)
        found["WFDIST", f"{f}.{a}"] = found["WFA", f"{f}.{a}"] / found.get(("WF", f), 1)
    for name in ("YIF", "TRII"):
        found |= named(name, sam.stack().items())
    return found


def assert_same_ratios(ours, ours_before, theirs, theirs_before, names):
    keys = [
        key
        for key in theirs.index
        if key in ours and abs(theirs_before[key]) > 1e-7 and ours_before[key]
    ]
    assert names <= {name for name, _ in keys}
    moved = pd.Series({key: ours[key] / ours_before[key] for key in keys})
    pd.testing.assert_series_equal(
        moved, theirs[keys] / theirs_before[keys], rtol=0, atol=1e-6, check_names=False
    )
    assert np.abs(moved - 1).max() > 1e-3


@pytest.mark.parametrize(
    ("study", "scenario"),
    [
        *product(["ifpri_test"], ["TARCUT1", "TARCUT2", "FSAVINCR", "PWMINCR", "DEVAL"]),
        ("pep_1_1", "SIM1"),
    ],
)
def test_every_counterpart_agrees_with_gams(runs, shared_data, study, scenario):
    gams = pd.read_csv(shared_data / "reference" / study / "reference.csv", keep_default_na=False)
    gams = gams.set_index(["scenario", "indicator", "item"])["value"].sort_index()
    after, before = (
        counterparts(study, runs[study].outcomes(name)[0].solution) for name in (scenario, "base")
    )
    assert_same_ratios(after, before, gams[scenario], gams["BASE"], set(SAME[study]))


@pytest.mark.parametrize("study", FILES)
def test_other_shocks_agree_with_a_second_statement(runs, shared_data, study):
    second = runpy.run_path(shared_data / "reference" / study / "second_model.py")
    goods = [f"I.{c}" for c in second["N"]] if study == "pep_1_1" else second["C"]
    prices = np.random.default_rng(0).uniform(0.8, 1.3, len(goods))
    run = runs[study]
    imported = run.calibration.variables["imports"].values
    shocks = [{"parameter": "import_tax_rate", "scale": 2.5}] + [
        {"parameter": "world_import_price", "items": c, "scale": price}
        for c, price in zip(goods, prices, strict=True)
        if c in imported
    ]
    unshocked = {"tax": 1} if study == "pep_1_1" else {"name": "BASE"}
    assert_same_ratios(
        counterparts(study, run.experiment(Scenario(shocks=shocks)).run()[0].solution),
        counterparts(study, run.outcomes("base")[0].solution),
        theirs := second["solve"](**unshocked, tariff=2.5, pwm=prices),
        second["solve"](**unshocked),
        {name for name, _ in theirs.index},
    )
