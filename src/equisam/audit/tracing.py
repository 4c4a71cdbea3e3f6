"""Which code a job really used, so that a change of code reruns that job and no other.

A job starts in a process that has already imported much that it will not use. So the tracer notes
who imports whom, and follows those links from the imports that the job itself makes.
"""

import builtins
import importlib
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from types import FrameType, ModuleType
from typing import Any

from equisam import lazy
from equisam.audit.software import LIBRARIES, PACKAGE, PREFIX

_JOB = ""
_CACHED = type(cache(print))
_BRINGS = {
    "cvxpy": ("clarabel", "ecos", "numpy", "scipy"),
    "matplotlib": ("numpy",),
    "pandas": ("numpy", "pyarrow"),
    "scipy": ("numpy",),
}


class CodeTracer:
    """Watches every import of this process from now on."""

    def __init__(self, root: Path) -> None:
        self._root = root.resolve()
        self._imports: dict[str, set[str]] = defaultdict(set)
        self._before = {name for name in sys.modules if _is_ours(name)}
        statement, function = builtins.__import__, importlib.import_module

        def import_statement(
            name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
        ) -> ModuleType:
            if level == 0:
                self._note(name, fromlist or (), sys._getframe().f_back)
            return statement(name, globals, locals, fromlist, level)

        def import_module(name: str, package: str | None = None) -> ModuleType:
            self._note(name, (), sys._getframe().f_back)
            return function(name, package)

        builtins.__import__ = import_statement
        importlib.import_module = lazy.import_module = import_module

    def begin_job(self) -> None:
        self._imports[_JOB] = set(self._before)
        self._search = list(sys.path), list(sys.path_hooks)

    def end_job(self) -> None:
        """Forget the project's modules, and empty our caches, which would hide what is imported."""
        for name in self._project_modules():
            del sys.modules[name]
        sys.path[:], sys.path_hooks[:] = self._search
        for name in list(filter(_is_ours, sys.modules)):
            for value in vars(sys.modules[name]).values():
                if isinstance(value, _CACHED):
                    value.cache_clear()

    def code(self) -> list[str]:
        """The package's modules that the job used with the data beside them, and the project's."""
        used = self._used()
        files = {file for name in used if _is_ours(name) for file in _file_of(sys.modules[name])}
        files |= {data for folder in {file.parent for file in files} for data in _data_in(folder)}
        names = [PREFIX + file.relative_to(PACKAGE).as_posix() for file in files]
        return sorted([*names, *set(self._project_modules().values())])

    def _project_modules(self) -> dict[str, str]:
        """The path of each module that was loaded from the project's folder."""
        others = {
            name: module
            for name, module in list(sys.modules.items())
            if (top := name.partition(".")[0]) not in ("equisam", *LIBRARIES)
            and top not in sys.stdlib_module_names
            and "site-packages" not in str(getattr(module, "__dict__", {}).get("__file__"))
        }
        return {
            name: file.relative_to(self._root).as_posix()
            for name, module in others.items()
            for file in _file_of(module)
            if file.is_relative_to(self._root) and not file.is_relative_to(PACKAGE)
        }

    def libraries(self) -> list[str]:
        used = self._used()
        used |= {other for name in used for other in _BRINGS.get(name, ())}
        return ["python", *(name for module, name in LIBRARIES.items() if module in used)]

    def _note(self, name: str, parts: Iterable[str], frame: FrameType | None) -> None:
        if _is_ours(name):
            steps = name.split(".")
            found = [".".join(steps[:count]) for count in range(1, len(steps) + 1)]
            found += [f"{name}.{part}" for part in parts]
        elif (top := name.partition(".")[0]) in LIBRARIES and frame and not _in_library(frame):
            found = [top]
        else:
            return
        while frame and not (frame.f_code.co_name == "<module>" and _is_ours(_module_of(frame))):
            frame = frame.f_back
        self._imports[_module_of(frame) if frame else _JOB].update(found)

    def _used(self) -> set[str]:
        used: set[str] = set()
        waiting = list(self._imports[_JOB])
        while waiting:
            if (name := waiting.pop()) in sys.modules and name not in used:
                used.add(name)
                waiting += self._imports.get(name, ())
        return used


def _is_ours(module: str) -> bool:
    return module.partition(".")[0] == "equisam"


def _module_of(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__"))


def _in_library(frame: FrameType) -> bool:
    """What a library imports depends on what came before it, and records must not."""
    top = _module_of(frame).partition(".")[0]
    installed = "site-packages" in frame.f_code.co_filename and top != "equisam"
    return installed or top in LIBRARIES or top in sys.stdlib_module_names


def _file_of(module: ModuleType) -> list[Path]:
    file = getattr(module, "__dict__", {}).get("__file__")
    return [Path(file).resolve()] if isinstance(file, str) and Path(file).is_file() else []


def _data_in(package: Path) -> Iterator[Path]:
    """Templates, presets and tables that lie in a package and not in one of its subpackages."""
    for path in package.iterdir():
        if path.name.startswith((".", "_")) or path.suffix == ".py":
            continue
        if path.is_file():
            yield path
        elif not (path / "__init__.py").exists():
            yield from _data_in(path)
