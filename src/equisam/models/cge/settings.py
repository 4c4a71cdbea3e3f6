"""The keys under `model:` for the CGE family: these, and those of each block."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, create_model, model_validator

from equisam.errors import InputError
from equisam.models.cge.block import BLOCKS, Block, hooks
from equisam.models.cge.presets import PRESETS, Preset, under_preset
from equisam.sam.roles import Role
from equisam.schema import Names, Strict, as_list, validate


class ExtensionFile(Strict):
    """A Python file that extends the model."""

    file: str
    """The file, in the project's folder or beside the study."""
    code: str | None = None
    """Its text, which equisam fills in."""

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, data: Any) -> Any:
        return {"file": data} if isinstance(data, str) else data

    def text(self) -> str:
        if self.code is not None:
            return self.code
        try:
            return Path(self.file).read_text(encoding="utf-8-sig")
        except (OSError, UnicodeError) as error:
            reason = getattr(error, "strerror", "it is not UTF-8 text")
            raise InputError(f'model.extensions: cannot read "{self.file}": {reason}.') from None


class Common(Strict):
    """The keys that every CGE study has."""

    accounts: dict[Role, Names]
    """The SAM's accounts under each role, by name or by a `*` pattern."""
    groups: dict[str, Names] = Field(default_factory=dict)
    """Names for lists of accounts, which may stand wherever an account can."""
    preset: Preset | None = None
    """A standard model whose keys apply wherever the study gives none."""
    elasticities: dict[str, float] = Field(default_factory=dict)
    """The value of each elasticity wherever no row of a table gives one."""
    extensions: Annotated[list[ExtensionFile], BeforeValidator(as_list)] = Field(
        default_factory=list
    )
    """Python files that add parameters, equations, payments and indicators."""
    extension_keys: dict[str, Any] = Field(default_factory=dict)
    """The keys that extensions declare, which equisam gathers here from under `model:`."""

    @model_validator(mode="before")
    @classmethod
    def _complete(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        if data.get("preset") in PRESETS:
            data = under_preset(data)
        theirs = {key: value for key, value in data.items() if key not in cls.model_fields}
        if data.get("extensions") and theirs and cls is Settings:
            ours = {key: value for key, value in data.items() if key not in theirs}
            return ours | {"extension_keys": theirs}
        return data


Settings: Any = create_model(
    "Settings",
    __base__=(*hooks(map(Block, reversed(BLOCKS)), "Settings"), Common),
    __module__=__name__,
)


def with_extensions(settings: Any, extensions: Sequence[Block]) -> Any:
    """`settings`, with the keys that the extensions declare."""
    schemas = tuple(hooks(extensions, "Settings"))
    if not schemas and not settings.extension_keys:
        return settings
    stated = {name: value for name, value in settings if name not in ("extension_keys", "preset")}
    extended = validate(_extended(schemas), stated | settings.extension_keys, "model")
    return extended.model_copy(update={"preset": settings.preset})


@lru_cache(maxsize=8)
def _extended(schemas: tuple[Any, ...]) -> Any:
    return create_model("Settings", __base__=(*schemas, Settings))
