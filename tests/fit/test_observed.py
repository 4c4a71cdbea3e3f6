import pandas as pd
import pytest

from equisam.pipeline.fit.observed import Measures


def test_each_unit_measures_its_result_and_no_period_means_the_last():
    path = pd.DataFrame(
        {"period": [2000, 2005, 2010], "base": [10.0, 11, 12], "value": [10.0, 20, 40]}
    )
    names = {"scenario": "boom", "indicator": "output", "item": "all"}
    units = ["level", "percent", "difference", "growth", "growth"]
    observed = pd.DataFrame(
        {"period": ["", "2005", "2010", "", "2005"], "unit": units, "place": ""}
    )
    found = Measures(observed.assign(**names), path.assign(**names)).of(
        path[["base", "value"]].to_numpy()
    )
    assert list(found) == pytest.approx([40, 900 / 11, 28, 100 * (4**0.1 - 1), 100 * (2**0.2 - 1)])
