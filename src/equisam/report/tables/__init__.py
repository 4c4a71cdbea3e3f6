"""A report's tables, from their specification to each file format."""
