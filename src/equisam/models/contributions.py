"""How much each group of a scenario's shocks adds to each indicator.

The parts are the path integrals of Harrison, Horridge and Pearson (2000), which need a scenario
that is one smooth solve, or else Shapley values: with v(S) the result under the groups S alone,

    c_g = Σ_{S ∌ g} |S|! (n − |S| − 1)! / n! · (v(S ∪ {g}) − v(S)),

a group's effect averaged over every order of adding the groups. Neither depends on that order.
Targets hold under every S, as a closure does, and v(∅) less the base is their own part.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import combinations
from math import comb

import numpy as np
import pandas as pd

from equisam import mcp
from equisam.errors import EquisamError, InputError, listing
from equisam.mcp.linearised import decompose
from equisam.models.experiment import Experiment, Outcome, explained
from equisam.models.scenario import Closure, Scenario
from equisam.models.scenario.measures import Further
from equisam.models.scenario.outcome import Baseline, in_period

Indicators = Callable[[mcp.Solution, mcp.Solution], pd.DataFrame]
Groups = tuple[str, ...]
Parts = dict[str, np.ndarray]

# The parts of a change that belong to no shock.
SETTING = "closure and options"
TARGETS = "targets"
LINEARISATION = "linearisation error"
# Shapley values take 2^n runs of the scenario.
MOST_GROUPS = 6
# With this many inequalities a path has too many kinks to follow.
_MANY_PAIRS = 500
_KEYS = ["period", "indicator", "item"]
_ROUNDING = 1e-8


def contributions(
    experiment: Experiment,
    base: Sequence[Outcome] | None = None,
    outcomes: Sequence[Outcome] | None = None,
    indicators: Indicators | None = None,
    *,
    quick: bool = False,
) -> pd.DataFrame:
    """Columns: period, indicator, item, group, contribution, contribution_pct and method.

    Over the groups they add up to the change and to the percent change. The method is `whole`
    for a single group, and else `path` or `shapley`. `base` and `outcomes` are the solutions of the
    base and of the scenario, if they are at hand. `indicators` stand in for the family's, and are
    not taken to be smooth. `quick` tries Shapley values first, which take far fewer solves.
    """
    return Split(experiment, base, outcomes).of(indicators, quick=quick)


class Split:
    """A scenario's runs under each set of its groups, shared by all the results that are split."""

    def __init__(
        self,
        experiment: Experiment,
        base: Sequence[Outcome] | None = None,
        outcomes: Sequence[Outcome] | None = None,
    ) -> None:
        self._experiment, scenario = experiment, experiment.scenario
        self._groups = groups = tuple(dict.fromkeys(shock.label for shock in scenario.shocks))
        self._setting = TARGETS if scenario.targets else SETTING
        with explained(experiment.where):
            if not groups and not scenario.targets:
                raise InputError("there is no shock to decompose. Remove `decompose`.")
            if taken := {SETTING, LINEARISATION, self._setting}.intersection(groups):
                raise InputError(
                    f"the decomposition itself uses the name {listing(taken)}. Rename it."
                )
        if not base and isinstance(experiment.origin, Baseline):
            base = experiment.origin.outcomes
        self._base = base or replace(experiment, scenario=Scenario()).run()
        self._outcomes = outcomes or experiment.run()
        self._runs: dict[Groups, Sequence[Outcome]] = {groups: self._outcomes}
        self._like_base = (
            scenario.closure == Closure()
            and not (scenario.options or scenario.targets)
            and len(self._base) == len(self._outcomes)
        )
        self._own = cache(lambda base, solution: experiment.family.indicators(base, solution))

    def of(self, indicators: Indicators | None = None, *, quick: bool = False) -> pd.DataFrame:
        """As `contributions`."""
        experiment, groups, measure = self._experiment, self._groups, indicators or self._own
        results = _compared(measure, self._base, self._outcomes)
        before, after = (results[name].to_numpy(dtype=float) for name in ("base", "value"))

        @cache
        def value_under(chosen: Groups) -> np.ndarray:
            if chosen == groups:
                return after
            if not chosen and self._like_base:
                return before
            frame = _compared(measure, self._base, self._run(chosen))
            if not all(frame[key].equals(results[key]) for key in _KEYS):
                frame = frame.set_index(_KEYS).reindex(pd.MultiIndex.from_frame(results[_KEYS]))
            return frame["value"].to_numpy(dtype=float)

        def by_path() -> Parts | None:
            smooth = indicators is None and not experiment.scenario.targets
            smooth = smooth and experiment.origin.system.complementary.sum() < _MANY_PAIRS
            if not (smooth and len(groups) > 1 and len(self._outcomes) == len(self._base) == 1):
                return None
            return _along_path(experiment, self._base[0].solution, self._outcomes[0].solution)

        def by_orders() -> Parts:
            if len(groups) > MOST_GROUPS:
                raise InputError(
                    f"{experiment.where}: splitting this scenario among {len(groups)} groups of "
                    f"shocks takes {2 ** len(groups):,} runs. Use `group:` to make at most "
                    f"{MOST_GROUPS}."
                )
            return _shapley(groups, value_under)

        unshocked = value_under(())
        methods = [("path", by_path), ("shapley" if len(groups) > 1 else "whole", by_orders)]
        method, parts = _first_that_works(methods[::-1] if quick else methods)
        rest = {self._setting: unshocked - before}
        if experiment.scenario.method != "levels":
            rest[LINEARISATION] = after - unshocked - sum(parts.values())
        size = _ROUNDING * np.maximum(np.abs(before), 1.0)
        parts |= {name: part for name, part in rest.items() if (np.abs(part) > size).any()}
        return _frame(results, parts or rest).assign(method=method)

    def derived(self, further: Further) -> pd.DataFrame:
        """The split of indicators such as poverty, which move in steps and so have no path."""
        return self.of(lambda base, solution: further(self._own(base, solution)))

    def derived_names(self, further: Further) -> list[str]:
        base = self._base[-1].solution
        return further(self._own(base, base))["indicator"].unique().tolist()

    def _run(self, chosen: Groups) -> Sequence[Outcome]:
        if chosen not in self._runs:
            experiment, scenario = self._experiment, self._experiment.scenario
            shocks = [shock for shock in scenario.shocks if shock.label in chosen]
            where = (
                f"{experiment.where}, with {f'only {listing(chosen)}' if chosen else 'no shock'}"
            )
            part = scenario.model_copy(update={"shocks": shocks})
            self._runs[chosen] = replace(experiment, scenario=part, where=where).run()
        return self._runs[chosen]


