"""In each family, a fit finds figures that were changed in secret."""

from dataclasses import replace

import pytest

from equisam.pipeline import Run, load_study
from equisam.pipeline.study.fit import FitSpec


@pytest.mark.parametrize(
    ("name", "scenario", "table", "where"),
    [
        # These flows reach the CGE only through assembly and balancing.
        ("stylised", "subfactors_20", "flows", {"payer": "rice", "receiver": ["labor", "land"]}),
        ("simple", "biofuel", "elasticities", {"item": "land_transformation"}),
        ("natural_capital", "stock_loss", "parameters", {"item": "regeneration_rate"}),
    ],
)
def test_hidden_figures_are_recovered(repository, tmp_path, name, scenario, table, where):
    plain = Run(load_study(name, repository))
    rows = plain.tables[table]
    hidden = rows.index
    for column, entries in where.items():
        hidden = hidden[
            rows.loc[hidden, column].isin([entries] if isinstance(entries, str) else entries)
        ]
    truth = rows.copy()
    truth.loc[hidden, "value"] *= [1.12, 0.93][: len(hidden)]
    world = Run(plain.study, tables=plain.tables | {table: truth}, system=plain.system)
    seen = world.indicators([scenario]).query("scenario == @scenario and change_pct.abs() > 0.01")
    seen = seen.assign(value=seen["change_pct"], unit="percent", source="a hidden run")
    seen.to_csv(tmp_path / "seen.csv", index=False)

    observed = {"seen": {"file": str(tmp_path / "seen.csv"), "standard_error": 1e-4}}
    spec = FitSpec.model_validate({"to": "a test", "observed": observed, "inputs": {table: where}})
    run = Run(replace(plain.study, fit=spec))
    run.unfitted = plain
    assert len(hidden) and list(run.tables[table]["value"]) == pytest.approx(truth["value"], 1e-4)
    assert list(rows.index[run.tables[table]["status"] == "fitted"]) == list(hidden)
