"""Check a project's results against their manifests and against the studies as they now stand."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from equisam.audit.history import History
from equisam.audit.sealed import BrokenSealError, read_sealed
from equisam.audit.verify import Fault, changed_files, job_faults
from equisam.errors import InputError
from equisam.io import read_yaml
from equisam.pipeline.layout import CONFIG, INDEX, INDEX_RECORD, Layout
from equisam.pipeline.scheduler.agenda import plan_as_begun
from equisam.pipeline.scheduler.plan import plan_index
from equisam.pipeline.study.load import load_study, study_names
from equisam.pipeline.study.spec import Config
from equisam.schema import validate


def studies_begun(root: Path) -> list[str]:
    """The studies with any generated file, whether or not they are still defined."""
    folders = [root / stage for stage in ("processed", "models", "results")]
    return sorted({path.name for f in folders for path in f.glob("[!.]*") if path.is_dir()})


def verify_study(name: str, root: Path) -> list[Fault]:
    return _once_each(_study_faults(name, root))


def verify_index(root: Path) -> list[Fault]:
    """The index page's own faults; the manifests behind it are checked with their studies."""
    if not any((root / path).exists() for path in (INDEX, INDEX_RECORD)):
        return []
    faults = job_faults([plan_index(study_names(root), [])], root)
    return _once_each(fault for fault in faults if fault.path in (INDEX, INDEX_RECORD))


def _study_faults(name: str, root: Path) -> Iterator[Fault]:
    files = Layout(name)
    recorded = {}
    try:
        manifest = read_sealed(root / files.manifest)
        recorded = manifest["overrides"]
        yield from changed_files(manifest["inputs"] | manifest["outputs"], root)
    except FileNotFoundError:
        yield Fault("missing", files.manifest, "the study has not finished")
    except BrokenSealError:
        yield Fault("edited", files.manifest)
    for path in History(root / files.history).damaged():
        yield Fault("edited" if path.exists() else "missing", path.relative_to(root).as_posix())
    try:
        config = read_yaml(root / CONFIG) if (root / CONFIG).exists() else {}
        overrides = validate(Config, config, CONFIG).overrides() | recorded
        jobs = plan_as_begun(load_study(name, root, solver=overrides.get("solver")), overrides)
    except InputError as error:
        yield Fault("unreadable", files.file, str(error))
    else:
        yield from job_faults(jobs, root)


def _once_each(faults: Iterable[Fault]) -> list[Fault]:
    """One fault for each file, causes before their effects."""
    first: dict[str, Fault] = {}
    for fault in sorted(faults, key=lambda fault: fault.kind == "stale"):
        first.setdefault(fault.path + "?" * (fault.kind == "unreadable"), fault)
    return list(first.values())
