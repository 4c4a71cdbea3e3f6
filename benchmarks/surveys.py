"""Mexico's 2010 survey (INEGI, ENIGH): reading and joining its diary, and estimating food demand.

The folder that EQUISAM_TEST_DATA names must hold surveys/mexico_2010_households.csv.gz and
surveys/mexico_2010_diary.csv.gz.
"""

import os
import resource
import sys
from functools import partial
from pathlib import Path

import pandas as pd
from timing import best_time, report

from equisam.pipeline.steps.demand import estimate_demand
from equisam.sam.survey import SurveySpec, read_survey

FOODS = {
    "cereals": "A001..A024",
    "meat and fish": "A025..A074",
    "dairy and eggs": "A075..A094",
    "oils": "A095..A100",
    "vegetables": "A101..A146",
    "fruit": "A147..A172",
    "sugar": "A173..A175",
    "drinks": "A215..A222",
}


def mexico(households: Path, diary: Path, zeros: str = "keep") -> SurveySpec:
    columns = {"code": "clave", "amount": "gas_tri", "quantity": "cantidad"}
    return SurveySpec(
        file=str(households),
        id=["folioviv", "foliohog"],
        weight="factor",
        size="tam_hog",
        cluster="upm",
        stratum="est_dis",
        amounts="per_household",
        region="tam_loc",
        regions={"urban": "1..3", "rural": "4"},
        quantiles=5,
        files={"diary": {"file": str(diary), "concordance": FOODS, "gives": "items", **columns}},
        demand={
            "system": "quaids",
            "prices": "unit_values",
            "characteristics": "menores",
            "zeros": zeros,
        },
    )


def peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)


def main(files: list[Path]) -> None:
    spec = mexico(*files)
    households = read_survey(spec)
    memory = peak_megabytes()
    ours = best_time(lambda: read_survey(spec))
    theirs = best_time(lambda: [pd.read_csv(file) for file in files])
    report("Read, join and group 930,666 diary rows", ours, "pandas reads the files", theirs, 3)
    report("Its memory", memory, "1 GB", 1000, 1, unit="MB")
    for zeros, words in (("keep", "as they are"), ("two_step", "in two steps")):
        seconds = best_time(partial(estimate_demand, households, mexico(*files, zeros)), 1)
        report(f"QUAIDS for eight foods, zeros {words}", seconds, "a minute", 60, 1)


if __name__ == "__main__":
    folder = Path(os.environ.get("EQUISAM_TEST_DATA", ""), "surveys")
    paths = [folder / f"mexico_2010_{name}.csv.gz" for name in ("households", "diary")]
    if all(path.exists() for path in paths):
        main(paths)
    else:
        print(f"Skipped, as {paths[0]} is absent: set EQUISAM_TEST_DATA.", file=sys.stderr)
