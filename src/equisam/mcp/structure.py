"""Moved."""

from equisam.mcp.compiled.structure import structure_of

__all__ = ["structure_of"]
