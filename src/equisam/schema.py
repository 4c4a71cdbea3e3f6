"""The base of every settings class, and validation errors in plain words."""

import re
from collections.abc import Iterator
from typing import Annotated, Any, TypeVar, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError

from equisam.errors import InputError, suggest


class Strict(BaseModel):
    """Settings that refuse unknown keys, so that a misspelling is never ignored."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,  # YAML reads an account called 1.10 or 2019 as a number
        defer_build=True,
    )


def as_list(value: object) -> object:
    """Let YAML give one value where a list is expected."""
    return value if isinstance(value, list | tuple) else [value]


Names = Annotated[list[str], BeforeValidator(as_list)]

Model = TypeVar("Model", bound=BaseModel)


def validate(model: type[Model], data: object, where: str) -> Model:
    """Check `data` against `model`; `where` names the file and section for the error.

    A number that the model takes as a code, such as 1.10, becomes text in `data` too, so that it
    keeps its spelling when `data` is stored as JSON.
    """
    try:
        checked = model.model_validate({} if data is None else data)
    except ValidationError as error:
        problems = error.errors()
        # A misspelt key also shows up as a missing one, and as a misfit of a union's other arms.
        unknown = [problem for problem in problems if problem["type"] == "extra_forbidden"]
        lines = dict.fromkeys(_describe(model, data, p, where) for p in unknown or problems)
        raise InputError("\n".join(list(lines)[:10])) from None
    _keep_codes(data, checked)
    return checked


def _keep_codes(data: Any, checked: Any) -> None:
    if not isinstance(data, dict | list):
        return
    parts = _parts(checked)
    for key, value in _parts(data).items():
        # Where a validator has reshaped the data, all of the result is searched.
        same_shape = isinstance(data, list) == isinstance(checked, list)
        result = parts.get(key, checked) if same_shape else checked
        if isinstance(value, int | float) and str(value) != repr(value):
            if str(value) in _texts(result):
                data[key] = str(value)
        else:
            _keep_codes(value, result)


def _parts(value: Any) -> dict[Any, Any]:
    if isinstance(value, BaseModel):
        return dict(iter(value))  # `dict` would take a field called "keys" for a method
    if isinstance(value, dict):
        return value
    return dict(enumerate(value)) if isinstance(value, list | tuple) else {}


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    for part in _parts(value).values():
        yield from _texts(part)


def _describe(model: type[BaseModel], data: object, problem: Any, where: str) -> str:
    location = problem["loc"]
    names_a_key = problem["type"] in ("extra_forbidden", "missing")
    path = _path_in(data, location[:-1] if names_a_key else location)
    place = f"{where}, at {path}" if path else where
    if problem["type"] == "extra_forbidden":
        return f'{place}: unknown key "{location[-1]}". ' + suggest(
            location[-1], _keys_at(model, location[:-1])
        )
    if problem["type"] == "missing":
        return f'{place}: the key "{location[-1]}" is missing. Add it.'
    if problem["type"] == "literal_error" and isinstance(problem["input"], str):
        allowed = re.findall(r"'([^']*)'", problem["ctx"]["expected"])
        if allowed:
            found = problem["input"]
            return f'{place}: "{found}" is not a choice here. {suggest(found, allowed)}'
    message = problem["msg"].removeprefix("Value error, ").rstrip(".")
    if problem["type"] in ("model_type", "dict_type"):
        message = "expected `key: value` lines"
    found = problem["input"]
    if problem["type"] == "string_type" and (found is None or isinstance(found, bool)):
        word = "a blank or null" if found is None else str(found).lower()
        return (
            f"{place}: expected a name or text, but found {word}. If it is one, put it in quotes."
        )
    shown = f", but found {found!r}" if isinstance(found, str | int | float) else ""
    return f"{place}: {message}{'' if problem['type'] == 'value_error' else shown}."


def _path_in(data: Any, location: tuple[int | str, ...]) -> str:
    """The steps of pydantic's location that the user wrote; the rest name arms of unions."""
    path = ""
    for step in location:
        if isinstance(data, dict) and step in data:
            path, data = f"{path}.{step}" if path else str(step), data[step]
        elif isinstance(data, list) and isinstance(step, int) and step < len(data):
            path, data = f"{path} (entry {step + 1})", data[step]
    return path


def _keys_at(model: type[BaseModel], location: tuple[int | str, ...]) -> list[str]:
    models = [model]
    for step in location:
        fields = [f for m in models for n, f in m.model_fields.items() if step in (n, f.alias)]
        models = [m for field in fields for m in _models_in(field.annotation)] or models
    return [field.alias or name for m in models for name, field in m.model_fields.items()]


def _models_in(annotation: object) -> Iterator[type[BaseModel]]:
    arguments = get_args(annotation)
    for argument in arguments:
        yield from _models_in(argument)
    if not arguments and isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
