"""A table as LaTeX, for a document that loads booktabs, graphicx and longtable."""

import re
import textwrap
import unicodedata

from equisam.report.digits import MINUS, typeset
from equisam.report.tables.table import Row, Table

ROWS_ON_A_PAGE = 44
_SPECIAL = {
    **{letter: "\\" + letter for letter in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    # After a line break, [ and * would be read as its options.
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    MINUS: "$-$",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "≈": r"$\approx$",
    **{digit: rf"\textsubscript{{{n}}}" for n, digit in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{
        letter: f"$\\{unicodedata.name(letter).split()[-1].lower().replace('lamda', 'lambda')}$"
        for letter in "αβγδεζηθικλμνξπρστυφχψω"
    },
}
_ESCAPES = str.maketrans(_SPECIAL)


def escape(text: str) -> str:
    escaped = " ".join(text.split()).translate(_ESCAPES)
    return re.sub(r"-(?=-)", "-{}", escaped) if "--" in escaped else escaped


def latex_table(table: Table, label: str) -> str:
    columns = len(table.columns)
    # A title that carries its own number would otherwise print as "Table 1: Table 5."
    own = re.fullmatch(r"Table ([A-Z]?\d[\w.]*?)[.:] (.+)", table.title)
    number = rf"\renewcommand{{\thetable}}{{{escape(own[1])}}}" if own else ""
    uncount = r"\addtocounter{table}{-1}" if own else ""
    caption = rf"\caption{{{escape(own[2] if own else table.title)}}}\label{{tab:{label}}}"
    head = [r"\toprule", *_head(table), r"\midrule"]
    body = [_line(row, columns, first=n == 0) for n, row in enumerate(table.rows)]
    notes = [escape(table.subtitle + ".")] if table.subtitle else []
    notes += [_mark(note.mark) + escape(note.text) for note in table.notes]
    foot = [r"{\footnotesize\raggedright\noindent " + note + r"\par}" for note in notes]
    if len(body) > ROWS_ON_A_PAGE:
        size = r"\small" if columns <= 5 else r"\scriptsize\setlength{\tabcolsep}{3pt}"
        share = 0.36 if columns <= 5 else 0.24
        stub = rf"p{{{share}\linewidth}}"
        lines = [
            rf"\begingroup{size}{number}",
            rf"\begin{{longtable}}{{@{{}}{stub}{'r' * columns}@{{}}}}",
            caption + r"\\",
            *head,
            r"\endfirsthead",
            *head,
            r"\endhead",
            r"\bottomrule",
            r"\endfoot",
            *body,
            r"\end{longtable}",
            *foot,
            r"\endgroup" + uncount,
        ]
    else:
        lines = [
            r"\begin{table}[htbp]",
            r"\centering\small" + number,
            caption + r"\smallskip",
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{@{{}}l{'r' * columns}@{{}}}}",
            *head,
            *body,
            r"\bottomrule",
            r"\end{tabular}}\par\smallskip",
            *foot,
            r"\end{table}" + uncount,
        ]
    return "\n".join([r"% Needs \usepackage{booktabs,graphicx,longtable}", *lines]) + "\n"


def _head(table: Table) -> list[str]:
    lines = []
    if table.spans():
        cells, rules, start = [], [], 2
        for name, width in table.spans():
            cells.append(rf"\multicolumn{{{width}}}{{c}}{{{escape(name)}}}")
            rules += [rf"\cmidrule(l){{{start}-{start + width - 1}}}"] if name else []
            start += width
        lines += [" & ".join(["", *cells]) + r" \\", " ".join(rules)]
    labels = [_stacked(column.label) for column in table.columns]
    return [*lines, " & ".join(["", *labels]) + r" \\"]


def _stacked(label: str) -> str:
    """A column's label on several lines, so that the column stays as narrow as its numbers."""
    lines = [escape(line) for line in textwrap.wrap(label, 12, break_long_words=False)]
    if len(lines) < 2:
        return escape(label)
    return r"\begin{tabular}[b]{@{}r@{}}" + r"\\ ".join(lines) + r"\end{tabular}"


def _mark(mark: str) -> str:
    return rf"\textsuperscript{{{escape(mark)}}}" if mark else ""


def _line(row: Row, columns: int, *, first: bool) -> str:
    label = escape(row.label)
    label = rf"\textbf{{{label}}}" if row.bold else label
    label = r"\hspace*{1em}" * row.indent + label + _mark(row.mark)
    if not row.cells:
        space = "" if first else "\\addlinespace\n"
        return space + rf"\multicolumn{{{columns + 1}}}{{@{{}}l}}{{{label}}} \\*"
    numbers = ["" if c.blank else escape(typeset(c.value, c.decimals)) for c in row.cells]
    return " & ".join([label, *numbers]) + r" \\"
