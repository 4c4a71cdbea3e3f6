"""The one step from changed figures to a calibrated state, and what it refuses to load."""

import copy

import numpy as np
import pytest

from equisam.errors import InputError
from equisam.pipeline import Run, load_study
from equisam.pipeline.recalibration import Rebalancer, Recalibration, SamSource, loaded
from equisam.pipeline.study.families import family_settings


@pytest.fixture(scope="module")
def run(repository):
    return Run(load_study("stylised", repository))


def test_a_figure_reaches_the_state_through_the_sam_as_in_a_fresh_run(run):
    sam = Rebalancer(SamSource(run.study.sam, run.raw_sam), run.data.tables)
    settings = family_settings(run.family, run.study.settings, "")
    step = Recalibration(run.family, settings, run.system, run.data, sam)
    flows = run.tables["flows"]
    values = flows["value"].to_numpy() * np.linspace(1, 1.0001, len(flows))
    fresh = Run(run.study, tables={"flows": flows.assign(value=values)}, system=run.system).state
    assert not np.allclose(fresh.variables, step.origin.variables, rtol=1e-6)
    assert step({"flows": values}).variables == pytest.approx(fresh.variables, rel=1e-8)
    assert np.array_equal(step({}).parameters, step.origin.parameters, equal_nan=True)


def swap_closure(calibration):
    calibration.variables["factor_price"].fixed = set(calibration.variables["factor_price"].values)


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (swap_closure, "whether factor_price is fixed"),
        (lambda c: c.options.update(demand="other"), '"demand"'),
        (lambda c: c.groups.update(few=["a"]), '"few"'),
        (lambda c: c.sets["activities"].pop(), '"activities"'),
        (lambda c: c.parameters.pop("population"), '"population"'),
        (lambda c: setattr(c.variables["spending"], "high", 9), "the bounds of spending"),
    ],
)
def test_a_calibration_of_another_structure_is_refused(run, change, named):
    calibration = copy.deepcopy(run.calibration)
    loaded(calibration, run.system)
    change(calibration)
    with pytest.raises(InputError, match=f"structure .*{named}"):
        loaded(calibration, run.system)
