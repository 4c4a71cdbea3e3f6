"""A survey that comes as several files: reading them, and joining them to its households."""
