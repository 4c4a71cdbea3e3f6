"""What a run says when it ends: results, warnings, errors, and where to read on."""

import logging
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from equisam.audit.jobs import Job
from equisam.audit.records import Inspector
from equisam.pipeline.layout import Layout
from equisam.pipeline.standing import last_report

_MOST_SCENARIOS = 12
_MOST_NOTES = 3

Line = tuple[str, int]


def study_ending(jobs: Sequence[Job], ran: Collection[str], root: Path) -> Iterator[Line]:
    """For a study's current `jobs`, of which those with the records `ran` were in this run."""
    study, inspector = jobs[0].study, Inspector(root)
    files = Layout(study)
    records = {job.record: found for job in jobs if (found := inspector.record(job.record))}
    report = records.get(files.record("write_report"))
    if report and not records.keys().isdisjoint(ran):
        yield f"\n{report['settings']['title']}", logging.INFO
        headlines = report["facts"].get("headlines", {})
        width = max(map(len, headlines), default=0)
        for name, results in list(headlines.items())[:_MOST_SCENARIOS]:
            yield f"  {name:<{width}}  {'; '.join(results)}", logging.INFO
        if len(headlines) > _MOST_SCENARIOS:
            yield f"  and {len(headlines) - _MOST_SCENARIOS} more scenarios", logging.INFO

    warnings = dict.fromkeys(text for record in records.values() for text in record["warnings"])
    yield from ((f"Warning ({study}): {text}", logging.WARNING) for text in warnings)
    told = (text for path in records if path in ran for text in records[path]["notes"])
    notes = [text for text in dict.fromkeys(told) if text not in warnings]
    if len(notes) > _MOST_NOTES:
        where = files.notes if report else f"logs/{study}/"
        notes[_MOST_NOTES - 1 :] = [f"{len(notes) - _MOST_NOTES + 1} more are in {where}"]
    yield from ((f"Note ({study}): {text}", logging.INFO) for text in notes)
    if report:
        yield f"Report: {(root / files.report).as_posix()}", logging.INFO


def failure_ending(study: str, messages: Collection[str], root: Path) -> Iterator[Line]:
    stale = f"\n{found}" if study and (found := last_report(study, root)) else ""
    for number, message in enumerate(messages, 1):
        yield f"\nError: {message}{stale if number == len(messages) else ''}", logging.ERROR
