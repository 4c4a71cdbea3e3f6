"""Names that become file names, and so must be safe on every system."""

import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any
from unicodedata import normalize

from equisam.errors import InputError, suggest_file

STUDY_PATTERN = r"\w[\w-]{0,59}"
ITEM_PATTERN = r"\w(?:[\w.-]{0,58}\w)?"

# Under these, "file" can only be the name of an account or of a column.
_KEYED_BY_LABELS = ("aggregate", "split", "groups", "items", "incomes")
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


def sections_with_files(section: object, key: str = "") -> Iterator[tuple[dict[str, Any], str]]:
    """Each mapping within `section` that names a `file`, and the keys that lead to it."""
    if isinstance(section, dict):
        if isinstance(section.get("file"), str | int | float):
            yield section, key
        for name, part in section.items():
            if name not in _KEYED_BY_LABELS:
                yield from sections_with_files(part, f"{key}.{name}")
    elif isinstance(section, list):
        for number, part in enumerate(section, 1):
            yield from sections_with_files(part, f"{key}[{number}]")


def files_named(section: object) -> list[str]:
    return list(dict.fromkeys(part["file"] for part, _ in sections_with_files(section)))


def find_file(
    name: str,
    folders: list[str],
    root: Path,
    where: str,
    made_later: Callable[[str], bool] | None = None,
) -> str:
    """The project path of the file `name`, in the first of `folders` that holds it.

    Failing that, it is in the first where it will be `made_later`.
    """
    written = PureWindowsPath(name)  # understands both kinds of slash
    if written.anchor or ".." in written.parts or not written.parts:
        raise InputError(
            f'{where}: "{name}" is not inside {folders[0]}/. Put the file there and give its '
            "name without the folder."
        )
    paths = [PurePosixPath(folder, *written.parts) for folder in folders]
    # macOS and zip files may store an accented letter as a letter and an accent.
    for path in (normalize(form, str(path)) for path in paths for form in ("NFC", "NFD")):
        if (root / path).is_file():
            return path
    if made_later and (awaited := next(filter(made_later, map(str, paths)), None)):
        return awaited
    nearby = sorted({file.name for p in paths for file in (root / p.parent).glob("*.*")})
    hint = suggest_file(written.name, nearby) if nearby else "Put it there, or correct the name."
    raise InputError(f"{where}: the file {paths[0]} is missing. {hint}")
