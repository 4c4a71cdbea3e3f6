"""Check a project's results against their manifests and against the studies as they now stand."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from equisam.audit.history import History
from equisam.audit.jobs import Job
from equisam.audit.records import Inspector
from equisam.audit.sealed import read_if_intact
from equisam.audit.verify import Fault, changed_files, job_faults, other_software, recorded_jobs
from equisam.errors import InputError
from equisam.io import read_yaml
from equisam.pipeline.layout import CONFIG, INDEX, INDEX_RECORD, STAGES, Layout
from equisam.pipeline.scheduler.agenda import plan_as_last_drawn, reports_intervals
from equisam.pipeline.scheduler.plan import plan_study
from equisam.pipeline.study.config import read_config
from equisam.pipeline.study.load import load_study, study_names


def studies_begun(root: Path) -> list[str]:
    """The studies with any generated file, whether or not they are still defined."""
    folders = {path.name for stage in STAGES for path in (root / stage).glob("[!.]*/")}
    defined = study_names(root)
    # Any other folder there is the user's own.
    return sorted(n for n in folders if n in defined or (root / Layout(n).records).is_dir())


def verify_study(name: str, root: Path) -> list[Fault]:
    return _once_each(_study_faults(name, root))


def verify_index(root: Path) -> list[Fault]:
    """The index page's own faults; the manifests behind it are checked with their studies."""
    if record := read_if_intact(root / INDEX_RECORD):
        return list(changed_files(record["outputs"], root))
    if (root / INDEX_RECORD).exists():
        return [Fault("edited", INDEX_RECORD)]
    return [Fault("missing", INDEX_RECORD)] if (root / INDEX).exists() else []


def remarks(name: str, root: Path) -> Iterator[str]:
    """What a reader should know of a study, and is no fault in its results."""
    files = Layout(name)
    manifest = read_if_intact(root / files.manifest)
    if manifest and (software := other_software(manifest, root)):
        yield (
            f"Made with other software: {'; '.join(software.values())}. "
            "`equisam verify --recompute` tells whether that changes the numbers."
        )
    summary = files.record("summarise_draws")
    if manifest and summary not in manifest["outputs"] and (root / summary).exists():
        with suppress(InputError):
            jobs = planned_jobs(name, root, draws=True)
            due = Inspector(root).problems(jobs).get(summary)
            state = "out of date, and " if due else ""
            yield (
                f"The intervals in {files.uncertainty} are {state}not in the report. "
                f"`snakemake {name}_uncertainty` brings them in."
            )


def planned_jobs(name: str, root: Path, *, draws: bool | None = None) -> list[Job]:
    """The jobs that the study's results should come from; with draws if its report has them."""
    manifest = read_if_intact(root / Layout(name).manifest) or {}
    config = read_config((read_yaml(root / CONFIG) if (root / CONFIG).exists() else None) or {})
    overrides = config.overrides() | manifest.get("overrides", {})
    study = load_study(name, root, solver=overrides.get("solver"))
    if reports_intervals(study) if draws is None else draws:
        return plan_as_last_drawn(study, overrides)
    return plan_study(study, overrides, uncertainty=False)


def _study_faults(name: str, root: Path) -> Iterator[Fault]:
    files = Layout(name)
    manifest = read_if_intact(root / files.manifest)
    stored = [
        path for path in (manifest or {}).get("outputs", ()) if path.startswith(files.records)
    ]
    recorded = recorded_jobs([*stored, files.record("write_manifest")], root)
    if manifest:
        yield from changed_files(manifest["inputs"], root)
        # Whatever a later run made again is judged by its own record.
        vouched = {path for job in recorded for path in (job.record, *job.outputs)}
        unvouched = {path: x for path, x in manifest["outputs"].items() if path not in vouched}
        yield from changed_files(unvouched, root)
    elif (root / files.manifest).exists():
        yield Fault("edited", files.manifest)
    else:
        yield Fault("missing", files.manifest, "the study has not finished")
    for path in History(root / files.history).damaged():
        yield Fault("edited" if path.exists() else "missing", path.relative_to(root).as_posix())
    try:
        jobs = planned_jobs(name, root)
    except InputError as error:
        yield Fault("unreadable", files.file, str(error))
        if (root / files.report).exists():
            yield Fault("stale", files.report, f"{files.file} cannot be read")
        jobs = recorded
    # Another equisam may plan other jobs for the same study, so then the records stand for them.
    yield from job_faults(
        recorded if manifest and "equisam" in other_software(manifest, root) else jobs, root
    )


def _once_each(faults: Iterable[Fault]) -> list[Fault]:
    """One fault for each file, causes before their effects."""
    first: dict[str, Fault] = {}
    for fault in sorted(faults, key=lambda fault: fault.kind == "stale"):
        first.setdefault(fault.path + "?" * (fault.kind == "unreadable"), fault)
    return list(first.values())
