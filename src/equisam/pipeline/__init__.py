"""Studies: load one and run it in this process, or let Snakemake run it file by file."""

from equisam.lazy import exports

_HOMES = {
    "Study": "study.load",
    "load_study": "study.load",
    "Run": "run",
    "project_folder": "layout",
}

__all__ = list(_HOMES)
__getattr__ = exports(__name__, _HOMES)
