"""One run at a time in a project. The system frees this lock however its holder ends."""

import errno
import os
import sys
from pathlib import Path

from equisam.errors import EquisamError

LOCK = ".snakemake/equisam.lock"


def lock_project(root: Path) -> int | None:
    """Take the lock and return its descriptor, or None if this file system has no locks."""
    (root / LOCK).parent.mkdir(exist_ok=True)
    descriptor = os.open(root / LOCK, os.O_RDWR | os.O_CREAT, 0o666)
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        os.close(descriptor)
        if error.errno in (errno.EACCES, errno.EAGAIN):
            raise EquisamError(
                f"Another Snakemake run is at work in {root.resolve()}. Wait for it to end, or "
                "stop it; there is nothing to unlock afterwards."
            ) from None
        return None
    return descriptor
