"""Shocks that are valid but seldom what was meant: one that changes nothing, and 15 for 15%."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import islice

import numpy as np

from equisam.errors import EquisamError, SolveError, listing
from equisam.mcp import Solution, State, check_solution
from equisam.models.experiment import Experiment, Outcome
from equisam.models.scenario import Closure, Scenario, Shock, Yearly
from equisam.models.scenario.outcome import Baseline, in_period
from equisam.models.shocks import entry_name, exogenous, is_rate, select

_UNMOVED, _NOISE = 1e-8, 1e-10
_MANY_PAIRS = 500


def doubts(
    experiment: Experiment, outcomes: Sequence[Outcome], *, quick: bool = False
) -> list[str]:
    """Warnings about a scenario that has been solved, each a sentence that names its shock.

    A shock changes nothing if the scenario, run again without it, gives the same indicators.
    `quick` makes no solve, and so misses a shock that the closure undoes beside others that count.
    """
    if experiment.is_base:
        return list(_percentages(experiment))
    trial = _Trial(experiment, outcomes, quick)
    scenario, found = experiment.scenario, list(_percentages(experiment))
    idle = [at for at in range(len(scenario.shocks)) if trial.same_without(at)]
    for at, shock in enumerate(scenario.shocks):
        name = f'shock {at + 1}, to "{shock.parameter}",'
        if at in idle:
            found.append(f"{name} changes nothing: {trial.cause(at)}")
        elif zeros := trial.scaled_zeros(at):
            found.append(f"{name} leaves {listing(zeros, 3)} at 0, as `scale` cannot move a zero.")
    if not idle and trial.same_as(trial.base):
        found.append(f"no result differs from the base, so it changes nothing. {_why(experiment)}")
    return found


def _why(experiment: Experiment) -> str:
    if experiment.scenario.targets:
        return "Its targets hold already."
    return "Its shocks cancel out." if experiment.scenario.shocks else "It has no shocks."


def _percentages(experiment: Experiment) -> Iterator[str]:
    origin = experiment.origin
    for number, shock in enumerate(experiment.scenario.shocks, 1):
        if shock.times or shock.operation not in ("set", "add"):
            continue
        if not is_rate(origin.system, shock.parameter):
            continue
        amounts = [getattr(shock, shock.operation)]
        if isinstance(shock.amount, Yearly):
            table = experiment.calendar.series(shock.amount).values()
            amounts = [figure for series in table for figure in series.figures.values()]
        size = max(amounts, key=abs)
        if abs(size) >= 1 and abs(size) > np.abs(origin.array(shock.parameter)).max():
            yield (
                f'shock {number} gives "{shock.parameter}" `{shock.operation}: {size:g}`, which is '
                f"{100 * size:g}%. Rates are fractions: for {size:g}% write {size / 100:g}."
            )


class _Beside(Experiment):
    """A variant of a solved scenario, which solves only where the known solution does not hold."""

    def __init__(self, of: Experiment, scenario: Scenario, quick: bool) -> None:
        super().__init__(of.family, of.origin, scenario, solver=of.solver, sources=of.sources)
        self._known: Solution | None = None
        self._quick = quick

    def beside(self, known: Sequence[Outcome]) -> Iterator[Outcome]:
        own = self.sequence()
        for outcome in known:
            self._known = outcome.solution
            yield from islice(own, 1)

    def solve(self, target: State, start: State | None = None) -> Solution:
        known, exact = self._known, self.scenario.method == "levels"
        slow = self._quick
        if exact and known and np.array_equal(known.fixed, target.fixed):
            state, start = target.copy(), known
            np.copyto(state.variables, known.variables, where=~target.fixed)
            if (residual := check_solution(state)) <= max(_NOISE, known.residual):
                return Solution(state, known.solver, residual, 0)
            slow |= target.system.complementary.sum() >= _MANY_PAIRS and not self.scenario.targets
        if slow:
            raise SolveError("something must move, and a solve to see what would be slow")
        return super().solve(target, start)


class _Trial:
    def __init__(self, experiment: Experiment, outcomes: Sequence[Outcome], quick: bool) -> None:
        self.experiment, self.outcomes, self.quick = experiment, outcomes, quick
        self.shocks: list[Shock] = experiment.scenario.shocks
        origin = experiment.origin
        assert isinstance(origin, Solution)
        self.base = origin.outcomes if isinstance(origin, Baseline) else [Outcome(None, origin, {})]
        self.results = cache(self._results)

    def _results(self, period: int | None, solution: Solution) -> np.ndarray:
        base = in_period(self.base, period).solution
        return self.experiment.family.indicators(base, solution)["value"].to_numpy(dtype=float)

    def same_as(self, others: Iterable[Outcome]) -> bool:
        """Stops at the first period that differs, so later ones need not be solved."""
        rest = iter(others)
        for ours in self.outcomes:
            if (other := next(rest, None)) is None:
                return False
            one, two = (self.results(ours.period, o.solution) for o in (ours, other))
            if one.shape != two.shape:
                return False
            # A result that starts from zero, such as a gain, has noise on the model's own scale.
            noise = _NOISE * np.nanmax(np.abs(one), initial=1.0)
            if not np.allclose(one, two, _UNMOVED, noise, equal_nan=True):
                return False
        return True

    def same_without(self, at: int) -> bool:
        scenario = self.experiment.scenario
        rest = self.shocks[:at] + self.shocks[at + 1 :]
        if not (rest or scenario.targets or scenario.options) and scenario.closure == Closure():
            return self.same_as(self.base)
        without = _Beside(self.experiment, scenario.model_copy(update={"shocks": rest}), self.quick)
        try:
            return self.same_as(without.beside(self.outcomes))
        except EquisamError:  # the others need it, or the known solution no longer holds
            return False

    def _under(self, count: int, at: int) -> State:
        """The numbers under the first `count` shocks, when shock `at` is at its strongest."""
        period = max((o.period for o in reversed(self.outcomes)), key=self.shocks[at].strength)
        return self.experiment.apply(self.experiment.origin, period, self.shocks[:count])

    def cause(self, at: int) -> str:
        shock, before = self.shocks[at], self._under(at, at)
        offsets = exogenous(before, shock.parameter, shock.items)[1]
        values, after = (
            s.array(shock.parameter)[offsets] for s in (before, self._under(at + 1, at))
        )
        if shock.scale is not None and not values.any():
            return "it scales a zero. Use `set` or `add`."
        if np.array_equal(values, after):
            return "it leaves every number as it was."
        for number, later in enumerate(self.shocks[at + 1 :], at + 2):
            if later.parameter == shock.parameter and later.set is not None:
                reset = exogenous(before, later.parameter, later.items)[1]
                if set(offsets) <= set(reset):
                    return f"shock {number} sets the same numbers again."
        undoer = "the closure or a target" if self.experiment.scenario.targets else "the closure"
        return (
            f"every result is the same without it. Check that {undoer} neither undoes nor ignores "
            "it, and that it does not move a limit that is slack."
        )

    def scaled_zeros(self, at: int) -> list[str]:
        """The entries of items that were named one by one, and are zero."""
        shock = self.shocks[at]
        if shock.scale is None or not isinstance(shock.items, list) or len(shock.items) < 2:
            return []
        before = self._under(at, at)
        block, values = (
            exogenous(before, shock.parameter, shock.items)[0],
            before.array(shock.parameter),
        )
        chosen = (select(before.system, block, [item]) for item in shock.items)
        return [entry_name(block, o) for each in chosen if not values[each].any() for o in each]
