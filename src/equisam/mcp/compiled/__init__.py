"""A model as arrays: its graph, its numbers, and the check of a solution."""
