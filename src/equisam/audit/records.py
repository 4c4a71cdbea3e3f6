"""Job records: the hashes of all that a job read, ran and wrote.

A job is current when its record matches the project as it stands. File times play no part, so
touching a file changes nothing, and a record is written last, so a killed job is not current.
"""

import json
import time
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal

from equisam.audit.jobs import Job
from equisam.audit.sealed import file_hash, has_content, read_if_intact, write_sealed
from equisam.audit.software import PREFIX, code_path, library_version

Hashes = dict[str, str | None]


@dataclass(frozen=True)
class Problem:
    """Why a job is not current. `subject` is a path, unless software or settings changed."""

    kind: Literal["missing", "edited", "unfinished", "settings", "new", "software", "upstream"]
    subject: str = ""

    def __str__(self) -> str:
        return {
            "missing": f"{self.subject} is missing",
            "edited": f"{self.subject} changed",
            "unfinished": "not made yet",
            "settings": "its settings changed",
            "new": f"{self.subject} is new",
            "software": f"{self.subject} changed",
            "upstream": f"follows {self.subject}",
        }[self.kind]


def files_under(paths: Iterable[str], root: Path) -> list[str]:
    """The paths that exist, with each folder replaced by the visible files in it."""
    found = []
    for path in paths:
        if (root / path).is_dir():
            inside = [file.relative_to(root / path) for file in (root / path).rglob("*")]
            found += sorted(
                f"{path}/{file.as_posix()}"
                for file in inside
                # Hidden files, and the lock files of open workbooks, come and go.
                if (root / path / file).is_file()
                and not any(part.startswith((".", "~$")) for part in file.parts)
            )
        elif (root / path).is_file():
            found.append(path)
    return found


def hash_files(paths: Iterable[str], root: Path) -> Hashes:
    return {path: file_hash(root / path) for path in files_under(paths, root)}


def write_record(
    job: Job, root: Path, inputs: Hashes, account: Mapping[str, Any], started: float
) -> None:
    """Mark `job` as finished; `inputs` were hashed before it began, and `account` is its own."""
    code: Hashes = {}
    for name in account["code"]:
        path = code_path(name, root)
        # Code saved during the job may not be the code that ran.
        code[name] = None if started < path.stat().st_mtime <= time.time() else file_hash(path)
    record = {
        "step": job.step,
        "item": job.item,
        "settings": job.settings,
        "inputs": inputs,
        "outputs": hash_files(account["written"], root),
        "code": code,
        "libraries": {name: library_version(name) for name in account["libraries"]},
        **{key: account[key] for key in ("notes", "warnings", "checks", "facts")},
    }
    write_sealed(record, root / job.record)


class Inspector:
    """Compares records with the project as it stood when each file was first looked at."""

    def __init__(self, root: Path) -> None:
        self._root = root
        self._unchanged = cache(has_content)
        self.record = cache(lambda path: read_if_intact(root / path))

    def inputs(self, job: Job) -> list[str]:
        """The files that `job` may read. A user's own in a folder of results are not among them."""
        records = filter(None, map(self.record, job.needs))
        made = [path for record in records for path in record["outputs"]]
        return list(dict.fromkeys([*files_under(job.inputs, self._root), *made]))

    def problems(self, jobs: Iterable[Job], forced: Iterable[str] = ()) -> dict[str, list[Problem]]:
        """What is wrong with each job that is due, by record; `jobs` are in the order they run.

        The jobs whose records are `forced` will run in any case, so those after them are due.
        """
        due: dict[str, list[Problem]] = {}
        running = set(forced)
        labels: dict[str, str] = {}
        for job in jobs:
            labels[job.record] = job.label
            earlier = [
                Problem("upstream", labels.get(need) or Path(need).stem)
                for need in job.needs
                if need in running
            ]
            if problems := [*self.own_problems(job), *earlier[:1]]:
                due[job.record] = problems
                running.add(job.record)
        return due

    def own_problems(self, job: Job) -> Iterator[Problem]:
        """How the job's record differs from the project, whatever earlier jobs will do."""
        record = self.record(job.record)
        if record is None:
            yield Problem(
                "edited" if (self._root / job.record).exists() else "unfinished", job.record
            )
            return
        # Order counts: it is the order of a table's columns, and of a scenario's shocks. The item
        # differs if it was renamed only in case, on a file system that ignores case.
        if json.dumps([record["item"], record["settings"]]) != json.dumps([job.item, job.settings]):
            yield Problem("settings")
        own_code = {name: x for name, x in record["code"].items() if not name.startswith(PREFIX)}
        for path, recorded in (record["inputs"] | record["outputs"] | own_code).items():
            if not self._unchanged(self._root / path, recorded):
                yield Problem("edited" if (self._root / path).exists() else "missing", path)
        yield from (Problem("new", p) for p in self.inputs(job) if p not in record["inputs"])
        for name, recorded in record["code"].items():
            if name not in own_code and not self._unchanged(code_path(name, self._root), recorded):
                yield Problem("software", name.replace(PREFIX, "equisam/"))
        for name, version in record["libraries"].items():
            if library_version(name) != version:
                yield Problem("software", f"the version of {name}")
