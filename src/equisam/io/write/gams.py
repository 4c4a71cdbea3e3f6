"""A SAM as a GAMS table."""

from pathlib import Path

import numpy as np

from equisam.errors import InputError

_LINE_WIDTH = 200


def gams_text(labels: list[str], values: np.ndarray, path: Path, corner: str) -> str:
    """A set of accounts and a table, in blocks of columns, at full precision."""
    if len(set(map(str.lower, labels))) < len(labels):
        raise InputError(f"{path}: GAMS ignores case, so two accounts would clash. Rename one.")
    names = [_quoted(label, path) for label in labels]
    margin = max(map(len, names)) + 1
    lines = ["SET account /", *(f"    {name}" for name in names), "/;", ""]
    lines.append(f"TABLE SAM(account,account) {corner or 'the column pays the row'}")
    width = max(margin, 25) + 1
    step = max((_LINE_WIDTH - margin) // width, 1)
    for left in range(0, len(names), step):
        top = "".join(name.rjust(width) for name in names[left : left + step])
        lines += ["", ("+" if left else "").ljust(margin) + top]
        for i, row in enumerate(values[:, left : left + step].tolist()):
            # The diagonal is always written, so that an empty account is not lost.
            texts = [repr(value) if value or left + j == i else "" for j, value in enumerate(row)]
            if any(texts):
                figures = "".join(text.rjust(width) for text in texts)
                lines.append((names[i].ljust(margin) + figures).rstrip())
    return "\n".join([*lines, ";", ""])


def _quoted(label: str, path: Path) -> str:
    # GAMS would expand %name% even inside quotes.
    unfit = ("'" in label and '"' in label) or label.count("%") > 1 or not label.isprintable()
    if unfit or not 0 < len(label) <= 63 or label != label.strip():
        raise InputError(
            f"{path}: GAMS cannot hold the label {label!r}. Rename it to at most 63 characters, "
            "with one kind of quote and one % at most."
        )
    return f'"{label}"' if "'" in label else f"'{label}'"
