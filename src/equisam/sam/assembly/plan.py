"""Assembly: plan once from the study and its tables, then evaluate on any revision of the figures.

A cell x is a function of the source figures s. With rₖ the relative standard error of figure k, and
errors independent, the cell's own relative standard error is, to first order,

    r = √ Σₖ (εₖ rₖ)²,    εₖ = (∂x/∂sₖ) sₖ / x,

and its lineage is the rows whose elasticity εₖ is not zero.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse

from equisam.errors import InputError, listing, suggest
from equisam.io.tables.sources import key_columns
from equisam.sam import Control
from equisam.sam.assembly.cells import Cell, Payment, Target, payments_of, targets_of
from equisam.sam.assembly.formulas import Formulas, Quantity
from equisam.sam.assembly.spec import AssemblySpec
from equisam.sam.assembly.tape import Floats, Tape

Tables = Mapping[str, pd.DataFrame]

# Relative. Even a cell or total built from exact figures needs a finite weight in balancing.
SMALLEST_ERROR = 1e-5
# An elasticity this small is what rounding leaves of a figure that cancels out.
NO_EFFECT = 1e-12


@dataclass(frozen=True)
class Assembly:
    """What balancing starts from."""

    prior: pd.DataFrame
    reliability: pd.DataFrame  # relative standard errors; 0 where the prior is empty
    controls: list[Control]
    plan: "AssemblyPlan" = field(repr=False)

    @property
    def lineage(self) -> pd.DataFrame:
        return self.plan.lineage


def assemble(spec: AssemblySpec, tables: Tables) -> Assembly:
    """The prior SAM, reliabilities, control totals and lineage that `spec` declares."""
    return AssemblyPlan(spec, tables).evaluate(tables)


class AssemblyPlan:
    """Everything about an assembly that does not change when figures are drawn again.

    That is: which rows meet, which cells they fill and, at the figures given here, the standard
    errors and the lineage. Shares are checked here; `evaluate` only rescales them to add up.
    """

    def __init__(self, spec: AssemblySpec, tables: Tables) -> None:
        self._accounts = spec.account_names()
        self._axis = pd.Index(self._accounts)
        self._sources, names = _source_rows(spec, tables)
        self._lengths = {name: len(quantity.rows) for name, quantity in names.items()}
        self._tape = Tape(self._sources["value"].to_numpy(float))
        members = spec.members()
        formulas = Formulas(self._tape, names, members)
        for name, formula in spec.define.items():
            with _inside(f'define "{name}"'):
                x = formulas.read(formula)
            names[name] = Quantity(x.keys, x.rows, x.positions, f'"{name}"')

        payments: list[Payment] = []
        for name, flow in spec.flows.items():
            with _inside(f'flow "{name}"'):
                payments += payments_of(name, flow, formulas, members, payments)
        self._place(payments)

        self._targets: list[Target] = []
        values = self._tape.values[self._positions]
        filled = [cell for cell, value in zip(self._cells, values, strict=True) if value]
        for name, total in spec.controls.items():
            with _inside(f'control "{name}"'):
                self._targets += targets_of(name, total, formulas, members, filled)

        self._effects = self._tape.derivatives() @ _diagonal(self._sources["value"])
        self._errors = np.sqrt(
            self._effects.power(2) @ self._sources["reliability"].to_numpy() ** 2
        )
        relative = self._errors[self._positions] / np.where(values == 0, np.inf, np.abs(values))
        self._reliability = np.where(values == 0, 0, np.maximum(relative, SMALLEST_ERROR))
        prior = dict(zip(self._cells, values, strict=True))
        self._sizes = [sum(abs(prior[cell]) for cell in t.cells) for t in self._targets]
        self._denominators = [
            sum(prior[cell] for cell in t.per) if t.per else 1.0 for t in self._targets
        ]
        for target, denominator in zip(self._targets, self._denominators, strict=True):
            if denominator <= 0:
                raise InputError(
                    f'sam.assemble, control "{target.name}": the cells under `per` add to '
                    f"{denominator:.6g}. A ratio needs a positive total there."
                )
        rows = [(name, row) for name, length in self._lengths.items() for row in range(length)]
        # The sets of source rows, each a table and a position in it, that shares() checks.
        self.shares = [[rows[at] for at in one] for one in formulas.shares if one.max() < len(rows)]

    def evaluate(self, tables: Tables, *, soft: bool = False) -> Assembly:
        """Assemble from `tables`, which may differ from the planned ones only in their `value`s.

        Figures drawn at random no longer agree with each other. `soft=True` therefore gives every
        control a standard error in place of its bounds, so that none can be infeasible.
        """
        for name, length in self._lengths.items():
            if name not in tables or len(tables[name]) != length:
                raise InputError(
                    f'The table "{name}" no longer has the {length} rows that the assembly was '
                    "planned on. Plan it again."
                )
        sources = [tables[name]["value"].to_numpy(float) for name in self._lengths]
        values = self._tape.replay(np.concatenate([[], *sources]))
        if not np.isfinite(values).all():
            raise InputError(
                "With these figures a formula of sam.assemble divides by zero or takes a power of "
                "a negative figure. Assemble them afresh to learn which."
            )
        controls = [c for i in range(len(self._targets)) for c in self._controls(i, values, soft)]
        return Assembly(
            self._matrix(values[self._positions]), self._matrix(self._reliability), controls, self
        )

    @cached_property
    def lineage(self) -> pd.DataFrame:
        """For each cell the source rows that move it, the strongest first.

        `elasticity` is the percent change in the prior cell for 1% in the source figure.
        """
        values = self._tape.values[self._positions]
        effects = self._effects[self._positions].tocoo()
        elasticity = effects.data / np.where(values == 0, np.inf, values)[effects.row]
        strength = np.abs(elasticity).round(9)
        order = np.lexsort((effects.col, -strength, effects.row))
        order = order[np.abs(elasticity[order]) > NO_EFFECT]
        cells = pd.DataFrame(self._cells, columns=["row", "column"]).assign(flow=self._flows)
        parts = [cells.iloc[effects.row[order]], self._sources.iloc[effects.col[order]]]
        frame = pd.concat([part.reset_index(drop=True) for part in parts], axis=1)
        return frame.assign(elasticity=elasticity[order])

    def _place(self, payments: list[Payment]) -> None:
        """Add the payments up by cell."""
        index = {account: i for i, account in enumerate(self._accounts)}
        flows: dict[Cell, dict[str, None]] = {}
        for payment in payments:
            flows.setdefault(payment.cell, {})[payment.flow] = None
        touched = {account for cell in flows for account in cell}
        if unused := [account for account in self._accounts if account not in touched]:
            raise InputError(
                f"sam.assemble: no flow pays or is paid by {listing(unused)}. Add its flows, or "
                "take it out of `accounts`."
            )
        self._cells = sorted(flows, key=lambda cell: (index[cell[0]], index[cell[1]]))
        self._flows = ["; ".join(flows[cell]) for cell in self._cells]
        self._indices = tuple(np.array([(index[r], index[c]) for r, c in self._cells]).T)
        places = {cell: i for i, cell in enumerate(self._cells)}
        self._positions = self._tape.add(
            [p.position for p in payments], [places[p.cell] for p in payments], len(places)
        )

    def _matrix(self, cells: Floats) -> pd.DataFrame:
        matrix = np.zeros((len(self._accounts), len(self._accounts)))
        matrix[self._indices] = cells
        return pd.DataFrame(matrix, index=self._axis.copy(), columns=self._axis.copy(), copy=False)

    def _controls(self, number: int, values: Floats, soft: bool) -> list[Control]:
        """A ratio Σa / Σb = f is the linear Σa − f Σb = 0; its two bounds are two controls."""
        target = self._targets[number]
        figure = float(values[target.figure])
        within = 0.0 if target.within is None else abs(float(values[target.within]))
        name, cells = target.name, _coefficients(target, figure)
        value = 0.0 if target.per else figure
        if soft or target.within is None:
            # A figure anywhere in ±within has the standard error within / √3.
            error = max(self._errors[target.figure], within / 3**0.5) * self._denominators[number]
            error = float(max(error, SMALLEST_ERROR * self._sizes[number]))
            return [Control(name, cells, value=value, standard_error=error)]
        if within == 0:
            return [Control(name, cells, value=value)]
        if not target.per:
            return [Control(name, cells, low=figure - within, high=figure + within)]
        return [
            Control(f"{name} (at least)", _coefficients(target, figure - within), low=0.0),
            Control(f"{name} (at most)", _coefficients(target, figure + within), high=0.0),
        ]


def _coefficients(target: Target, ratio: float) -> dict[Cell, float]:
    coefficients = dict.fromkeys(target.per or (), -ratio)
    for cell in target.cells:
        coefficients[cell] = coefficients.get(cell, 0.0) + 1.0
    return coefficients


def _diagonal(values: pd.Series) -> sparse.csr_array:
    places = np.arange(len(values))
    return sparse.csr_array((values.to_numpy(float), (places, places)), shape=(len(values),) * 2)


def _source_rows(spec: AssemblySpec, tables: Tables) -> tuple[pd.DataFrame, dict[str, Quantity]]:
    """The rows of the tables in use, end to end as on the tape, and each table as a quantity."""
    columns = ["table", "line", "item", "value", "status", "source", "reliability"]
    records: list[tuple[object, ...]] = []
    names = {}
    for name in spec.tables_used():
        if name not in tables:
            raise InputError(
                f'sam.assemble: a formula uses "{name}", which is neither under `tables` nor under '
                f"`define`. {suggest(name, [*tables, *spec.define])}"
            )
        table = tables[name]
        label = f'table "{name}"' + (f" ({table.attrs['file']})" if "file" in table.attrs else "")
        if table.empty:
            raise InputError(f"sam.assemble: {label} has no rows. Add its figures.")
        keys = tuple(key_columns(table))
        rows = [tuple(map(str, row)) for row in table[list(keys)].to_numpy()]
        names[name] = Quantity(keys, rows, np.arange(len(rows)) + len(records), label)
        errors = table["status"].map(spec.reliability.model_dump())
        if "reliability" in table:
            errors = table["reliability"].astype(float).fillna(errors)
        details = (table[column] for column in ("line", "value", "status", "source"))
        records += [
            (name, line, ", ".join(row), *figures)
            for row, line, *figures in zip(rows, *details, errors, strict=True)
        ]
    frame = pd.DataFrame(records, columns=columns)
    return frame.astype({"value": float, "reliability": float}), names


@contextmanager
def _inside(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"sam.assemble, {place}: {error}") from None
