"""From a grid, or from GAMS data, to a square matrix."""
