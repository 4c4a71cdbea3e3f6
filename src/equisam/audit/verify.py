"""Check the chain from raw file to table."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import equisam
from equisam.audit.jobs import Job
from equisam.audit.records import Inspector, files_under
from equisam.audit.sealed import has_content
from equisam.audit.software import PREFIX, code_path, library_version


@dataclass(frozen=True)
class Fault:
    kind: Literal["edited", "missing", "stale", "unreadable"]
    path: str
    reason: str = ""


def changed_files(recorded: Mapping[str, str | None], root: Path) -> Iterator[Fault]:
    """The files whose content is not as recorded."""
    for path, digest in recorded.items():
        if not has_content(root / path, digest):
            yield Fault("edited" if (root / path).exists() else "missing", path)


def job_faults(jobs: Sequence[Job], root: Path) -> Iterator[Fault]:
    """What is edited or missing, and the outputs that today's inputs would not give.

    An edited output is a fault of its own. What was made from it before the edit is not stale.
    Other software is no fault: it says nothing against the chain from inputs to results.
    """
    inspector = Inspector(root)
    records = {job.record: inspector.record(job.record) or {} for job in jobs}
    made = {path: x for record in records.values() for path, x in record.get("outputs", {}).items()}
    causes: dict[str, str] = {}
    for job in jobs:
        reasons = []
        for problem in inspector.own_problems(job):
            path = problem.subject
            if problem.kind == "edited" or problem.kind == "missing":
                if records.get(path) or (path in made and has_content(root / path, made[path])):
                    reasons.append(f"{path} was made again since")
                    continue
                yield Fault(problem.kind, path)
                if path not in made and path not in records:
                    reasons.append(str(problem))
            elif problem.kind == "unfinished":
                yield Fault("missing", job.record, f"{job.label} has not finished")
            elif problem.kind == "settings":
                reasons.append(f"the settings of {job.label} changed")
            elif problem.kind == "new":
                reasons.append(str(problem))
        reasons += [causes[earlier] for earlier in job.needs if earlier in causes]
        if reasons:
            causes[job.record] = reasons[0]
            for path in job.outputs:
                if not made.keys().isdisjoint(files_under([path], root)):
                    yield Fault("stale", path, reasons[0])


def recorded_jobs(paths: Sequence[str], root: Path) -> list[Job]:
    """The jobs as the records at `paths` tell them, for results that another equisam planned."""
    inspector, jobs = Inspector(root), []
    makers: dict[str, str] = {}
    for path in paths:
        if record := inspector.record(path):
            needs = list(dict.fromkeys(makers[read] for read in record["inputs"] if read in makers))
            outputs, settings = list(record["outputs"]), record["settings"]
            step, item = record["step"], record["item"]
            jobs.append(Job(step, "", item, path, "", [], outputs, needs, settings))
            makers |= dict.fromkeys(outputs, path)
    return jobs


def other_software(manifest: Mapping[str, Any], root: Path) -> dict[str, str]:
    """What made a study's results and differs from what is installed, and how it differs."""
    versions = {"equisam": (manifest["equisam"], equisam.__version__)}
    versions |= {name: (then, library_version(name)) for name, then in manifest["packages"].items()}
    found = {
        name: f"{name} {then}, here {now or 'absent'}"
        for name, (then, now) in versions.items()
        if then != now
    }
    ours = (name for name in manifest["code"] if name.startswith(PREFIX))
    if not all(has_content(code_path(name, root), manifest["code"][name]) for name in ours):
        found.setdefault("equisam", f"another revision of equisam {equisam.__version__}")
    return found
