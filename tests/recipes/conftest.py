"""The recipes, on the invented economy and on Kenya's SAM."""

import shutil
from functools import cache

import pytest
import yaml

import equisam
from equisam.cli import main

# The groups that the recipes name. Kenya's SAM has fertiliser within chemicals, crude oil within
# mining, and wheat within other cereals.
GROUPS = {
    "rice": "crice",
    "maize": "cmaiz",
    "wheat": "cocer",
    "fertiliser": "cchem",
    "fuel": "cmine",
    "crops": ["amaiz", "arice", "aocer", "apuls", "aroot", "avege", "afrui", "acoff"],
    "transport": "ctran",
    "poorest_40": ["hhd-r1", "hhd-r2", "hhd-u1", "hhd-u2"],
}
# Figures for the test alone. The survey and the remaining tables are the invented economy's.
TABLES = {
    "population": (
        "household",
        [f"hhd-{p}{q},{n}e6" for p, n in ("r6", "u3") for q in range(1, 6)],
    ),
    "nutrients": (
        "nutrient,good",
        ["calories,cmaiz,3500", "calories,cfood,3000", "protein,cmaiz,90"],
    ),
    "food_prices": ("good", ["cmaiz,40", "cfood,150"]),
    "growth": (
        "rate,account,year",
        [
            *("population,all,2026..2035,0.02", "supply,labor,,0.03"),
            *("trend,all,,0.05", "depreciation,all,,0.05"),
        ],
    ),
}


@pytest.fixture(scope="session")
def kenya(shared_data, repository, tmp_path_factory):
    """A project in which the study that the recipes extend is Kenya's."""
    root = tmp_path_factory.mktemp("kenya") / "invented"
    with pytest.raises(SystemExit):
        main(["init", str(root), "--sam", str(shared_data / "sams" / "kenya_2019.csv")])
    file, raw = root / "workflow/studies/invented.yaml", root / "raw_data/invented"
    study = yaml.safe_load(file.read_text(encoding="utf-8"))
    for name, (keys, rows) in TABLES.items():
        lines = [f"{keys},value,status,source", *(f"{row},assumed,a test" for row in rows)]
        (raw / f"{name}.csv").write_text("\n".join(lines))
    for name in ("debt", "public_capital", "official_growth", "survey"):
        shutil.copy(repository / f"raw_data/invented/{name}.csv", raw)
    names = ("population", "nutrients", "food_prices", "debt", "public_capital")
    study["tables"] |= {name: f"{name}.csv" for name in names}
    study["survey"] = {
        **{"file": "survey.csv", "weight": "weight", "size": "members", "poverty_line": 20000},
        "amounts": "per_household",
        "items": {
            "maize": "cmaiz",
            "other_crops": "cvege",
            "processed_food": "cfood",
            "livestock": "ccatt",
            "rice": "crice",
            "other": "rest",
        },
    }
    model = study["model"]
    model["groups"] |= GROUPS
    model["closure"]["factors"] = {"flab-n": "fixed_wage", "capital": "specific"}
    parts = {"farming": "agriculture", "processing": ["afood", "abeve"], "food_service": "ahotl"}
    model |= {"jobs": True, "diets": {"money": 1e9}, "agrifood": parts | {"trade": "atra*"}}
    file.write_text(yaml.safe_dump(study), encoding="utf-8")
    for recipe in (repository / "workflow/studies").glob("recipe_*.yaml"):
        shutil.copy(recipe, file.parent)
    return root


@pytest.fixture(scope="session")
def answers():
    """`answers(folder, recipe)` gives all its scenarios side by side."""

    @cache
    def solve(folder, recipe):
        economy = equisam.load(f"recipe_{recipe}", folder)
        names = [name for name in economy.run.study.scenarios if name != "base"]
        return economy.compare({name: economy.solve(name) for name in names})

    return solve
