"""A model's settings in words, whatever its family."""

from collections.abc import Mapping
from typing import Any

LONGEST_SHOWN = 400  # characters; lists of accounts are folded away


def model_choices(settings: Mapping[str, Any]) -> list[tuple[str, str, bool]]:
    """Each key that holds something, its value, and whether to fold it; long ones come last."""
    texts = {key: text for key, value in settings.items() if (text := _text(value))}
    lines = [(key, text, len(text) > LONGEST_SHOWN) for key, text in texts.items()]
    return sorted(lines, key=lambda line: line[2])


def _text(value: Any, nested: bool = False) -> str:
    if isinstance(value, Mapping):
        texts = {key: _text(entry, nested=True) for key, entry in value.items()}
        text = "; ".join(f"{key}: {text}" for key, text in texts.items() if text)
        return f"({text})" if text and nested else text
    if isinstance(value, list | tuple):
        return ", ".join(_text(entry, nested=True) for entry in value)
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else str(value)
