"""The files of a sweep."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from equisam import io
from equisam.errors import InputError
from equisam.io.atomic import write_json
from equisam.pipeline.layout import Layout
from equisam.pipeline.store.solutions import read_json

if TYPE_CHECKING:
    from equisam.pipeline.sweep.summary import Swept
    from equisam.report.figures.charts import Chart

FORMAT = 1


def write_sweep(swept: Swept, folder: str) -> None:
    for name in ("points", "curve", "best"):
        io.write_csv(getattr(swept, name), Path(folder, f"{name}.csv"))
    io.write_parquet(swept.indicators, Path(folder, "indicators.parquet"))
    chart = asdict(swept.chart)
    for series in (series for panel in chart["panels"] for series in panel["series"]):
        series["values"] = [None if math.isnan(value) else value for value in series["values"]]
    write_json({"format": FORMAT, "chart": chart}, Path(folder, "chart.json"))


def read_charts(files: Layout, scenarios: Iterable[tuple[str, str]]) -> dict[str, Chart]:
    """The curve of each swept scenario, given by name and title, under its figure's name."""
    charts = {}
    for name, title in scenarios:
        path = Path(files.sweep(name), "chart.json")
        stored = read_json(path)
        if stored["format"] > FORMAT:
            raise InputError(f"{path}: a later version of equisam wrote this. Upgrade equisam.")
        charts[f"sweep_{name}"] = replace(_chart(stored["chart"]), title=title or name)
    return charts


def _chart(stored: dict[str, Any]) -> Chart:
    from equisam.report.figures.charts import Chart, Panel, Series

    def series(line: dict[str, Any]) -> Series:
        return Series(line["label"], [math.nan if v is None else v for v in line["values"]])

    panels = [Panel(**p | {"series": list(map(series, p["series"]))}) for p in stored["panels"]]
    return replace(Chart(**stored), panels=panels)
