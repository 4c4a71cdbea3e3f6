"""First derivatives of a solution: ∂ln z / ∂ln θ for any result z and any input θ."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.sparse import csr_array

from equisam.errors import InputError, listing, suggest
from equisam.mcp.compiled.graph import VARYING
from equisam.mcp.compiled.jacobian import Jacobian
from equisam.mcp.compiled.system import State, System
from equisam.mcp.linearised.sensitivity import Sensitivity, inputs, regime_of, shock
from equisam.mcp.solvers.solver import prepare
from equisam.mcp.solvers.stepping import between

if TYPE_CHECKING:
    import pandas as pd

# A name, for all its items, or a name followed by one key: ("price", "wheat").
Item = str | tuple[Any, ...]

# Columns carried through the graph at once, which bounds the memory.
_BATCH = 32


def elasticities(
    solution: State,
    of: Item | Sequence[Item],
    to: Item | Sequence[Item] | None = None,
    *,
    relative: bool = True,
) -> "pd.DataFrame":
    """The elasticity of each result (rows) to each input (columns), with all markets adjusting.

    Results are variables or named expressions. Inputs are parameters or fixed variables, and
    default to all parameters. The cost is one factorisation, and one sweep for each row or each
    column, whichever are fewer. A result of zero has no elasticity (NaN); `relative=False` gives
    the derivatives ∂z/∂θ instead. Variables on a bound stay on it.
    """
    import pandas as pd

    system = solution.system
    results, result_labels = select(system, of)
    causes, cause_labels = select(system, list(system.parameters) if to is None else to)
    exogenous = np.concatenate([solution.fixed, np.ones(len(solution.parameters), dtype=bool)])
    wrong = [
        name
        for name, node in zip(cause_labels, causes, strict=True)
        if node >= len(exogenous) or not exogenous[node]
    ]
    if wrong:
        raise InputError(
            f"An elasticity is taken with respect to parameters or fixed variables, but the model "
            f"determines {listing(wrong)}. Choose another input, or swap the closure."
        )
    sensitivity = Sensitivity(solution, regime_of(solution), reported=True)
    table = np.empty((len(results), len(causes)))
    if len(causes) <= len(results):
        for first in range(0, len(causes), _BATCH):
            batch = slice(first, first + _BATCH)
            changes = np.equal.outer(np.arange(len(exogenous)), causes[batch]).astype(float)
            table[:, batch] = sensitivity.forward(changes)[results]
    else:
        for first in range(0, len(results), _BATCH):
            batch = slice(first, first + _BATCH)
            table[batch] = sensitivity.backward(results[batch])[causes].T
    if relative:
        levels = sensitivity.values[results]
        with np.errstate(invalid="ignore"):
            table = np.where(table == 0, 0.0, table * sensitivity.values[causes])
        table /= np.where(levels == 0, np.nan, levels)[:, None]
    return pd.DataFrame(table, index=result_labels, columns=cause_labels)


def tangent(target: State, start: State) -> State:
    """`target` with its free variables moved from the solution `start` to first order.

    Bounds are not enforced: this is the derivative within the regime of `start`.
    """
    unknowns = prepare(target, start).structure.unknowns
    origin = between(start, target, 0.0)
    step = Sensitivity(origin, regime_of(origin)).response(shock(start, target)[:, None])
    state = target.copy()
    state.variables[unknowns] = start.variables[unknowns] + step[:, 0]
    return state


def jacobian(state: State) -> tuple[csr_array, csr_array]:
    """∂F/∂variables and ∂F/∂parameters, with rows and columns in the order of the flat arrays."""
    system, variables = state.system, len(state.variables)
    leaves = np.arange(len(inputs(state)))
    values = system.graph.values(state.variables, state.parameters, VARYING)
    matrix = Jacobian(system.graph, system.roots, leaves, leaves[:0]).matrix(values)
    return matrix[:, :variables], matrix[:, variables:]


def select(system: System, items: Item | Sequence[Item]) -> tuple[np.ndarray, list[str]]:
    """The graph nodes and the labels of some variables, parameters or expressions."""
    variables, parameters = len(system.built_variables), len(system.built_parameters)
    kinds = (
        (system.variables, np.arange(variables)),
        (system.parameters, variables + np.arange(parameters)),
        (system.expressions, system.expression_nodes),
    )
    known = {name: (block, nodes) for blocks, nodes in kinds for name, block in blocks.items()}
    chosen: list[int] = []
    labels: list[str] = []
    for item in [items] if isinstance(items, str | tuple) else items:
        name, *key = (item,) if isinstance(item, str) else item
        if name not in known:
            hint = suggest(name, known)
            raise InputError(f'The model has no variable, parameter or expression "{name}". {hint}')
        block, nodes = known[name]
        positions = range(block.slice.start, block.slice.stop)
        if key:
            position = block.position(key[0] if len(key) == 1 else tuple(key))
            positions = range(position, position + 1)
        chosen += nodes[positions.start : positions.stop].tolist()
        labels += map(block.label, positions)
    return np.array(chosen, dtype=np.int64), labels
