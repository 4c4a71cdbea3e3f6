"""The stored story of a SAM: its source rows, its regrouping and what balancing did."""

from pathlib import Path

import pandas as pd

from equisam import io
from equisam.pipeline.layout import Layout
from equisam.pipeline.steps.sam import RawSam
from equisam.pipeline.store.matrix import read_stored_matrix
from equisam.pipeline.store.sam import read_raw_sam
from equisam.pipeline.store.solutions import read_json
from equisam.report import SamRecord
from equisam.sam.rearrange import rearranged
from equisam.sam.regroup import new_homes
from equisam.sam.spec import SamSteps

_PLACE, _FIRST_PLACE = ["row", "column"], ["from_row", "from_column"]
_SOURCE_ROW = ["table", "line", "item", "value", "status", "source"]


def read_sam_record(files: Layout) -> SamRecord:
    """The SAM as the study balances it, before a survey splits its households."""
    raw = read_raw_sam(Path(files.assembled))
    steps = SamSteps.model_validate(read_json(files.record("balance_sam"))["settings"]["steps"])
    matrices = files.unsplit if Path(files.unsplit).exists() else files.processed
    first, notes = rearranged(raw.frame, steps)
    parts = regrouped_parts(first, steps)
    read = [f"It is read from {raw.where}."] if raw.lineage is None else []
    return SamRecord(
        *_read_matrices(matrices),
        lineage=regrouped_lineage(raw, parts),
        factors=_read_factors(files.balancing),
        controls=pd.read_csv(
            f"{files.balancing}/controls.csv",
            dtype={"name": str},
            keep_default_na=False,
            na_values=[""],
        ),
        descriptions=raw.descriptions,
        parts=parts,
        origin=" ".join([*read, *notes]),
    )


def read_survey_record(files: Layout) -> SamRecord | None:
    """The second balancing, of a SAM whose households are a survey's groups."""
    if not Path(files.unsplit).exists():
        return None
    return SamRecord(
        *_read_matrices(files.processed),
        factors=_read_factors(f"{files.balancing}/survey"),
        descriptions=read_json(files.accounts),
        origin="It is this group's share, by the survey, of the households' flow in "
        f"{files.unsplit}/sam.csv, whose cells can be explained in turn.",
    )


def regrouped_parts(first: pd.DataFrame, steps: SamSteps) -> pd.DataFrame | None:
    """For each cell of merged or split accounts, the cells of `first` that went into it."""
    if not (steps.aggregate or steps.split):
        return None
    heirs = {name: [home] for name, home in new_homes(first.index, steps.aggregate).items()}
    for parent, split in steps.split.items():
        for name, accounts in heirs.items():
            heirs[name] = [h for a in accounts for h in (split.shares if a == parent else [a])]
    cells = first.stack()
    frame = pd.DataFrame(
        [
            (row, column, *place, value)
            for place, value in cells[cells != 0].items()
            for row in heirs[place[0]]
            for column in heirs[place[1]]
        ],
        columns=[*_PLACE, *_FIRST_PLACE, "value"],
    )
    moved = (frame["row"] != frame["from_row"]) | (frame["column"] != frame["from_column"])
    return frame[moved.groupby([frame["row"], frame["column"]]).transform("any")]


def regrouped_lineage(raw: RawSam, parts: pd.DataFrame | None) -> pd.DataFrame | None:
    """A sum's elasticity is the mean of its parts', weighted by their values."""
    if raw.lineage is None:
        return None
    lineage = raw.lineage[[*_PLACE, *_SOURCE_ROW, "elasticity"]]
    if parts is None:
        return lineage
    whole = parts.groupby(_PLACE)["value"].transform("sum")
    weights = parts[[*_PLACE, *_FIRST_PLACE]].assign(weight=parts["value"] / whole)[whole != 0]
    first = lineage.rename(columns=dict(zip(_PLACE, _FIRST_PLACE, strict=True)))
    merged = weights.merge(first, on=_FIRST_PLACE)
    merged["elasticity"] *= merged["weight"]
    same = merged.groupby([*_PLACE, *_SOURCE_ROW], sort=False, as_index=False, dropna=False)
    merged = same["elasticity"].sum()
    regrouped = pd.MultiIndex.from_frame(parts[_FIRST_PLACE])
    untouched = lineage[~pd.MultiIndex.from_frame(lineage[_PLACE]).isin(regrouped)]
    return pd.concat([untouched, merged[merged["elasticity"].abs() > 1e-12]], ignore_index=True)


def _read_matrices(folder: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    prior, balanced = (read_stored_matrix(f"{folder}/{n}.csv") for n in ("sam_prior", "sam"))
    return prior, balanced


def _read_factors(folder: str) -> pd.DataFrame:
    factors = io.read_parquet(f"{folder}/explanations.parquet").drop(columns="log_factor")
    duals = io.read_parquet(f"{folder}/duals.parquet").drop_duplicates("constraint")
    return factors.merge(duals, on="constraint", how="left")
