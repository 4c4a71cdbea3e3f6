"""From a state to a solution."""
