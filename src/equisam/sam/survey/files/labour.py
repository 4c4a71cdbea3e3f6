"""Workers' earnings by type of labour: for each household, and in each sector."""

import numpy as np
import pandas as pd

from equisam.errors import InputError, listing
from equisam.sam.survey.files.concordance import read_codes, recall_factors, require_periods
from equisam.sam.survey.files.join import by_name
from equisam.sam.survey.files.linking import Link
from equisam.sam.survey.households import INCOME
from equisam.sam.survey.spec import SurveySpec
from equisam.sam.survey.stored import coded, counted, read_figures, value_labels


def with_labour(
    households: pd.DataFrame, workers: pd.DataFrame, found: Link, spec: SurveySpec, notes: list[str]
) -> pd.DataFrame:
    """The households with a column `income:<type>` for each type of labour.

    `attrs["labour"]` has the weighted earnings of each type, under "all" and by "sectors".
    """
    labour = spec.labour
    assert labour is not None
    earnings = read_figures(workers, [labour.earnings], spec.missing_codes, notes, "row").iloc[:, 0]
    earnings = earnings.where(found.matched, 0.0)
    if (negative := earnings < 0).any():
        notes.append(f'"{labour.earnings}" is negative for {counted(negative, "row")}: left out.')
    if (gaps := earnings.isna()).any():
        notes.append(
            f'"{labour.earnings}" is missing for {counted(gaps, "row")}: taken as no work.'
        )
    factors, working = recall_factors(workers, labour, spec.period), (earnings > 0).to_numpy()
    require_periods(workers, np.isnan(factors) & working, labour.recall_by)
    amounts = np.where(working, earnings * factors, 0.0)

    def classes(column: str, key: str) -> tuple[np.ndarray, pd.DataFrame]:
        positions, texts = coded(workers, column)
        stated = getattr(labour, key) or {text: [text] for text in texts if text}
        codes = read_codes(stated, notes)
        weights = codes.weights(texts, value_labels(workers, column), divided=key == "types")
        if (lost := working & ~weights.any(axis=1).to_numpy()[positions]).any():
            notes.append(
                f'`{key}` has no place for the "{column}" of '
                f"{counted(pd.Series(lost, workers.index), 'worker')}, with "
                f"{amounts[lost].sum() / amounts.sum():.1%} of earnings: "
                f"{listing(weights.index[np.unique(positions[lost])])}. They are left out"
                f"{'' if key == 'types' else ' of the shares by sector'}."
            )
        return positions, weights

    kinds, types = classes(labour.type, "types")
    weight, size = households["weight"].to_numpy(), households["size"].to_numpy()
    by_household = by_name(found, kinds, amounts, types)
    heads = size if labour.file or spec.amounts == "per_household" else np.ones(len(size))
    totals = pd.Series(weight * size / heads @ by_household, types.columns)
    if len(idle := totals.index[totals <= 0]):
        raise InputError(
            f"no worker of the type {listing(idle)} earns anything, so it cannot be an account. "
            f'Check its codes under `types`; "{labour.type}" holds {listing(sorted(types.index))}.'
        )
    if taken := [name for name in types if INCOME + name in households]:
        raise InputError(f"{listing(taken)} is both a type of labour and one of the `incomes`.")
    by_sector = {}
    if labour.sector:
        places, sectors = classes(labour.sector, "sectors")
        grossed = np.bincount(found.households, weight * size / heads, found.count)[found.rows]
        by_code = np.zeros((len(sectors), len(types)))
        np.add.at(by_code, (places, kinds), amounts * grossed)
        earned = sectors.T @ pd.DataFrame(by_code, sectors.index, types.index) @ types
        by_sector = dict(zip(earned.index, earned.to_numpy().tolist(), strict=True))
    columns = {INCOME + name: by_household[:, i] / heads for i, name in enumerate(types)}
    households = households.assign(**columns)
    households.attrs["labour"] = {
        "types": list(types.columns),
        "all": totals.tolist(),
        "sectors": by_sector,
    }
    return households
