"""Writes that leave either the whole new file or none of it."""

import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from equisam.errors import EquisamError

SCRATCH_NAME = re.compile(r"\..+\.\d+\.partial(\.\w+)?")

_recordings: list[list[Path]] = []


@contextmanager
def recording() -> Iterator[list[Path]]:
    """Yield a list that gains each file written. It tells a job's files from a user's own."""
    written: list[Path] = []
    _recordings.append(written)
    try:
        yield written
    finally:
        _recordings.pop()


@contextmanager
def atomic_path(path: str | Path) -> Iterator[Path]:
    """Yield a scratch path beside `path`, and move it into place if the block succeeds."""
    path = Path(path)
    scratch = path.with_name(f".{path.stem}.{os.getpid()}.partial{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            # A full disk may only show when the data are flushed.
            with scratch.open("r+b") as written:
                os.fsync(written.fileno())
            scratch.replace(path)
            for paths in _recordings:
                paths.append(path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise EquisamError(
            f"{path}: could not be written ({error.strerror or error}). Check that the disk has "
            "room, that the folder is writable and that no other program has the file open."
        ) from None


def write_bytes(content: bytes, path: str | Path) -> None:
    with atomic_path(path) as scratch:
        scratch.write_bytes(content)


def write_text(text: str, path: str | Path) -> None:
    write_bytes(text.encode("utf-8"), path)


def write_json(data: object, path: str | Path) -> None:
    write_text(json.dumps(data, indent=1, ensure_ascii=False) + "\n", path)
