"""A section of `model:` that may be switched on with no keys."""


def switch(value: object) -> object:
    """Let YAML say `true` for a section's defaults, and `false` to leave it out."""
    return ({} if value else None) if isinstance(value, bool) else value
