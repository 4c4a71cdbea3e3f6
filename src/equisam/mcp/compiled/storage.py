"""The header that names and versions a set of stored arrays: JSON, held as an array of bytes."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from equisam.errors import InputError

FORMAT = 1


def plain(value: Any) -> Any:
    """The Python number or list for a NumPy one, for `json.dumps`."""
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    raise TypeError(f"{value!r} is neither text nor a number")


def pack_header(kind: str, content: Mapping[str, Any]) -> np.ndarray:
    header = {"format": FORMAT, "kind": kind, **content}
    text = json.dumps(header, default=plain, separators=(",", ":"))
    return np.frombuffer(text.encode(), dtype=np.uint8)


def unpack_header(
    kind: str, arrays: Mapping[str, np.ndarray], required: Iterable[str]
) -> dict[str, Any]:
    """The header's content, once the arrays are known to hold a `kind` that we can read."""
    damaged = InputError(f"These arrays do not hold a stored {kind}. Delete the file and rerun.")
    try:
        header = json.loads(arrays["header"].tobytes())
        newer = header["format"] > FORMAT
    except (KeyError, TypeError, ValueError):
        raise damaged from None
    if newer:
        raise InputError(
            f"This {kind} is stored in format {header['format']}, and this version of equisam "
            f"reads up to format {FORMAT}. Upgrade equisam, or delete the file and rerun."
        )
    if header.get("kind") != kind or any(name not in arrays for name in required):
        raise damaged
    return header
