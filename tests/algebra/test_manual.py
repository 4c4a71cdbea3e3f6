"""docs/equations.md is made from the built CGE. `make pages` remakes it, with REMAKE=1."""

import os
import runpy

import pandas as pd
import pytest

from equisam.models import cge
from equisam.models.family import StudyData
from equisam.pipeline import Run, load_study
from equisam.report.equations.appendix import write_appendix
from equisam.report.equations.writers import Markdown
from equisam.sam import balance

RECIPES = ("subsidy_or_cash", "trade_controls", "irrigation", "vat")
STUDIES = ("egypt", "egypt_green", *(f"recipe_{name}" for name in RECIPES))
OPENING = """
This page is generated from the CGE as it is built for a small economy that has one of nearly
everything a SAM can hold: margins, home consumption, five taxes and two subsidies. Equations that
only further settings bring in are taken from the shipped studies, and say so.
[The CGE's page](cge.md) describes the settings. Some of them, such as nests, presets and closures,
change the forms shown here.

Your own study's equations depend on its SAM and its settings. `snakemake all` writes them, with its
extensions and the closure of each scenario, to `results/<study>/equations.md` and to
`equations.tex`, which `pdflatex` sets as an appendix. That holds for every model family, your own
too. The words above a formula are its rule's docstring, and the indices are the rule's arguments.
Labels in a script other than Latin need `xelatex` and a font that has them.

A test keeps this page current, and `make pages` remakes it.
"""


@pytest.fixture(scope="module")
def small(described, repository):
    economy = runpy.run_path(repository / "tests" / "cge" / "conftest.py")
    accounts = [name for names in economy["ROLES"].values() for name in names]
    prior = pd.DataFrame(economy["PAYMENTS"]).reindex(index=accounts, columns=accounts)
    rows = [*economy["ELASTICITIES"], ("intermediate", "works", 0.4)]
    table = pd.DataFrame(rows, columns=["elasticity", "account", "value"])
    data = StudyData({"elasticities": table}, balance(prior.fillna(0.0), engine="newton").sam)
    return described(cge.build(cge.calibrate(data, cge.Settings(accounts=economy["ROLES"]))))


@pytest.fixture(scope="module")
def studies(described, repository):
    return {s: described(cge.build(Run(load_study(s, repository)).calibration)) for s in STUDIES}


def test_every_entry_of_the_cge(small):
    assert small.faults() == ({}, set())


def test_the_manual_has_the_equations_as_they_are_built(small, studies, repository):
    equations = {equation["name"]: equation for equation in small.forms["equations"]}
    symbols = dict(small.forms["symbols"])
    for study, found in studies.items():
        for equation in found.forms["equations"]:
            doc = f"{equation['doc'].rstrip('.')} (as in the study {study})"
            equations.setdefault(equation["name"], equation | {"doc": doc})
        symbols = found.forms["symbols"] | symbols
    assert [name for name, equation in equations.items() if equation["doc"][:1] in " "] == []
    used = str(list(equations.values()))
    symbols = {name: symbol for name, symbol in symbols.items() if repr(name) in used}
    page = Markdown("The equations of the CGE")
    page.verbatim(OPENING)
    forms = small.forms | {"equations": list(equations.values()), "symbols": symbols}
    write_appendix(page, forms, small.system, counts=False)
    path = repository / "docs" / "equations.md"
    if os.environ.get("REMAKE"):
        path.write_text(page.content(), encoding="utf-8", newline="\n")
    assert path.read_text(encoding="utf-8") == page.content(), "run `make pages`"
