"""A report's figures, from their specification to image files."""
