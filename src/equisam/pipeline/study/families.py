"""Find a model family: one of the package's, or a Python file of the project."""

import hashlib
import pkgutil
import sys
from collections.abc import Mapping
from importlib import import_module, util
from pathlib import Path
from typing import Any, cast

import equisam.models
from equisam.errors import InputError, listing, suggest
from equisam.models.family import Family


def is_own_file(family: str) -> bool:
    return family.endswith(".py")


def load_family(family: str, root: Path, where: str) -> Family:
    """`family` is a name, or the project path of a Python file."""
    if is_own_file(family):
        return _load_file(root / family, family)
    known = [m.name for m in pkgutil.iter_modules(equisam.models.__path__) if m.ispkg]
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


def _load_file(path: Path, shown: str) -> Family:
    name = "equisam_family_" + hashlib.sha256(path.read_bytes()).hexdigest()[:16]
    spec = util.spec_from_file_location(name, path.resolve())
    assert spec and spec.loader
    module = sys.modules[name] = util.module_from_spec(spec)
    if (folder := str(path.resolve().parent)) not in sys.path:
        sys.path.append(folder)  # so that it can import the files beside it
    # Python trusts cached bytecode by time and size, which a quick edit of one digit can keep.
    caching, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        spec.loader.exec_module(module)
    except SyntaxError as error:
        raise InputError(f"{error.filename}, line {error.lineno}: {error.msg}.") from None
    finally:
        sys.dont_write_bytecode = caching
    if missing := [f for f in ("calibrate", "build", "indicators") if not hasattr(module, f)]:
        raise InputError(f"{shown}: a model family must define {listing(missing)}. Add it.")
    return cast(Family, module)
