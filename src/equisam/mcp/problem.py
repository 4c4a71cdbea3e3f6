"""Moved."""

from equisam.mcp.solvers.problem import Problem

__all__ = ["Problem"]
