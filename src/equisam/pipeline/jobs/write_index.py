"""Link each study's report, and say whether it is current."""

from pathlib import Path
from typing import Any

from equisam.audit.jobs import Findings, Job
from equisam.audit.sealed import read_if_intact
from equisam.io.atomic import write_text
from equisam.pipeline.layout import INDEX, Layout
from equisam.report import IndexEntry, render_index

_NO_REPORT: dict[str, Any] = {"facts": {}, "outputs": {}, "settings": {}}


def run(job: Job) -> Findings:
    entries = []
    for name, (state, reason) in job.settings["studies"].items():
        files = Layout(name)
        manifest = read_if_intact(Path(files.manifest)) or {}
        report = read_if_intact(Path(files.record("write_report"))) or _NO_REPORT
        chart = Path(files.answer_chart)
        has_chart = files.answer_chart in report["outputs"] and chart.exists()
        entry = IndexEntry(
            name,
            manifest.get("title", ""),
            manifest.get("description", ""),
            state,
            reason,
            has_report=Path(files.report).exists(),
            question=report["facts"].get("question", ""),
            fitted_to=report["settings"].get("fitted_to", ""),
            chart=chart.read_bytes() if has_chart else b"",
        )
        entries.append(entry)
    write_text(render_index(entries), INDEX)
    return Findings()
