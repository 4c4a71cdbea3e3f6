"""Find a model family: one of the package's, or a Python file of the project."""

import hashlib
import sys
from collections.abc import Mapping
from functools import cache
from importlib import import_module, util
from importlib.machinery import (
    EXTENSION_SUFFIXES,
    SOURCE_SUFFIXES,
    ExtensionFileLoader,
    FileFinder,
    SourceFileLoader,
)
from pathlib import Path
from types import CodeType
from typing import Any, cast

import equisam.models
from equisam.errors import InputError, listing, suggest
from equisam.models.family import Family


def is_own_file(family: str) -> bool:
    return family.endswith(".py")


def shipped_families() -> list[str]:
    """The packages of `equisam.models` that have settings. The others are what families share."""
    folder = Path(equisam.models.__file__).parent
    return sorted(path.parent.name for path in folder.glob("*/settings.py"))


def load_family(family: str, root: Path, where: str) -> Family:
    """`family` is a name, or the project path of a Python file."""
    if is_own_file(family):
        return _load_file(root / family, family)
    known = shipped_families()
    if family not in known:
        raise InputError(
            f'{where}, at model.family: there is no family "{family}". {suggest(family, known)} '
            "A family of your own is named by its .py file."
        )
    return cast(Family, import_module(f"equisam.models.{family}"))


def family_settings(family: Family, declared: Mapping[str, Any], where: str) -> Any:
    """The keys under `model:` as the family's `Settings`, or as they are if it has none."""
    from equisam.schema import validate

    schema = getattr(family, "Settings", None)
    return dict(declared) if schema is None else validate(schema, declared, f"{where}, model")


class _SourceLoader(SourceFileLoader):
    """Python trusts cached bytecode by time and size, which a quick edit of one digit can keep."""

    def get_code(self, fullname: str) -> CodeType:
        return compile(self.get_data(self.path), self.path, "exec", dont_inherit=True)


@cache
def _import_sources_from(folder: Path) -> None:
    """Let a family import the files beside it, at any time and never from cached bytecode."""

    def finder(entry: str) -> FileFinder:
        place = Path(entry).resolve()
        if not place.is_dir() or not place.is_relative_to(folder) or "site-packages" in place.parts:
            raise ImportError(entry)  # for the next hook to take
        loaders = (ExtensionFileLoader, EXTENSION_SUFFIXES), (_SourceLoader, SOURCE_SUFFIXES)
        return FileFinder(entry, *loaders)

    sys.path_hooks.insert(0, finder)
    for entry in [entry for entry in sys.path_importer_cache if Path(entry).resolve() == folder]:
        del sys.path_importer_cache[entry]
    if str(folder) not in sys.path:
        sys.path.append(str(folder))


def _load_file(path: Path, shown: str) -> Family:
    path = path.resolve()
    name = "equisam_family_" + hashlib.sha256(path.read_bytes()).hexdigest()[:16]
    loader = _SourceLoader(name, str(path))
    spec = util.spec_from_file_location(name, path, loader=loader)
    assert spec
    module = sys.modules[name] = util.module_from_spec(spec)
    _import_sources_from(path.parent)
    try:
        loader.exec_module(module)
    except SyntaxError as error:
        raise InputError(f"{error.filename}, line {error.lineno}: {error.msg}.") from None
    if missing := [f for f in ("calibrate", "build", "indicators") if not hasattr(module, f)]:
        raise InputError(f"{shown}: a model family must define {listing(missing)}. Add it.")
    return cast(Family, module)
