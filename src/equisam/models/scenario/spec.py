"""A scenario as a study declares it: shocks, targets, a closure and a solution method."""

from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, ConfigDict, Field, PositiveInt, model_validator

from equisam.errors import InputError, suggest
from equisam.models.scenario.changes import Change, Elsewhere, Selection, Shock, Target, Yearly
from equisam.schema import Names, Strict, as_list

BASE = "base"
_SWAPS = ("fix", "free")


class Entries(Selection):
    variable: str

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, data: object) -> object:
        return {"variable": data} if isinstance(data, str) else data


class Closure(Strict):
    """Variables to fix and to free. Other keys are those of `model.closure`, for the family."""

    model_config = ConfigDict(extra="allow")

    fix: list[Entries] = Field(default_factory=list)
    free: list[Entries] = Field(default_factory=list)

    @model_validator(mode="before")
    @classmethod
    def _from_single_entries(cls, data: object) -> object:
        if not isinstance(data, dict):
            return data
        for key in data:
            if key not in _SWAPS and get_close_matches(str(key), _SWAPS):
                raise ValueError(f'unknown key "{key}". {suggest(key, _SWAPS)}')
        return {key: as_list(value) if key in _SWAPS else value for key, value in data.items()}

    @property
    def choices(self) -> dict[str, Any]:
        return dict(self.model_extra or {})


class Scenario(Strict):
    title: str = ""
    extends: Names = Field(default_factory=list)
    shocks: list[Shock] = Field(default_factory=list)
    targets: list[Target] = Field(default_factory=list)
    closure: Closure = Closure()
    method: Literal["levels", "johansen", "euler", "gragg"] = "levels"
    steps: Annotated[list[PositiveInt], BeforeValidator(as_list)] | None = None
    decompose: bool = False
    options: dict[str, Any] = Field(default_factory=dict)  # read by the family's `run`
    # The scenarios that its targets take values from, which `resolve` writes out. So it can be
    # run by itself on any data, and is run again when one of them changes.
    matched: dict[str, "Scenario"] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _steps_suit_method(self) -> Self:
        if self.steps and self.method not in ("euler", "gragg"):
            raise ValueError("`steps` goes with `method: euler` or `method: gragg`")
        return self

    @property
    def tables(self) -> list[str]:
        """The source tables that solving it reads."""
        amounts = (change.amount for change in self._changes())
        return list(dict.fromkeys(a.table for a in amounts if isinstance(a, Yearly)))

    @property
    def reads_indicators(self) -> bool:
        """Whether solving and splitting it needs indicators, which may be a survey's."""
        results = (part for change in self._changes() for part in (change, change.amount))
        return self.decompose or any(getattr(result, "indicator", None) for result in results)

    def _changes(self) -> Iterator[Change]:
        yield from (*self.shocks, *self.targets)
        for other in self.matched.values():
            yield from other._changes()


def resolve(scenarios: Mapping[str, Scenario], where: str) -> dict[str, Scenario]:
    """Every scenario with what it extends and what it matches written out, the base first."""
    declared = {BASE: Scenario(title="Base")} | dict(scenarios)
    base = declared[BASE]
    undated = any(not c.is_yearly and c.start is None for c in (*base.shocks, *base.targets))
    if undated or base.extends or base.closure != Closure():
        raise InputError(
            f'{where}: the scenario "{BASE}" is what the others are compared with, so it takes no '
            "shocks and no closure. Move them to another scenario, or under `model:`. Its shocks "
            "and targets may only set a path over the years, by a table, `grow` or `start`."
        )

    def require(name: str, heirs: tuple[str, ...], verb: str) -> None:
        if name in heirs:
            circle = " -> ".join((*heirs, name))
            raise InputError(f"{where}: scenarios {verb} each other in a circle ({circle}).")
        if name not in declared:
            raise InputError(
                f'{where}: scenario "{heirs[-1]}" {verb}s "{name}", which is not declared. '
                + suggest(name, declared)
            )

    def lineage(name: str, heirs: tuple[str, ...]) -> list[str]:
        require(name, heirs, "extend")
        if name not in lineages:
            # An ancestor reached by two routes still applies its shocks once.
            older = [n for p in declared[name].extends for n in lineage(p, (*heirs, name))]
            lineages[name] = [*dict.fromkeys(older), name]
        return lineages[name]

    def written_out(name: str, askers: tuple[str, ...]) -> Scenario:
        require(name, askers, "target")
        if name not in resolved:
            # Every scenario follows the base's path already, and must not apply it twice.
            line = [declared[n] for n in lineage(name, ()) if n != BASE or name == BASE]
            if BASE in lineages[name]:
                line.insert(0, Scenario(options=base.options))
            merged = _merged(line)
            others = [t.amount.scenario for t in merged.targets if isinstance(t.amount, Elsewhere)]
            if others and name == BASE:
                raise InputError(
                    f'{where}: every scenario starts from "{BASE}", so its targets cannot take '
                    "values from another. Give a number or a table."
                )
            matched = {n: _bare(written_out(n, (*askers, name))) for n in others if n != BASE}
            resolved[name] = merged.model_copy(update={"matched": matched})
        return resolved[name]

    lineages: dict[str, list[str]] = {}
    resolved: dict[str, Scenario] = {}
    return {name: written_out(name, ()) for name in declared}


def _bare(scenario: Scenario) -> Scenario:
    """Without what has no bearing on its solution."""
    return scenario.model_copy(update={"title": "", "decompose": False})


def _merged(line: list[Scenario]) -> Scenario:
    """Shocks, targets, closures and options are inherited; the rest is a scenario's own."""
    fix: list[Entries] = []
    free: list[Entries] = []
    targets: list[Target] = []
    for scenario in line:
        fix = [entry for entry in fix if entry not in scenario.closure.free] + scenario.closure.fix
        free = [e for e in free if e not in scenario.closure.fix] + scenario.closure.free
        restated = [_subject(target) for target in scenario.targets]
        targets = [t for t in targets if _subject(t) not in restated] + scenario.targets
    choices = {key: value for s in line for key, value in s.closure.choices.items()}
    return line[-1].model_copy(
        update={
            "extends": [],
            "shocks": [shock for scenario in line for shock in scenario.shocks],
            "targets": targets,
            "closure": Closure(fix=fix, free=free, **choices),
            "options": {key: value for s in line for key, value in s.options.items()},
        }
    )


def _subject(target: Target) -> tuple[object, ...]:
    return target.variable, target.indicator, target.items, target.bound, target.start, target.end
