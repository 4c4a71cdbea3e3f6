"""A project with a small economy and a survey, solved once (`isle`) and year by year (`years`)."""

import numpy as np
import pandas as pd
import pytest

import equisam

SAM = """\
,a-farm,a-other,c-food,c-other,labor,capital,land,hh-rural,hh-urban,gov,tariffs,savings,world
a-farm,,,100,,,,,,,,,,
a-other,,,,400,,,,,,,,,
c-food,10,20,,,,,,50,41,,,,15
c-other,15,120,,,,,,63,105,45,,60,80
labor,40,150,,,,,,,,,,,
capital,10,110,,,,,,,,,,,
land,25,,,,,,,,,,,,
hh-rural,,,,,80,20,25,,,,,,
hh-urban,,,,,110,100,,,,,,,
gov,,,,,,,,4,32,,14,,
tariffs,,,6,8,,,,,,,,,
savings,,,,,,,,8,32,5,,,15
world,,,30,80,,,,,,,,,
"""
ISLE = """\
tables: {elasticities: elasticities.csv}
sam: {file: sam.csv}
survey:
  file: survey.csv
  amounts: per_head
  items: {food: c-food, other: c-other}
  incomes: {wages: labor, rent: land}
  poverty_line: 80
model:
  family: cge
  accounts:
    activity: [a-farm, a-other]
    commodity: [c-food, c-other]
    labor: labor
    capital: capital
    land: land
    household: [hh-rural, hh-urban]
    government: gov
    import_tax: tariffs
    savings_investment: savings
    rest_of_world: world
  closure: {government: direct_tax, investment: fixed}
scenarios:
    # Four spaces, as some write it.
    free_trade:
        shocks: [{parameter: import_tax_rate, set: 0}]

# The end.
uncertainty: {draws: 4}
"""
YEARS = """\
extends: isle
survey: null
tables: {growth: growth.csv, official: official.csv}
model:
  closure: {investment: savings_driven}
  dynamics: {periods: [2020, 2022, 2025]}
scenarios:
  base:
    targets: [{indicator: macro, items: gdp, grow: {table: official}, by: productivity}]
  drought:
    shocks: [{parameter: productivity, items: a-farm, scale: 0.9, start: 2025}]
"""
ELASTICITIES = {"value_added": 0.8, "armington": 2, "transformation": 2, "frisch": -2, "income": 1}


def _table(**columns):
    return pd.DataFrame(columns).assign(status="assumed", source="invented")


def write_project(folder):
    random = np.random.default_rng(1)
    survey = pd.DataFrame(
        random.lognormal(4, 0.5, (120, 4)), columns=["food", "other", "wages", "rent"]
    )
    elasticities = _table(
        elasticity=list(ELASTICITIES), account="all", value=list(ELASTICITIES.values())
    )
    files = {
        "workflow/studies/isle.yaml": ISLE,
        "workflow/studies/years.yaml": YEARS,
        "raw_data/isle/sam.csv": SAM,
        "raw_data/isle/survey.csv": survey,
        "raw_data/isle/elasticities.csv": elasticities.assign(reliability=0.1),
        "raw_data/years/official.csv": _table(
            year=["2021..2023", "2024..2025"], value=[0.05, 0.07]
        ),
        "raw_data/years/growth.csv": _table(
            rate=["supply", "trend", "depreciation"],
            account=["labor", "all", "all"],
            value=[0.02, 0.03, 0.05],
        ),
    }
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        text = content if isinstance(content, str) else content.to_csv(index=False)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


@pytest.fixture
def project(tmp_path):
    return write_project(tmp_path)


@pytest.fixture(scope="session")
def shared_project(tmp_path_factory):
    return write_project(tmp_path_factory.mktemp("project"))


@pytest.fixture(scope="session")
def isle(shared_project):
    return equisam.load("isle", shared_project)


@pytest.fixture(scope="session")
def years(shared_project):
    return equisam.load("years", shared_project)


@pytest.fixture(scope="session")
def value():
    def of(result, indicator, item="all", column="value"):
        rows = result.indicators
        return rows[(rows["indicator"] == indicator) & (rows["item"] == item)][column].iloc[-1]

    return of
