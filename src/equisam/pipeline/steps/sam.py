"""From a file, source tables or national accounts to a balanced SAM."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import chdir
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from equisam import io, sam
from equisam.io.options import options_as_keys
from equisam.pipeline.steps import located

if TYPE_CHECKING:
    import pandas as pd

    from equisam.pipeline.study.sam_file import SamFile
    from equisam.sam.spec import SamSteps


@dataclass(frozen=True)
class RawSam:
    """A matrix as it was read or assembled; `where` is its place, for error messages."""

    frame: pd.DataFrame
    where: str
    descriptions: Mapping[str, str] = field(default_factory=dict)
    reliability: pd.DataFrame | None = None
    controls: Sequence[sam.Control] = ()
    lineage: pd.DataFrame | None = None
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()  # those notes that belong at the top of the report


def assemble_sam(
    origin: SamFile, tables: Mapping[str, pd.DataFrame], root: Path, where: str
) -> RawSam:
    if origin.national_accounts is not None:
        from equisam.sam.supply_use.build import build_sam

        with chdir(root), options_as_keys():
            prior = build_sam(origin.national_accounts)
        return RawSam(
            prior.frame,
            f"{where}, sam",
            prior.descriptions,
            prior.reliability,
            prior.controls,
            prior.lineage,
            prior.notes,
            prior.warnings,
        )
    if origin.assemble is None:
        assert origin.file is not None
        with chdir(root), options_as_keys():
            read = io.read_matrix(
                origin.file,
                sheet=origin.sheet,
                range=origin.range,
                decimal=origin.decimal,
                encoding=origin.encoding,
                symbol=origin.symbol,
            )
        read = read.numbered() if origin.labels == "numbers" else read
        frame = read.frame.T if origin.transpose else read.frame
        return RawSam(frame, read.where, read.descriptions, notes=read.notes)

    from equisam.sam.assembly import assemble

    with located(f"{where}, sam.assemble"):
        assembly = assemble(origin.assemble, tables)
    return RawSam(
        assembly.prior,
        f"{where}, sam",
        reliability=assembly.reliability,
        controls=assembly.controls,
        lineage=assembly.lineage,
    )


def balance_sam(raw: RawSam, steps: SamSteps, tables: Mapping[str, pd.DataFrame]) -> sam.Balanced:
    """Aggregate, split, update and balance, as the study says."""
    return sam.apply_steps(
        raw.frame,
        steps,
        tables=tables,
        reliability=raw.reliability,
        controls=raw.controls,
        where=raw.where,
    )


def imbalance_warnings(raw: RawSam, steps: SamSteps) -> list[str]:
    """A SAM that is assembled, or has cells declared unknown, is unbalanced by design."""
    from equisam.sam.mistakes import gross_imbalance

    if raw.lineage is not None or steps.balance.unknown or not (gaps := gross_imbalance(raw.frame)):
        return []
    return [
        f"{raw.where}: {gaps} Balancing spread the gaps over other cells, which changes every "
        "result. Run `equisam check` on the file, and correct any mistake."
    ]
