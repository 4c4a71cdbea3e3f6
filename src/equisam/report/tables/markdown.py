"""A table as GitHub-flavoured Markdown."""

import re

from equisam.report.digits import typeset
from equisam.report.tables.table import Row, Table

_ENTITIES = {"<": "&lt;", ">": "&gt;", "&": "&amp;"}


def escape(text: str) -> str:
    """Text that no renderer takes for markup, mathematics or the edge of a cell."""
    special = r"[\\`*_\[\]|$~#<>&]"
    return re.sub(special, lambda m: _ENTITIES.get(m[0], "\\" + m[0]), " ".join(text.split()))


def _paragraph(text: str) -> str:
    """As `escape`, and not the start of a list either."""
    return re.sub(r"^(\d+(?=[.)] )|(?=[-+]))", lambda m: m[0] + "\\", escape(text))


def markdown_table(table: Table) -> str:
    labels = table.labels()
    grid = [["", *map(escape, labels)], *(_cells(row, len(labels)) for row in table.rows)]
    # Padded to the body's width, so that the file also reads well as plain text.
    widths = [max(3, *map(len, column[1:])) for column in zip(*grid, strict=True)]
    grid.insert(1, [":".ljust(widths[0], "-"), *(":".rjust(w, "-") for w in widths[1:])])
    lines = [
        "| " + " | ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) + " |"
        for row in grid
    ]
    notes = [
        f"{_mark(note.mark)} {escape(note.text)}" if note.mark else _paragraph(note.text)
        for note in table.notes
    ]
    blocks = [f"### {escape(table.title)}", _paragraph(table.subtitle), "\n".join(lines), *notes]
    return "\n\n".join(block for block in blocks if block) + "\n"


def _mark(mark: str) -> str:
    return f"<sup>{escape(mark)}</sup>" if mark else ""


def _cells(row: Row, columns: int) -> list[str]:
    label = escape(row.label)
    label = "&emsp;" * row.indent + (f"**{label}**" if row.bold and label else label)
    numbers = ["" if cell.blank else typeset(cell.value, cell.decimals) for cell in row.cells]
    return [label + _mark(row.mark), *(numbers or [""] * columns)]
