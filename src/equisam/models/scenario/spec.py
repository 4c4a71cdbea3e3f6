"""A scenario as a study declares it: shocks, targets, a closure and a solution method."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PositiveInt, model_validator

from equisam.errors import InputError, suggest
from equisam.models.scenario.changes import Change, Elsewhere, Shock, Target, Yearly
from equisam.models.scenario.closure import Closure
from equisam.models.scenario.sweep import Sweep
from equisam.schema import Names, Strict, as_list

BASE = "base"


class Scenario(Strict):
    """A change to the economy, to be compared with the base."""

    title: str = ""
    """Its name in tables and figures."""
    extends: Names = Field(default_factory=list)
    """Scenarios whose shocks, targets, closure and options it inherits."""
    shocks: list[Shock] = Field(default_factory=list)
    """Changes to parameters, applied in order."""
    targets: list[Target] = Field(default_factory=list)
    """Results to reach, each by moving an instrument."""
    closure: Closure = Closure()
    """What adjusts, where that differs from the study's closure."""
    method: Literal["levels", "johansen", "euler", "gragg"] = "levels"
    """`levels` solves exactly; the others linearise."""
    steps: Annotated[list[PositiveInt], BeforeValidator(as_list)] | None = None
    """The numbers of steps of a linearised method."""
    decompose: bool = False
    """Whether to write each shock's part in each result to contributions.csv."""
    sweep: Sweep | None = None
    """A grid of shock sizes, elasticities or closures to solve it over."""
    options: dict[str, Any] = Field(default_factory=dict)
    """Settings for the family's own sequence of solves."""
    # The scenarios that its targets take values from, which `resolve` writes out. So it can be
    # run by itself on any data, and is run again when one of them changes.
    matched: dict[str, "Scenario"] = Field(default_factory=dict)
    """Filled in by equisam, with the scenarios from which its targets take values."""

    @model_validator(mode="after")
    def _steps_suit_method(self) -> Self:
        if self.steps and self.method not in ("euler", "gragg"):
            raise ValueError("`steps` goes with `method: euler` or `method: gragg`")
        return self

    @property
    def tables(self) -> list[str]:
        """The source tables that solving it reads."""
        amounts = (change.amount for change in self._changes())
        names = [amount.table for amount in amounts if isinstance(amount, Yearly)]
        names += [figures.table for figures in self.sweep.elasticities] if self.sweep else []
        return list(dict.fromkeys(names))

    @property
    def reads_indicators(self) -> bool:
        """Whether solving and splitting it needs indicators, which may be a survey's."""
        results = (part for change in self._changes() for part in (change, change.amount))
        named = any(getattr(result, "indicator", None) for result in results)
        return named or self.decompose or self.sweep is not None

    def _changes(self) -> Iterator[Change]:
        yield from (*self.shocks, *self.targets)
        for other in self.matched.values():
            yield from other._changes()


def resolve(scenarios: Mapping[str, Scenario], where: str) -> dict[str, Scenario]:
    """Every scenario with what it extends and what it matches written out, the base first."""
    declared = {BASE: Scenario(title="Base")} | dict(scenarios)
    base = declared[BASE]
    undated = any(not c.is_yearly and c.start is None for c in (*base.shocks, *base.targets))
    if undated or base.extends or base.sweep or base.closure != Closure():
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
            # A scenario that is written out already may come without those that it matches.
            own = {n: s for n, s in merged.matched.items() if n not in declared}
            matched = {
                n: own.get(n) or _bare(written_out(n, (*askers, name))) for n in others if n != BASE
            }
            resolved[name] = merged.model_copy(update={"matched": matched})
        return resolved[name]

    lineages: dict[str, list[str]] = {}
    resolved: dict[str, Scenario] = {}
    return {name: written_out(name, ()) for name in declared}


def _bare(scenario: Scenario) -> Scenario:
    """Without what has no bearing on its solution."""
    return scenario.model_copy(update={"title": "", "decompose": False, "sweep": None})


def _merged(line: list[Scenario]) -> Scenario:
    """Shocks, targets, closures and options are inherited; the rest is a scenario's own."""
    closure = Closure()
    targets: list[Target] = []
    for scenario in line:
        closure = closure.then(scenario.closure)
        restated = [_subject(target) for target in scenario.targets]
        targets = [t for t in targets if _subject(t) not in restated] + scenario.targets
    return line[-1].model_copy(
        update={
            "extends": [],
            "shocks": [shock for scenario in line for shock in scenario.shocks],
            "targets": targets,
            "closure": closure,
            "options": {key: value for s in line for key, value in s.options.items()},
        }
    )


def _subject(target: Target) -> tuple[object, ...]:
    return target.variable, target.indicator, target.items, target.bound, target.start, target.end
