"""Commodity markets: exports, imports, re-exports and margins."""
