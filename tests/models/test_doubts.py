"""Shocks that are refused, and those that get a warning."""

import pytest

from equisam.errors import InputError
from equisam.models.scenario.doubts import doubts
from equisam.pipeline.steps.solve import check_scenarios

REAL = {"parameter": "harvest", "scale": 0.9}


def said(market, *shocks, **keys):
    experiment = market.experiment(shocks=list(shocks), **keys)
    return doubts(experiment, experiment.run())


@pytest.mark.parametrize(
    ("idle", "cause"),
    [
        ({"parameter": "tax", "items": "rice", "scale": 2}, "scales a zero"),
        ({"parameter": "tax", "items": "tea", "set": 0.25}, "every number as it was"),
        ({"parameter": "port", "scale": 0.5}, "limit that is slack"),
    ],
)
def test_a_shock_that_changes_nothing_is_named_even_beside_another(market, yearly, idle, cause):
    for model in (market, yearly):
        for shocks in ([idle], [REAL, idle]):
            [warning] = said(model, *shocks)
            assert warning.startswith(f"shock {len(shocks)},") and cause in warning


def test_shocks_that_matter_get_no_warning(market, yearly):
    assert said(market, REAL, {"parameter": "demand", "scale": 1.000001}) == []
    # Alone the port's limit is slack, but not with this much demand.
    assert (
        said(market, {"parameter": "port", "set": 100}, {"parameter": "demand", "scale": 2}) == []
    )
    assert said(yearly, REAL, {"parameter": "demand", "scale": 2, "start": 2023}) == []


def test_shocks_that_undo_each_other_and_a_named_zero(market):
    assert "cancel out" in said(market, REAL, REAL | {"scale": 1 / 0.9})[0]
    assert "shock 2 sets the same" in said(market, REAL, {"parameter": "harvest", "set": 1})[0]
    assert "no shocks" in said(market)[0]
    [warning] = said(market, {"parameter": "tax", "items": ["rice", "tea"], "scale": 2})
    assert 'leaves "tax[rice]" at 0' in warning


def test_a_rate_of_15_is_queried(market):
    assert "for 15% write 0.15" in said(market, {"parameter": "tax", "set": 15})[0]
    assert (
        said(market, {"parameter": "tax", "set": 0.15}, {"parameter": "harvest", "set": 15}) == []
    )


def test_a_limit_that_may_not_be_reached(market):
    with pytest.raises(InputError, match=r"tax\[rice\] would be -1, and it must stay above -1"):
        market.solve(shocks=[{"parameter": "tax", "set": -1}])
    assert market.solve(shocks=[{"parameter": "harvest", "set": 0}]).value("imports", "tea") == 32


def test_every_misspelling_is_found_with_no_solve(yearly, monkeypatch):
    monkeypatch.setattr("equisam.mcp.solve", None, raising=False)
    target = {"variable": "imports", "scale": 0.5, "by": "tax", "start": 2023}
    scenarios = yearly.scenarios(
        {
            "sound": {"shocks": [REAL], "targets": [target]},
            "a": {"shocks": [REAL | {"parameter": "harvst"}]},
            "b": {"shocks": [REAL | {"items": "rise", "start": 2023}]},
            "c": {"closure": {"fix": "sails"}},
            "d": {"targets": [target | {"by": "taxes"}]},
            "e": {"targets": [target | {"variable": None, "indicator": "revenu"}]},
        }
    )
    with pytest.raises(InputError) as caught:
        check_scenarios(yearly.family, yearly.system.state(), scenarios, "study")
    lines = str(caught.value).splitlines()
    cures = ["harvest", "rice", "sales", "tax", "revenue"]
    for line, name, cure in zip(lines, "abcde", cures, strict=True):
        assert f'scenario "{name}"' in line and f'Did you mean "{cure}"' in line
