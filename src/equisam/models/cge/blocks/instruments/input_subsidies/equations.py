"""Each subsidy as a wedge between what an input earns and what its user pays."""

import pyomo.environ as pyo

from equisam.models.cge.ledger import Ledger


def wedges(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    for (name, used, a), rate in m.input_subsidy_rate.items():
        flow = "factor" if used in m.factors else "purchase"
        ledger.subsidy(flow, (used, a), rate, f"{name}_subsidy")
