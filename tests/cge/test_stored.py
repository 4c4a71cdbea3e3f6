"""What the first release stored, before the model had blocks, still gives its results."""

import io
import json
import zipfile

import numpy as np
import pandas as pd
import pytest

from equisam import mcp
from equisam.models import cge
from equisam.models.experiment import Experiment
from equisam.models.family import Calibration
from equisam.models.scenario import Scenario


@pytest.mark.parametrize("stored", ["system.npz", "calibration.json"])
def test_a_stored_model_gives_the_results_stored_with_it(repository, stored):
    with zipfile.ZipFile(repository / "tests/release/format_1/project.zip") as project:
        content = project.read(f"models/island/{stored}")
        then = pd.read_parquet(io.BytesIO(project.read("results/island/indicators.parquet")))
    if stored == "system.npz":
        system = mcp.System.from_arrays(np.load(io.BytesIO(content)))
    else:
        system = mcp.compile_model(cge.build(Calibration.from_json(json.loads(content))))
    base = mcp.solve(system.state())
    scenario = Scenario(shocks=[{"parameter": "import_tax_rate", "set": 0}])
    now = cge.indicators(base, Experiment(cge, base, scenario).run()[0].solution)
    both = then.query("scenario == 'no_tariffs'").merge(now, on=["indicator", "item"])
    assert len(both) == len(now)
    np.testing.assert_allclose(both["value_y"], both["value_x"], rtol=1e-9, atol=1e-9)
