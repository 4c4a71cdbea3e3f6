"""Names that become file names, and so must be safe on every system."""

import re
from collections.abc import Iterable
from pathlib import Path, PurePosixPath, PureWindowsPath

from equisam.errors import InputError, suggest_file

STUDY_PATTERN = r"\w[\w-]{0,59}"
ITEM_PATTERN = r"\w(?:[\w.-]{0,58}\w)?"

_WINDOWS_DEVICES = re.compile(r"(con|prn|aux|nul|(com|lpt)[\d¹²³])(\..*)?", re.IGNORECASE)


def check_names(names: Iterable[str], kind: str, where: str) -> None:
    """Refuse a name that could leave its folder, or that Windows or macOS cannot keep apart."""
    pattern, marks = (STUDY_PATTERN, "_ and -") if kind == "study" else (ITEM_PATTERN, "_, - and .")
    seen: dict[str, str] = {}
    for name in names:
        if not re.fullmatch(pattern, name):
            raise InputError(
                f'{where}: "{name}" cannot name a {kind}, because it becomes a file name. Use up '
                f"to 60 letters, digits, {marks}, and begin and end with a letter or digit."
            )
        if _WINDOWS_DEVICES.fullmatch(name):
            raise InputError(f'{where}: Windows reserves the name "{name}". Rename the {kind}.')
        if (other := seen.setdefault(name.casefold(), name)) != name:
            raise InputError(
                f'{where}: "{name}" and "{other}" would be one file on Windows and macOS. '
                f"Rename one {kind}."
            )


def find_file(name: str, folders: list[str], root: Path, where: str) -> str:
    """The project path of the file `name`, in the first of `folders` that holds it."""
    written = PureWindowsPath(name)  # understands both kinds of slash
    if written.anchor or ".." in written.parts or not written.parts:
        raise InputError(
            f'{where}: "{name}" is not inside {folders[0]}/. Put the file there and give its '
            "name without the folder."
        )
    paths = [PurePosixPath(folder, *written.parts) for folder in folders]
    for path in paths:
        if (root / path).is_file():
            return str(path)
    nearby = sorted({file.name for p in paths for file in (root / p.parent).glob("*.*")})
    hint = suggest_file(written.name, nearby) if nearby else "Put it there, or correct the name."
    raise InputError(f"{where}: the file {paths[0]} is missing. {hint}")
