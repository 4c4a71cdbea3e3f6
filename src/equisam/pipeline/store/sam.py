"""A SAM between two jobs."""

import json
from pathlib import Path

from equisam import io, sam
from equisam.io.atomic import write_json
from equisam.pipeline.steps.sam import RawSam
from equisam.pipeline.store.matrix import read_stored_matrix

_OPTIONAL_FRAMES = ("reliability", "lineage")


def write_raw_sam(raw: RawSam, folder: Path) -> None:
    io.write_matrix(raw.frame, folder / "matrix.csv")
    written = [name for name in _OPTIONAL_FRAMES if getattr(raw, name) is not None]
    for name in written:
        io.write_parquet(getattr(raw, name), folder / f"{name}.parquet")
    controls = [
        vars(control) | {"cells": [[*cell, times] for cell, times in control.cells.items()]}
        for control in raw.controls
    ]
    details = {"where": raw.where, "descriptions": dict(raw.descriptions), "controls": controls}
    write_json(details | {"frames": written}, folder / "details.json")


def read_raw_sam(folder: Path) -> RawSam:
    details = json.loads((folder / "details.json").read_bytes())
    paths = {name: folder / f"{name}.parquet" for name in _OPTIONAL_FRAMES}
    # A frame of an earlier run may linger. Details that do not list the frames had none that did.
    written = details.get("frames", [name for name in paths if paths[name].exists()])
    frames = {name: io.read_parquet(paths[name]) for name in written}
    controls = [
        sam.Control(**stored | {"cells": {(row, column): x for row, column, x in stored["cells"]}})
        for stored in details["controls"]
    ]
    return RawSam(
        read_stored_matrix(folder / "matrix.csv"),
        details["where"],
        details["descriptions"],
        controls=controls,
        **frames,
    )
