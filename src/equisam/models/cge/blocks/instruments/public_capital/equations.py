"""The government buys the goods that public capital is built from and kept up with."""

import pyomo.environ as pyo

from equisam.models.cge.ledger import Ledger


def equations(m: pyo.ConcreteModel, ledger: Ledger) -> None:
    for (c, k), share in m.public_capital_mix.items():
        built, upkeep = m.public_investment[k], m.public_upkeep[k] * m.added_public_capital[k]
        ledger.buy(c, ledger.government, share * built, f"{k}_investment", use="investment")
        ledger.buy(c, ledger.government, share * upkeep, f"{k}_upkeep")
