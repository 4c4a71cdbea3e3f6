"""Every shipped study gives the results that it gave in each release."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from equisam.pipeline import Run, load_study

KEYS = ["scenario", "period", "indicator", "item"]
RELEASED = pd.read_parquet(Path(__file__).parent / "format_1" / "results.parquet")


@pytest.mark.parametrize("study", RELEASED["study"].unique())
def test_a_shipped_study_keeps_its_results(study, repository):
    then = RELEASED[RELEASED["study"] == study].set_index(KEYS)
    now = Run(load_study(study, repository)).indicators().set_index(KEYS)
    assert then.index.difference(now.index).empty
    for column in ("base", "value"):
        np.testing.assert_allclose(now.loc[then.index, column], then[column], rtol=1e-9, atol=1e-9)
