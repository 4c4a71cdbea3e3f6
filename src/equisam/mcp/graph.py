"""Moved."""

from equisam.mcp.compiled.graph import VARYING

__all__ = ["VARYING"]
