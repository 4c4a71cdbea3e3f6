"""Offices' own files, against totals that were summed from their cells apart from equisam."""

import shutil

import pandas as pd
import pytest

from equisam import sam
from equisam.errors import InputError
from equisam.pipeline import Run, load_study
from equisam.pipeline.starter.example import copy_example, missing_input


def eurostat(country):
    return [
        f"eurostat/{table}_{country}_2019.json"
        for table in ("naio_10_cp15", "naio_10_cp16", "nasa_10_nf_tr")
    ]


# The files, the year, and output, GDP and imports.
SETS = {
    "south_africa": (
        ["south_africa/supply_use_2018_2019.xlsx"],
        2018,
        10_474_710,
        5_348_609,
        1_447_605,
    ),
    "brazil": (
        ["brazil/supply_2015.xls", "brazil/use_2015.xls"],
        None,
        10_226_869,
        5_995_787,
        842_614,
    ),
    "denmark": (eurostat("DK"), None, 547_927, 308_546, 157_144),
    "netherlands": (eurostat("NL"), None, 1_569_815, 813_055, 578_273),
    "spain": (eurostat("ES"), None, 2_255_859, 1_253_710, 380_665),
    "united_kingdom": (["other/united_kingdom.xlsx"], 2018, 3_736_343, 2_174_380, 691_623),
    "belgium": (["other/belgium_input_output_2020.csv"], None, 1_054_182, None, 259_063),
}


@pytest.fixture
def folder(shared_data):
    return shared_data / "national_accounts"


@pytest.mark.parametrize("name", SETS)
def test_the_sam_has_the_publishers_totals(folder, prior_of, block_sum, name):
    files, year, output, gdp, imports = SETS[name]
    prior = prior_of(*(folder / file for file in files), year=year)
    options = {"reliability": prior.reliability, "controls": prior.controls}
    balanced = sam.balance(prior.frame, engine="newton", **options).sam
    for frame, within in ((prior.frame, {"abs": 1}), (balanced, {"rel": 0.002})):
        assert block_sum(prior, "activity", "commodity", frame) == pytest.approx(output, **within)
        imported = block_sum(prior, "rest_of_world", "commodity", frame)
        assert imported == pytest.approx(imports, **within)
        if gdp:
            assert sam.gdp(frame, prior.roles).tolist() == pytest.approx([gdp] * 3, **within)
        else:
            earned = block_sum(prior, "labor", "activity", frame)
            assert earned == pytest.approx(472_436.5, **within)
    assert ("GDP is 829,767 in the sector accounts" in " ".join(prior.notes)) == (
        name == "netherlands"
    )


def test_product_balances_are_refused(folder, prior_of):
    with pytest.raises(InputError, match='sheet "SUT" has product balances'):
        prior_of(folder / "other" / "rwanda_balances_2024.xlsx")


def test_the_example_has_unu_widers_activities(folder, tmp_path):
    copy_example("south_africa", tmp_path)
    assert "supply_use_2018_2019.xlsx" in missing_input("south_africa", tmp_path)
    raw = tmp_path / "raw_data" / "south_africa"
    shutil.copytree(folder / "south_africa", raw, dirs_exist_ok=True, copy_function=shutil.copyfile)
    run = Run(load_study("south_africa", tmp_path))
    theirs = pd.read_csv(raw / "supply_validation.csv", index_col=0)["sam_activity_total_Rm"]
    assert len(theirs) == 61
    assert run.sam.sum(axis=1)[theirs.index].tolist() == pytest.approx(theirs.tolist(), abs=0.1)
    assert run.sam.at["savings", "government"] == pytest.approx(-43_755, abs=0.1)
    assert run.outcomes("untaxed_food")[0].solution.series("market_price")["cbake"] < 1
