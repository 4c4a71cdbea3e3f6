"""Mixed complementarity problems: compile a Pyomo model once, then solve it many times."""

from typing import TYPE_CHECKING

from equisam.lazy import exports

if TYPE_CHECKING:
    from equisam.mcp.compiled.blocks import Block
    from equisam.mcp.compiled.check import check_solution
    from equisam.mcp.compiled.solution import Solution
    from equisam.mcp.compiled.system import State, System
    from equisam.mcp.solvers.endings import PathEndsError
    from equisam.mcp.solvers.path import solve_with_path
    from equisam.mcp.solvers.solver import solve
    from equisam.mcp.translation.compiler import compile_model, load_state

__all__ = [
    "Block",
    "PathEndsError",
    "Solution",
    "State",
    "System",
    "check_solution",
    "compile_model",
    "load_state",
    "solve",
    "solve_with_path",
]

__getattr__ = exports(
    __name__,
    {
        "Block": "compiled.blocks",
        "PathEndsError": "solvers.endings",
        "Solution": "compiled.solution",
        "State": "compiled.system",
        "System": "compiled.system",
        "check_solution": "compiled.check",
        "compile_model": "translation.compiler",
        "load_state": "translation.compiler",
        "solve": "solvers.solver",
        "solve_with_path": "solvers.path",
    },
)
