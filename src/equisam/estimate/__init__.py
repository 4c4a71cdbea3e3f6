"""Parameters estimated from data, on frames and functions. See docs/estimation.md."""

from typing import TYPE_CHECKING

from equisam.lazy import exports

if TYPE_CHECKING:
    from equisam.estimate.demand import demand_system as demand_system
    from equisam.estimate.result import DemandEstimate as DemandEstimate
    from equisam.estimate.result import joint_loadings as joint_loadings
    from equisam.estimate.unit_values import cluster_prices as cluster_prices

_HOMES = {
    "DemandEstimate": "result",
    "cluster_prices": "unit_values",
    "demand_system": "demand",
    "joint_loadings": "result",
}
__all__ = list(_HOMES)
__getattr__ = exports(__name__, _HOMES)
