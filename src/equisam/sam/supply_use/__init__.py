"""From supply and use tables to a prior SAM. See docs/national-accounts.md."""
