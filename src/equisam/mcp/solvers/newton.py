"""Newton's method on the smoothed Fischer-Burmeister form of a complementarity problem.

φ(a, b) = a + b - √(a² + b² + 2μ) is zero exactly where a > 0, b > 0 and ab = μ. The problem is
Φ(x) = φ(x - l, -φ(u - x, -F(x))) = 0 as μ → 0. The smoothing μ and a proximal term, both of
which vanish with the residual, keep the matrix regular where the solution is degenerate.
"""

import numpy as np

from equisam.mcp.solvers.factorise import LinearSolver
from equisam.mcp.solvers.problem import Attempt, Problem

_SUFFICIENT_DECREASE = 1e-4
_SHORTEST_STEP = 1e-4
_ROUNDING = 1e-14


def _fischer(a: np.ndarray, b: np.ndarray, mu: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """φ and its two derivatives, with φ(∞, b) = b."""
    bounded = np.isfinite(a)
    root = np.sqrt(a * a + b * b + 2 * mu + 1e-300)
    # The quotient is the same number without the cancellation.
    value = np.where(a + b > 0, 2 * (a * b - mu) / (a + b + root), a + b - root)
    return np.where(bounded, value, b), np.where(bounded, 1 - a / root, 0.0), 1 - b / root


def _reformulate(
    problem: Problem, x: np.ndarray, f: np.ndarray, mu: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Φ, and for the pairs its derivatives by the scaled x and F."""
    pairs = slice(problem.structure.pairs)
    phi = f / problem.f_scale
    x, scale = x[pairs], problem.x_scale[pairs]
    inner, by_room, by_f = _fischer((problem.upper[pairs] - x) / scale, -phi[pairs], mu)
    phi[pairs], by_x, by_inner = _fischer((x - problem.lower[pairs]) / scale, -inner, mu)
    return phi, by_x + by_inner * by_room, by_inner * by_f


def newton(
    problem: Problem,
    x: np.ndarray,
    tolerance: float,
    most_iterations: int = 50,
    smoothing: float = 0.01,
    patience: int = 5,
) -> Attempt:
    """Iterate from x; give up after `patience` steps in a row that each gain under a tenth."""
    f = problem.evaluate(x)
    if not np.isfinite(f).all():
        return Attempt(x, np.inf, "some equations are undefined at the starting point")
    jacobian: np.ndarray | None = problem.rescale()
    scaled_at = x
    solver: LinearSolver | None = None
    slow = 0
    for _ in range(most_iterations):
        if problem.error(x, f) <= tolerance:
            problem.measure()
            if (error := problem.error(x, f)) <= tolerance:
                return _polished(problem, Attempt(x, error), f, solver)
        if np.abs((x - scaled_at) / problem.x_scale).max() > 0.75:
            jacobian, scaled_at = problem.rescale(), x
        elif jacobian is None:
            jacobian = problem.jacobian()

        distance = min(float(np.abs(_reformulate(problem, x, f, 0.0)[0]).max()), 1.0)
        mu = (smoothing * distance) ** 2 * distance
        phi, by_x, by_f = _reformulate(problem, x, f, mu)
        proximal = max(1e-4 * distance, 1e-11)
        matrix = problem.newton_matrix(jacobian, by_x + proximal * by_f, by_f)
        jacobian = None

        for shift in (0.0, 1e-6 * distance, 1e-2 * distance):
            solver = problem.factorise(matrix, shift)
            found = solver and _search(problem, x, -solver(phi), phi, mu, min(distance, 0.2))
            if found:
                break
        else:
            reason = "no step reduced the residual" if solver else "the Jacobian is singular"
            return Attempt(x, problem.error(x, f), reason)
        x, f, ratio = found
        slow = slow + 1 if ratio > 0.9 else 0
        if slow >= patience:
            return Attempt(x, problem.error(x, f), "the residual stopped falling")
    return Attempt(x, problem.error(x, f), f"{most_iterations} iterations were not enough")


def _polished(
    problem: Problem, solved: Attempt, f: np.ndarray, solver: LinearSolver | None
) -> Attempt:
    """One more step with the last factors, which costs little and leaves only rounding error."""
    if solver is None or solved.error <= _ROUNDING:
        return solved
    step = -solver(_reformulate(problem, solved.x, f, 0.0)[0]) * problem.x_scale
    x = problem.move(solved.x, step, 0.5)
    error = problem.error(x, problem.evaluate(x))
    return Attempt(x, error) if error < solved.error else solved


def _search(
    problem: Problem, x: np.ndarray, direction: np.ndarray, phi: np.ndarray, mu: float, keep: float
) -> tuple[np.ndarray, np.ndarray, float] | None:
    """Backtrack until |Φ| falls; give the point, F there, and the ratio of new to old |Φ|."""
    merit = np.linalg.norm(phi)
    length = 1.0
    while length >= _SHORTEST_STEP and np.isfinite(direction).all():
        trial = problem.move(x, length * direction * problem.x_scale, keep)
        f = problem.evaluate(trial)
        ratio = float(np.linalg.norm(_reformulate(problem, trial, f, mu)[0]) / merit)
        if ratio <= 1 - _SUFFICIENT_DECREASE * length and np.isfinite(f).all():
            return trial, f, ratio
        length /= 2 if length > 0.1 else 4
    return None
