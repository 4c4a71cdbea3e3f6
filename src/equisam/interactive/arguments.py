"""Wrong arguments get errors in plain words, as a study file's keys do."""

import inspect
import os
from collections.abc import Callable, Mapping
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from equisam.errors import InputError, listing, suggest

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")


def checked(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """Raise InputError, where Python would raise TypeError for a call that does not fit."""
    signature, name = inspect.signature(function), function.__name__
    known = [parameter for parameter in signature.parameters if parameter != "self"]

    @wraps(function)
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Value:
        for key in sorted(kwargs.keys() - set(known)):
            raise InputError(f'{name}() has no argument "{key}". {suggest(key, known)}')
        try:
            signature.bind(*args, **kwargs)
        except TypeError as error:
            raise InputError(f"{name}(): {error}. It takes {listing(known, 20)}.") from None
        return function(*args, **kwargs)

    return call


def require(value: object, kind: type[Value], name: str, wanted: str) -> Value:
    if not isinstance(value, kind):
        raise InputError(f"`{name}` must be {wanted}, but found {type(value).__name__}.")
    return value


def path(value: object, name: str, wanted: str = "the path of a folder") -> Path:
    text = os.fspath(value) if isinstance(value, os.PathLike) else value
    return Path(require(text, str, name, wanted)).expanduser()


def plain(value: Any) -> Any:
    """As YAML would give it: lists, dictionaries and Python's own numbers."""
    if isinstance(value, Mapping):
        return {str(key): plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(entry) for entry in value]
    if isinstance(value, set | frozenset):
        return sorted(map(plain, value), key=str)
    if hasattr(value, "model_dump"):
        return value.model_dump(mode="json", exclude_defaults=True)
    return plain(value.tolist()) if hasattr(value, "tolist") else value


def given(**keys: Any) -> dict[str, Any]:
    return plain({key: value for key, value in keys.items() if value is not None})
