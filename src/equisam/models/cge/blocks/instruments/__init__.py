"""Policies that a study switches on. Each is a block, and is idle until a scenario uses it."""
