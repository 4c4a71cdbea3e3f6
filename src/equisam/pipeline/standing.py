"""Whether each study's last report can be taken for current, judged by its manifest."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from equisam.audit.sealed import read_if_intact
from equisam.audit.software import PREFIX
from equisam.audit.verify import changed_files
from equisam.pipeline.layout import INDEX_RECORD, Layout
from equisam.pipeline.study.load import study_names


def index_settings(
    root: Path, listed: Iterable[str], failures: Mapping[str, str]
) -> dict[str, Any]:
    """The state of each study that is `listed`, has run or has just failed, and the reason for it.

    An earlier run's failure stands until its study is current again.
    """
    before, wanted, states = last_failures(root), {*listed, *failures}, {}
    for name in study_names(root):
        manifest = read_if_intact(root / Layout(name).manifest)
        reason = _first_change(manifest, root) if manifest else ""
        if name in failures or (name in before and (reason or not manifest)):
            states[name] = ["failed", failures.get(name) or before[name]]
        elif manifest:
            states[name] = ["out_of_date" if reason else "current", reason]
        elif name in wanted:
            states[name] = ["not_run", ""]
    return {"studies": states}


def last_failures(root: Path) -> dict[str, str]:
    record = read_if_intact(root / INDEX_RECORD)
    states = record["settings"].get("studies", {}) if record else {}
    return {name: reason for name, (state, reason) in states.items() if state == "failed"}


def last_report(study: str, root: Path) -> str:
    """A sentence on the report that a failed run left in place, if there is one."""
    files = Layout(study)
    if not (root / files.report).exists():
        return ""
    manifest = read_if_intact(root / files.manifest)
    when = f" ({manifest['finished'][:16].replace('T', ' ')} UTC)" if manifest else ""
    return (
        f"{(root / files.report).as_posix()} is kept from an earlier run{when}. It is out of date, "
        "and not current until a run succeeds."
    )


def _first_change(manifest: Mapping[str, Any], root: Path) -> str:
    own_code = {name: x for name, x in manifest["code"].items() if not name.startswith(PREFIX)}
    for fault in changed_files(manifest["inputs"] | own_code, root):
        return f"{fault.path} {'changed' if fault.kind == 'edited' else 'is missing'}"
    folder = Layout(manifest["study"]).records
    records = {path: x for path, x in manifest["outputs"].items() if path.startswith(folder)}
    return "a later run did not finish" if any(changed_files(records, root)) else ""
