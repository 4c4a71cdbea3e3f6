"""Run a study again in a scratch folder, and measure how far its numbers are from the stored."""

import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from equisam import io
from equisam.audit.records import files_under
from equisam.audit.sealed import read_if_intact
from equisam.audit.software import PREFIX
from equisam.errors import InputError
from equisam.pipeline.layout import Layout
from equisam.pipeline.scheduler.launch import launch
from equisam.pipeline.scheduler.plan import needed_for
from equisam.pipeline.scheduler.worker import Workers
from equisam.pipeline.steps.results import KEYS
from equisam.pipeline.verify import planned_jobs


@dataclass(frozen=True)
class Gap:
    """The largest |new − stored| / max(1, |stored|) in a file; infinite if a number is gone."""

    path: str
    count: int
    size: float
    place: str


def recompute(name: str, root: Path, tell: Callable[[str], None]) -> list[Gap]:
    """The project is only read. The user's rules do not run, so raw files stay as they are."""
    files = Layout(name)
    manifest = read_if_intact(root / files.manifest)
    if manifest is None:
        raise InputError(f"{files.manifest} is missing or edited, so there is nothing to compare.")
    jobs = needed_for(("collect_indicators", "summarise_draws"), planned_jobs(name, root))
    own_code = [path for path in manifest["code"] if not path.startswith(PREFIX)]
    given = [*own_code, *(path for job in jobs for path in job.inputs)]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        scratch = Path(folder)
        for path in files_under(given, root):
            (scratch / path).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(root / path, scratch / path)
        with closing(Workers(scratch)) as workers:
            workers.start()
            workers.expect(jobs)
            for job in jobs:
                launch(job, scratch, workers, tell, force=True)
        return list(_gaps(files, manifest["outputs"], root, scratch))


def _gaps(files: Layout, stored: dict[str, str], root: Path, scratch: Path) -> Iterator[Gap]:
    for path, read in {
        files.sam: _cells,
        files.indicators: lambda file: _results(file, ["base", "value"]),
        f"{files.uncertainty}/intervals.parquet": lambda file: _results(file, ["low", "high"]),
    }.items():
        if path in stored and (root / path).exists():
            then = read(root / path).dropna()
            now = (read(scratch / path) if (scratch / path).exists() else then[:0]).reindex(
                then.index
            )
            sizes = ((now - then).abs() / np.maximum(1, then.abs())).fillna(np.inf)
            place = " ".join(filter(None, map(str, sizes.idxmax()))) if len(sizes) else ""
            yield Gap(path, len(then), max(sizes, default=0.0), place)


def _cells(file: Path) -> pd.Series:
    return io.read_matrix(file).frame.stack()


def _results(file: Path, columns: list[str]) -> pd.Series:
    frame = io.read_parquet(file)
    frame["period"] = frame["period"].astype("string").fillna("")
    return frame.set_index(KEYS)[columns].stack()
