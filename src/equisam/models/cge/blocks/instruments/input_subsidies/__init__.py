"""Subsidies on what activities pay for inputs and factors."""
