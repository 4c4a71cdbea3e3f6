"""National accounts as statistics offices publish them. See docs/national-accounts.md."""
