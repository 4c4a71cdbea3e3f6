"""How `tax_weight` and `tax_offset` are keyed."""

from equisam.models.calibration import Key


def booked_as(kind: str, key: Key) -> tuple[str, str]:
    """The tax and the payer. A tax on each factor is a tax of its own."""
    return (f"{kind} on {key[0]}", key[1]) if isinstance(key, tuple) else (kind, key)
