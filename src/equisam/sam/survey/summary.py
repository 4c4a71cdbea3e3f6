"""Size, welfare, poverty and inequality for everyone, each region and each group."""

import numpy as np
import pandas as pd

from equisam.sam.survey.distribution import fgt, gini
from equisam.sam.survey.households import ITEM, group_names


def populations(households: pd.DataFrame) -> dict[str, np.ndarray]:
    """The rows of everyone ("all"), of each region and of each group, where these differ."""
    counted = households["people"].to_numpy() > 0
    found = {"all": counted}
    regions, groups = sorted(set(households["region"][counted])), group_names(households)
    if len(regions) > 1:
        found |= {name: counted & (households["region"] == name).to_numpy() for name in regions}
    if len(groups) > 1:
        found |= {name: counted & (households["group"] == name).to_numpy() for name in groups}
    return found


def measures(households: pd.DataFrame, welfare: np.ndarray) -> pd.DataFrame:
    """Mean welfare, poverty in percent and the Gini coefficient, over people, by population."""
    people, rows = households["people"].to_numpy(), {}
    for name, chosen in populations(households).items():
        y, w = welfare[chosen], people[chosen]
        rows[name] = {"mean_welfare": np.average(y, weights=w)}
        if "poverty_line" in households:
            line = households["poverty_line"].to_numpy()[chosen]
            for alpha, measure in enumerate(("headcount", "gap", "severity")):
                rows[name][f"poverty_{measure}"] = 100 * fgt(y, w, line, alpha)
        rows[name]["gini"] = gini(y, w)
    return pd.DataFrame.from_dict(rows, orient="index")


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
    """For everyone, each region and each group: its size, `measures`, and `share:<item>`."""
    welfare, people = households["welfare"].to_numpy(), households["people"].to_numpy()
    items = [name for name in households if name.startswith(ITEM)]
    amounts, rows = households[items].to_numpy(), {}
    for name, chosen in populations(households).items():
        total = people[chosen] @ welfare[chosen]
        shares = people[chosen] @ amounts[chosen] / (total or np.nan)
        rows[name] = {
            "sample": int(chosen.sum()),
            "households": households["weight"].to_numpy()[chosen].sum(),
            "people": people[chosen].sum(),
            **{f"share:{k.removeprefix(ITEM)}": v for k, v in zip(items, shares, strict=True)},
        }
    table = pd.DataFrame.from_dict(rows, orient="index")
    parts = [table.iloc[:, :3], measures(households, welfare), table.iloc[:, 3:]]
    return pd.concat(parts, axis=1).rename_axis("group")
