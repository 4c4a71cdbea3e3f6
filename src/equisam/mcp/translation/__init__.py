"""From Pyomo's expressions to a compiled system."""
