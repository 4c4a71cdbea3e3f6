"""File hashes, and JSON files that carry their own hash so that an edit to them shows."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from equisam.errors import InputError
from equisam.io.atomic import write_bytes

FORMAT = 1

_SEAL_KEY = b',\n "seal": '
_END = b"\n}\n"


class BrokenSealError(InputError):
    """A sealed file is not as it was written."""


def file_hash(path: Path) -> str | None:
    """The SHA-256 of a file's content, or None if it cannot be read."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def has_content(path: Path, digest: str | None) -> bool:
    """Whether a file has this hash, or is that text with other line endings, as git leaves it."""
    current = file_hash(path)
    if current == digest or current is None:
        return current == digest
    content = path.read_bytes()
    if b"\0" in content:
        return False
    unix = content.replace(b"\r\n", b"\n")
    forms = unix, unix.replace(b"\n", b"\r\n")
    return any(hashlib.sha256(form).hexdigest() == digest for form in forms)


def write_sealed(content: Mapping[str, Any], path: Path) -> None:
    text = json.dumps({"format": FORMAT, **content}, indent=1, ensure_ascii=False)
    write_bytes(_sealed(f"{text}\n".encode()), path)


def read_sealed(path: Path) -> dict[str, Any]:
    """The content of a sealed file; raises FileNotFoundError if there is none."""
    stored = path.read_bytes().replace(b"\r\n", b"\n")
    try:
        content = json.loads(stored)
        del content["seal"]
        intact = _sealed(stored.rpartition(_SEAL_KEY)[0] + _END) == stored
    except (ValueError, KeyError, TypeError):
        intact = False
    if not intact:
        raise BrokenSealError(f"{path.as_posix()}: edited or damaged since equisam wrote it.")
    if content["format"] > FORMAT:
        raise InputError(
            f"{path.as_posix()}: stored in format {content['format']}, and this version of equisam "
            f"reads format {FORMAT}. Upgrade equisam, or delete the file and run Snakemake again."
        )
    return content


def read_if_intact(path: Path) -> dict[str, Any] | None:
    try:
        return read_sealed(path)
    except (OSError, BrokenSealError):
        return None


def _sealed(text: bytes) -> bytes:
    """A JSON object with its own hash as one more key. On bytes, as encoding it again is slow."""
    seal = hashlib.sha256(text).hexdigest()
    return text.removesuffix(_END) + _SEAL_KEY + f'"{seal}"'.encode() + _END
