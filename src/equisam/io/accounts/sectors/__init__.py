"""The accounts of the institutional sectors."""
