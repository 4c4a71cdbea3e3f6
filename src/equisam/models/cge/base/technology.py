"""What one activity makes and takes in the base."""

from dataclasses import dataclass, field


@dataclass
class Technology:
    """An activity run at level 1. An idle technique is a changed copy of its `parent`."""

    parent: str
    output: float
    level: float = 1.0
    inputs: dict[str, float] = field(default_factory=dict)  # commodity -> value
    factors: dict[str, float] = field(default_factory=dict)  # factor -> what it receives
    losses: dict[str, float] = field(default_factory=dict)  # factor -> negative value
    resources: dict[str, float] = field(default_factory=dict)  # land or water -> quantity
    rents: dict[str, float] = field(default_factory=dict)  # land or water -> value
    factor_taxes: dict[str, float] = field(default_factory=dict)  # factor -> rate on its pay

    def factor_cost(self, factor: str) -> float:
        return self.factors[factor] * (1 + self.factor_taxes.get(factor, 0))

    @property
    def value_added(self) -> float:
        return sum(map(self.factor_cost, self.factors)) + sum(self.rents.values())

    @property
    def cost(self) -> float:
        return sum(self.inputs.values()) + self.value_added
