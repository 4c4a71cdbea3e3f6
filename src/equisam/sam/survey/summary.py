"""Size, welfare, poverty and inequality for everyone, each region and each group."""

import numpy as np
import pandas as pd

from equisam.sam.survey.distribution import fgt, gini
from equisam.sam.survey.households import ITEM, group_names


def populations(households: pd.DataFrame) -> dict[str, np.ndarray]:
    """The rows of everyone ("all"), of each region and of each group, where these differ."""
    counted = households["people"].to_numpy() > 0
    found = {"all": counted}
    regions, groups = sorted(households["region"][counted].unique()), group_names(households)
    if len(regions) > 1:
        found |= {name: counted & (households["region"] == name).to_numpy() for name in regions}
    if len(groups) > 1:
        found |= {name: counted & (households["group"] == name).to_numpy() for name in groups}
    return found


class Measures:
    """Mean welfare, poverty in percent and the Gini coefficient, over people, by population."""

    def __init__(self, households: pd.DataFrame) -> None:
        self.populations = populations(households)
        self._people = households["people"].to_numpy()
        self._line = households["poverty_line"].to_numpy() if "poverty_line" in households else None
        poverty = [] if self._line is None else ["headcount", "gap", "severity"]
        self.names = ["mean_welfare", *(f"poverty_{name}" for name in poverty), "gini"]

    def of(self, welfare: np.ndarray) -> np.ndarray:
        """Populations down, and `names` across."""
        rows = []
        for chosen in self.populations.values():
            y, w, poverty = welfare[chosen], self._people[chosen], []
            if self._line is not None:
                poverty = [100 * fgt(y, w, self._line[chosen], alpha) for alpha in range(3)]
            rows.append([np.average(y, weights=w), *poverty, gini(y, w)])
        return np.array(rows)


def population_table(households: pd.DataFrame) -> pd.DataFrame:
    """The people in each group, as a source table: heads for the SAM's households of that name."""
    people = households.groupby("group")["people"].sum()[group_names(households)]
    file = households.attrs.get("file", "")
    table = pd.DataFrame({"household": people.index, "value": people.to_numpy()}).assign(
        status="derived",
        source=f"weight × size, summed over the group's households in {file or 'the survey'}",
        unit="people",
        reliability=0.0,
    )
    table.attrs = {"file": file, "where": file, "notes": []}
    return table


def group_table(households: pd.DataFrame) -> pd.DataFrame:
    """For everyone, each region and each group: its size, `Measures`, and `share:<item>`."""
    welfare, people = households["welfare"].to_numpy(), households["people"].to_numpy()
    items = [name for name in households if name.startswith(ITEM)]
    amounts, rows = households[items].to_numpy(), {}
    measures = Measures(households)
    for name, chosen in measures.populations.items():
        total = people[chosen] @ welfare[chosen]
        shares = people[chosen] @ amounts[chosen] / (total or np.nan)
        rows[name] = {
            "sample": int(chosen.sum()),
            "households": households["weight"].to_numpy()[chosen].sum(),
            "people": people[chosen].sum(),
            **{f"share:{k.removeprefix(ITEM)}": v for k, v in zip(items, shares, strict=True)},
        }
    table = pd.DataFrame.from_dict(rows, orient="index")
    measured = pd.DataFrame(measures.of(welfare), table.index, measures.names)
    parts = [table.iloc[:, :3], measured, table.iloc[:, 3:]]
    return pd.concat(parts, axis=1).rename_axis("group")
