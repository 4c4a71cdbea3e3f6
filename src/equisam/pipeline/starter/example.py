"""A project from a study that ships with the package."""

from pathlib import Path

from equisam.errors import InputError, suggest
from equisam.io import read_yaml
from equisam.pipeline.layout import STUDIES, Layout, project_folder
from equisam.pipeline.starter.scaffold import require_room, shipped_files, write_project
from equisam.pipeline.study.load import load_study, study_names


def copy_example(name: str, folder: Path) -> None:
    """Copy the study `name` with its raw data, and with the studies that it extends."""
    known = study_names(project_folder(""))
    if name not in known:
        raise InputError(f'--example: there is no study "{name}". {suggest(name, known)}')
    require_room(folder, name)
    line = [name]
    while parent := read_yaml(project_folder(Layout(line[-1]).file)).get("extends"):
        line.append(parent)
    files: dict[str, bytes] = {}
    for study in line:
        for path in (Layout(study).file, f"{STUDIES}/{study}", Layout(study).raw):
            files |= shipped_files(path)
    write_project(folder, name, files, only=len(line) > 1)


def missing_input(name: str, folder: Path) -> str | None:
    """What the user has yet to supply, where a study's data are not ours to ship."""
    try:
        load_study(name, folder)
    except InputError as error:
        return f"{error} See {Layout(name).raw}/README.md."
    return None
