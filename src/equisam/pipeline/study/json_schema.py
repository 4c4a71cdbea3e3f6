"""The JSON Schema of a study file, with which editors complete and check its keys."""

import ast
import inspect
import textwrap
from importlib import import_module
from itertools import pairwise
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic.json_schema import GenerateJsonSchema

from equisam.pipeline.study.families import shipped_families
from equisam.pipeline.study.load import SECTIONS
from equisam.pipeline.study.spec import StudyFile
from equisam.schema import as_list

Schema = dict[str, Any]


class _AsTyped(GenerateJsonSchema):
    """Accepts what a user may type, where pydantic would describe the checked result.

    No key is required and any may be null, because a study may inherit it or remove it.
    """

    def str_schema(self, schema: Any) -> Schema:
        # A code such as 1.10 or `no` stays text to us, but an editor reads it as YAML does.
        return {"type": ["string", "number", "boolean"]}

    def function_before_schema(self, schema: Any) -> Schema:
        full = super().function_before_schema(schema)
        if "items" in full:  # one value may stand for a list
            scalar = [] if schema["function"]["function"] is as_list else [{"type": "string"}]
            return {"anyOf": [full, full["items"], *scalar]}
        return full if "properties" in full else {"anyOf": [full, {"not": {"type": "object"}}]}

    def tagged_union_schema(self, schema: Any) -> Schema:
        # With no key required, a value may fit more than one of the choices.
        return {"anyOf": super().tagged_union_schema(schema)["oneOf"]}

    def model_schema(self, schema: Any) -> Schema:
        model, full = schema["cls"], super().model_schema(schema)
        full.pop("required", None)
        full.pop("title", None)
        meanings = field_meanings(model)
        for name, field in model.model_fields.items():
            key = full["properties"][field.alias or name]
            about = {part: key.pop(part) for part in ("default",) if part in key}
            full["properties"][field.alias or name] = about | {
                "description": meanings.get(name, ""),
                "anyOf": [*key.get("anyOf", [key]), {"type": "null"}],
            }
        if _has_short_form(model):
            del full["type"]
            if _takes_key(model, "unheard_of"):
                del full["additionalProperties"]
            for name, key in list(full["properties"].items()):
                key["anyOf"] += [form["items"] for form in key["anyOf"] if "items" in form]
                if "additionalProperties" in full and _takes_key(model, name.removesuffix("s")):
                    full["properties"].setdefault(name.removesuffix("s"), key)
        return full

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def family_settings_classes() -> dict[str, type[BaseModel]]:
    return {name: import_module(f"equisam.models.{name}").Settings for name in shipped_families()}


def study_schema() -> Schema:
    families = family_settings_classes()
    models: list[type[BaseModel]] = [StudyFile, *families.values()]
    generator = _AsTyped(ref_template="#/definitions/{model}")
    found, definitions = generator.generate_definitions(
        [(model, "validation", _core_schema(model)) for model in models]
    )
    named: Schema = {str(name): definition for name, definition in definitions.items()}

    def definition(model: type[BaseModel]) -> Schema:
        return named[found[model, "validation"]["$ref"].rpartition("/")[2]]

    study = definition(StudyFile)
    for section in SECTIONS:  # each may be the name of a file, and `model` that of a family
        study["properties"][section]["anyOf"].append({"type": "string"})
    for name, settings in families.items():
        definition(settings)["properties"]["family"] = {"const": name}
    named["ModelSection"]["properties"]["family"]["examples"] = list(families)
    named["ModelSection"]["allOf"] = [
        {
            "if": {"properties": {"family": {"const": name}}, "required": ["family"]},
            "then": found[settings, "validation"],
        }
        for name, settings in families.items()
    ]
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "An equisam study",
        "allOf": [found[StudyFile, "validation"]],
        "definitions": named,
    }


def field_meanings(model: type[BaseModel]) -> dict[str, str]:
    """The string after each field. pydantic can read these too, but does so at every start."""
    meanings = {}
    for part in reversed(model.__mro__):
        try:
            source = inspect.getsource(part) if part.__module__.startswith("equisam.") else ""
        except OSError:  # a class that was put together at run time
            continue
        for definition in ast.parse(textwrap.dedent(source)).body:
            for field, text in pairwise(getattr(definition, "body", [])):
                match field, text:
                    case ast.AnnAssign(target=ast.Name(name)), ast.Expr(ast.Constant(str(words))):
                        meanings[name] = " ".join(words.split())
    return meanings


def _core_schema(model: type[BaseModel]) -> Any:
    model.model_rebuild()
    return model.__pydantic_core_schema__


def _has_short_form(model: type[BaseModel]) -> bool:
    validators = model.__pydantic_decorators__.model_validators.values()
    return any(validator.info.mode == "before" for validator in validators)


def _takes_key(model: type[BaseModel], key: str) -> bool:
    try:
        model.model_validate({key: "text"})
    except ValidationError as error:
        return all(problem["type"] != "extra_forbidden" for problem in error.errors())
    return True
