"""The software that a result rests on: equisam's files and the libraries' versions."""

import platform
from functools import cache
from pathlib import Path

import equisam

PACKAGE = Path(equisam.__file__).resolve().parent
PREFIX = "equisam:"

# The libraries that can change a number or a byte of a result, by the name they are imported as.
LIBRARIES = {
    "PIL": "pillow",
    "charset_normalizer": "charset-normalizer",
    "clarabel": "clarabel",
    "cvxpy": "cvxpy",
    "ecos": "ecos",
    "jinja2": "jinja2",
    "matplotlib": "matplotlib",
    "numpy": "numpy",
    "pandas": "pandas",
    "pyarrow": "pyarrow",
    "pydantic": "pydantic",
    "pyomo": "pyomo",
    "pyreadstat": "pyreadstat",
    "python_calamine": "python-calamine",
    "scipy": "scipy",
    "xlsxwriter": "xlsxwriter",
}


def code_path(name: str, root: Path) -> Path:
    """Where the file that a record calls `name` is now."""
    return PACKAGE / name.removeprefix(PREFIX) if name.startswith(PREFIX) else root / name


@cache
def library_version(name: str) -> str | None:
    from importlib import metadata

    if name == "python":
        return platform.python_version()
    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:
        return None
