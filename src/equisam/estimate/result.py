"""An estimated demand system."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from equisam.errors import InputError, suggest


@dataclass(frozen=True)
class DemandEstimate:
    """Coefficients and elasticities for all goods, which have the names of their shares.

    `coefficients` has the columns coefficient, good, other, value and standard_error, and
    `elasticities` has group, elasticity, good, other, value and standard_error. `warnings` put the
    estimates in doubt, and `notes` tell what was done. A coefficient that the system lacks is None.
    """

    system: str
    observations: int
    clusters: int
    log_likelihood: float
    alpha0: float | None
    concave: bool | None  # for every group; None with no price elasticities
    coefficients: pd.DataFrame = field(repr=False)
    elasticities: pd.DataFrame = field(repr=False)
    notes: list[str]
    warnings: list[str]
    # Of the free parameters: by cluster, and the derivatives of each table's values by them.
    cluster_loadings: np.ndarray = field(repr=False)
    coefficient_slopes: np.ndarray = field(repr=False)
    elasticity_slopes: np.ndarray = field(repr=False)

    @property
    def alpha(self) -> pd.Series | None:
        return self.coefficient("alpha")

    @property
    def beta(self) -> pd.Series:
        return self.coefficient("beta")

    @property
    def gamma(self) -> pd.DataFrame | pd.Series | None:
        """Shares down and prices across; in the LES, the subsistence quantities."""
        return self.coefficient("gamma")

    @property
    def lambda_(self) -> pd.Series | None:
        return self.coefficient("lambda")

    @property
    def delta(self) -> pd.DataFrame | None:
        """Goods down and characteristics across."""
        return self.coefficient("delta")

    @property
    def covariance(self) -> pd.DataFrame:
        """Of the coefficients. It is singular, because they obey the restrictions."""
        labels = pd.MultiIndex.from_frame(self.coefficients[["coefficient", "good", "other"]])
        loadings = self.coefficient_slopes @ compact(self.cluster_loadings)
        return pd.DataFrame(loadings @ loadings.T, labels, labels)

    def coefficient(self, name: str, show: str = "value") -> pd.Series | pd.DataFrame | None:
        """One coefficient by good; `show` may be "standard_error"."""
        rows = self.coefficients[self.coefficients["coefficient"] == name]
        return _shaped(rows, name, show) if len(rows) else None

    def elasticity(
        self, name: str = "expenditure", group: str = "all", show: str = "value"
    ) -> pd.Series | pd.DataFrame:
        """One kind by good, with prices across; `show` may be "standard_error"."""
        rows = self.elasticities
        for key, wanted in (("group", str(group)), ("elasticity", name)):
            if wanted not in (known := rows[key].unique().tolist()):
                raise InputError(f'there is no {key} "{wanted}". {suggest(wanted, known)}')
            rows = rows[rows[key] == wanted]
        return _shaped(rows, name, show)


def joint_loadings(estimates: Sequence[DemandEstimate]) -> list[np.ndarray]:
    """For each estimate on one sample, L with a row for each of its `elasticities`.

    L L′ is their covariance, and L₁ L₂′ that between two estimates.
    """
    if len({(estimate.observations, estimate.clusters) for estimate in estimates}) != 1:
        raise InputError("a joint covariance needs estimates from the same households.")
    stacked = compact(np.vstack([estimate.cluster_loadings for estimate in estimates]))
    ends = np.cumsum([len(estimate.cluster_loadings) for estimate in estimates])[:-1]
    parts = zip(estimates, np.split(stacked, ends), strict=True)
    return [estimate.elasticity_slopes @ part for estimate, part in parts]


def compact(loadings: np.ndarray) -> np.ndarray:
    """The same L L′ with no more columns than rows, and signs that no library chooses."""
    triangle = np.asarray(np.linalg.qr(loadings.T, mode="r"))
    return triangle.T * np.where(triangle.diagonal() < 0, -1, 1)


def _shaped(rows: pd.DataFrame, name: str, show: str) -> pd.Series | pd.DataFrame:
    if show not in ("value", "standard_error"):
        raise InputError(f'`show` is "value" or "standard_error", not "{show}".')
    goods, others, values = rows["good"].unique(), rows["other"].unique(), rows[show].to_numpy()
    if list(others) == [""]:
        return pd.Series(values, pd.Index(goods), name=name)
    return pd.DataFrame(values.reshape(len(goods), -1), pd.Index(goods), pd.Index(others))
