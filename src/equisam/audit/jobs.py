"""A job, and what it tells of itself when it has run."""

from dataclasses import dataclass, field
from typing import Any, TypedDict

# Opens a message from a job to Snakemake, amid whatever else the job prints.
MARK = "\x1eequisam "


@dataclass(frozen=True)
class Job:
    """One step of one study. Paths are relative to the project, with forward slashes.

    `settings` are the slice of the study that the step uses, as JSON. It reads its `inputs`, and
    what the jobs wrote whose records it `needs`. `outputs` are the files that it may write and the
    folders that it may write in; `record` is written last, and lists what it really wrote.
    """

    step: str
    study: str
    item: str
    record: str
    log: str
    inputs: list[str] = field(default_factory=list)
    outputs: list[str] = field(default_factory=list)
    needs: list[str] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)
    earlier_outputs: list[str] = field(default_factory=list)  # of the jobs that it needs

    @property
    def label(self) -> str:
        return f"{self.step} {self.item}".strip()


class Check(TypedDict):
    """A gap that must not exceed its limit; one with no limit is for information."""

    check: str
    value: float
    limit: float | None


@dataclass
class Findings:
    """Notes for the user, checks passed, and `facts` for the manifest (JSON).

    `warnings` are notes that put results in doubt, and so stand at the head of the report.
    """

    notes: list[str] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
