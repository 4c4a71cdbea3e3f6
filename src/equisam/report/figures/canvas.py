"""The look that all figures share: colours, type, titles, and files with no dates in them."""

import io
import math
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from equisam.report.spec import Format

WIDTH = 9.0  # inches; scaled to a journal's text width, the type stays above 6 points
# Okabe and Ito's palette, with its yellow darkened to show on white.
COLORS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6b4c9a", "#8c8a1f")
GAIN, LOSS = COLORS[:2]
INK, MUTED, FAINT = "#1d2733", "#566270", "#e3e7ec"
_STYLE = {
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "text.parse_math": False,  # a label with two $ signs is not a formula
    "text.color": INK,
    "axes.edgecolor": MUTED,
    "axes.labelcolor": MUTED,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 9,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-6, 9),
    "grid.color": FAINT,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "ytick.labelcolor": INK,
    "xtick.labelcolor": INK,
    "legend.frameon": False,
    "hatch.color": "white",
    "svg.fonttype": "none",
    "svg.hashsalt": "equisam",
    "pdf.fonttype": 42,
}
_METADATA: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
}
_LINE = 0.18  # inches for a line of small text


@contextmanager
def house_style() -> Iterator[None]:
    """Our settings over matplotlib's own, whatever the user's matplotlibrc says."""
    with mpl.style.context(["default", _STYLE]):
        yield


def wrapped(text: str, width: int, most: int = 3) -> str:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    lines = textwrap.wrap(printable, max(width, 8), max_lines=most, placeholder="…")
    return "\n".join(lines)


def grid_shape(panels: int, most_columns: int) -> tuple[int, int]:
    """Rows and columns for the panels, in as few rows as fit and with few places empty."""
    rows = math.ceil(panels / most_columns)
    return rows, math.ceil(panels / rows)


class Canvas:
    """A figure with its title above, and its legend and notes below, the panels."""

    def __init__(
        self,
        title: str,
        subtitle: str,
        notes: Sequence[str],
        height: float,
        legend: Sequence[str] = (),
    ) -> None:
        title, subtitle = wrapped(title, 86), wrapped(subtitle, 125)
        foot = "\n".join(wrapped(note, 145, 8) for note in notes)
        self._labels = [wrapped(label, 60, 1) for label in legend]
        longest = max(map(len, self._labels), default=0)
        legend_rows, self._legend_columns = grid_shape(len(legend) or 1, 125 // (longest + 9))
        title_height = 0.1 + 0.24 * len(title.splitlines())
        top = title_height + _LINE * len(subtitle.splitlines()) + 0.05
        self._foot = 0.06 + 0.15 * len(foot.splitlines())
        bottom = self._foot + (0.1 + 0.2 * legend_rows if legend else 0)
        self._height = total = top + height + bottom
        self.figure = Figure(figsize=(WIDTH, total), dpi=150)
        FigureCanvasAgg(self.figure)
        self.figure.set_layout_engine(
            "constrained", rect=(0.005, bottom / total, 0.99, height / total), h_pad=0.06
        )
        write = self.figure.text
        write(0.012, 1 - 0.1 / total, title, va="top", size=11.5, weight="bold")
        write(0.012, 1 - title_height / total, subtitle, va="top", color=MUTED)
        write(0.012, 0.06 / total, foot, va="bottom", size=8, color=MUTED)

    def panels(self, count: int, columns: int) -> list[Axes]:
        rows = math.ceil(count / columns)
        grid = self.figure.add_gridspec(rows, columns)
        return [self.figure.add_subplot(grid[divmod(n, columns)]) for n in range(count)]

    def add_legend(self, handles: Sequence[Any]) -> None:
        self.figure.legend(
            handles,
            self._labels,
            loc="lower center",
            bbox_to_anchor=(0.5, self._foot / self._height),
            ncols=self._legend_columns,
            borderaxespad=0,
            handlelength=2.4,
        )

    def files(self, formats: Sequence[Format]) -> dict[Format, bytes]:
        engine = self.figure.get_layout_engine()
        if engine is not None:
            engine.execute(self.figure)
            self.figure.set_layout_engine(None)  # or each file would lay it out and draw it twice
        files = {}
        for suffix in formats:
            buffer = io.BytesIO()
            self.figure.savefig(buffer, format=suffix, metadata=_METADATA[suffix])
            files[suffix] = buffer.getvalue()
        return files
