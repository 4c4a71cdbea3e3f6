"""What every new project holds besides its study."""

import re
from pathlib import Path

from equisam.errors import InputError
from equisam.pipeline.layout import CONFIG, SCHEMA, STUDIES, Layout, project_folder
from equisam.pipeline.starter.folder import Files, add_files
from equisam.pipeline.starter.wording import render
from equisam.pipeline.study.load import study_names
from equisam.pipeline.study.names import check_names


def is_project(folder: Path) -> bool:
    return (folder / STUDIES).is_dir() and (folder / "Snakefile").is_file()


def study_name(folder: Path, given: str | None) -> str:
    """The name given or, failing that, the nearest to the folder's that a study can have."""
    if given is not None:
        _check_name(given)
        return given
    name = re.sub(r"[^\w-]+", "_", folder.resolve().name).strip("_-")[:50]
    try:
        _check_name(name)
    except InputError:
        return f"{name}_study".lstrip("_")
    return name


def require_room(folder: Path, name: str) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder for the project.")
    for other in study_names(folder):
        if other.casefold() == name.casefold():
            raise InputError(
                f"{folder / Layout(other).file} exists, and nothing is ever overwritten. Choose "
                "another folder or, with --sam, another --name."
            )


def write_project(folder: Path, name: str, study: Files, *, only: bool = False) -> None:
    """Add a study to `folder`, and all that Snakemake needs unless that is a project already.

    With `only`, `snakemake all` runs this study and not the others beside it.
    """
    if is_project(folder):
        add_files(folder, study, shipped_files(SCHEMA))
        return
    needed = {
        "Snakefile": render("Snakefile"),
        CONFIG: render("config.yaml", name=name, only=only),
        **shipped_files("profiles"),
    }
    helpful = {"README.md": render("README.md", name=name), ".gitignore": render("gitignore")}
    add_files(folder, {**needed, **study}, helpful | shipped_files(SCHEMA))


def shipped_files(path: str) -> dict[str, bytes]:
    """The file `path` of the project that ships with the package, or every file under it."""
    top = project_folder(path)
    files = [top] if top.is_file() else sorted(top.rglob("*"))
    return {
        (path / file.relative_to(top)).as_posix(): file.read_bytes()
        for file in files
        if file.is_file() and file.suffix != ".pyc"
    }


def _check_name(name: str) -> None:
    check_names([name], "study", "--name")
    rules = "\n".join(content.decode() for content in shipped_files("rules").values())
    if name in ("all", *re.findall(r"^rule (\w+):", rules, re.MULTILINE)):
        raise InputError(f'--name: "{name}" is the name of a Snakemake rule. Choose another.')
