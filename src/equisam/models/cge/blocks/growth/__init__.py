"""Yearly rates of growth, and the accumulation of capital."""
