"""Land and water as one aggregate, and agronomic limits on crop areas."""
