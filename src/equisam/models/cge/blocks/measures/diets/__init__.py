"""Calories and other nutrients per head."""
