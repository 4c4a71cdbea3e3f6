"""Named NumPy arrays in one .npz file, with no pickle and no time stamps."""

import zipfile
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from equisam.errors import InputError
from equisam.io.atomic import atomic_path
from equisam.io.cells.content import open_archive, parsing, read_bytes


def write_arrays(arrays: Mapping[str, np.ndarray], path: str | Path) -> None:
    with atomic_path(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        for name in sorted(arrays):
            array = np.asarray(arrays[name])
            if array.dtype.hasobject:
                raise InputError(f'{path}: the array "{name}" must hold numbers or text.')
            member = zipfile.ZipInfo(f"{name}.npy")
            member.create_system = 3  # the default differs on Windows
            with archive.open(member, "w", force_zip64=True) as stream:
                np.lib.format.write_array(stream, array, allow_pickle=False)


def read_arrays(path: str | Path) -> dict[str, np.ndarray]:
    path = Path(path)
    arrays = {}
    with parsing(path, "stored arrays"), open_archive(read_bytes(path), path) as archive:
        for name in archive.namelist():
            with archive.open(name) as stream:
                array = np.lib.format.read_array(stream, allow_pickle=False)
            arrays[name.removesuffix(".npy")] = array
    return arrays