def _first_that_works(
    methods: Sequence[tuple[str, Callable[[], Parts | None]]],
) -> tuple[str, Parts]:
    """A path may meet a tie or a jump, and some of the shocks alone may have no solution."""
    errors = []
    for name, method in methods:
        try:
            if (parts := method()) is not None:
                return name, parts
        except EquisamError as error:
            errors.append(error)
    raise errors[-1]


def _compared(
    indicators: Indicators, base: Sequence[Outcome], outcomes: Sequence[Outcome]
) -> pd.DataFrame:
    """The indicators of each outcome against the base of its period, or else the base's last."""
    frames = [indicators(in_period(base, o.period).solution, o.solution) for o in outcomes]
    periods: list[object] = []
    for outcome, frame in zip(outcomes, frames, strict=True):
        periods += frame["period"].tolist() if "period" in frame else [outcome.period] * len(frame)
    period = pd.Series(periods, dtype=object)
    period = (
        period.infer_objects().convert_dtypes() if period.notna().any() else period.astype("Int64")
    )
    return pd.concat(frames, ignore_index=True).assign(period=period)


def _along_path(experiment: Experiment, base: mcp.Solution, solution: mcp.Solution) -> Parts | None:
    """None if the family's `run` does more to the model than to apply the shocks."""
    shocks = experiment.scenario.shocks
    start = experiment.apply(base, shocks=[])
    # Two groups may change the same number, so each is given the step that it adds.
    groups = {shock.label: start.copy() for shock in shocks}
    before = start
    for count, shock in enumerate(shocks, 1):
        after = experiment.apply(base, shocks=shocks[:count])
        with np.errstate(invalid="ignore"):
            for name in ("variables", "parameters"):
                old, new = getattr(before, name), getattr(after, name)
                getattr(groups[shock.label], name)[old != new] += (new - old)[old != new]
        before = after
    if not (
        np.array_equal(before.parameters, solution.parameters, equal_nan=True)
        and np.array_equal(before.fixed, solution.fixed)
        and np.array_equal(before.variables[before.fixed], solution.variables[before.fixed])
    ):
        return None

    def measure(state: mcp.State) -> np.ndarray:
        point = mcp.Solution(state, base.solver, base.residual, 0)
        return experiment.family.indicators(base, point)["value"].to_numpy(dtype=float)

    found = decompose(start, groups, measure)
    if experiment.scenario.method == "levels" and not np.allclose(
        measure(found.solution), measure(solution), rtol=1e-7, atol=1e-7, equal_nan=True
    ):
        return None  # the path ends at another of several solutions
    return dict(zip(found.groups, found.contributions, strict=True))


def _shapley(groups: Sequence[str], value: Callable[[Groups], np.ndarray]) -> Parts:
    count = len(groups)
    values = {
        frozenset(chosen): value(chosen)
        for size in range(count + 1)
        for chosen in combinations(groups, size)
    }
    return {
        group: np.sum(
            [
                (values[others | {group}] - without) / (count * comb(count - 1, len(others)))
                for others, without in values.items()
                if group not in others
            ],
            axis=0,
        )
        for group in groups
    }


def _frame(results: pd.DataFrame, parts: Mapping[str, np.ndarray]) -> pd.DataFrame:
    # A base this small is a zero with the solver's rounding on it, and has no percent change.
    base, value = (results[name].to_numpy(dtype=float) for name in ("base", "value"))
    level = np.where(np.abs(base) > 1e-10 * np.fmax(np.abs(value), 1), base, np.nan)
    rows, changes = np.arange(len(results)).repeat(len(parts)), np.column_stack([*parts.values()])
    return (
        results[_KEYS]
        .take(rows)
        .reset_index(drop=True)
        .assign(
            group=list(parts) * len(results),
            contribution=changes.ravel(),
            contribution_pct=100 * changes.ravel() / level[rows],
        )
    )
