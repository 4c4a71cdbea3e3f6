"""A page of text, formulas and tables, written as Markdown or as LaTeX."""

import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from equisam.report.equations.notation import Math
from equisam.report.tables import latex, markdown


class Code(NamedTuple):
    name: str


Inline = str | Math | Code
Rows = list[list[list[Inline]]]


class Document(ABC):
    def __init__(self, title: str) -> None:
        self.title = title
        self._blocks: list[str] = []
        self._displays = 0

    def paragraph(self, *parts: Inline, keep: bool = False) -> None:
        """With `keep`, no page ends after it."""
        self._blocks.append(self._line(parts))

    def display(self, tex: str) -> int:
        """Add a numbered formula, and give its number."""
        self._displays += 1
        self._blocks.append(self._display(tex))
        return self._displays

    def _line(self, parts: Sequence[Inline]) -> str:
        def piece(part: Inline) -> str:
            if not isinstance(part, str):
                return self._math(part.tex) if isinstance(part, Math) else self._code(part.name)
            return re.sub(r"\S(.*\S)?", lambda words: self._text(words[0]), part, flags=re.DOTALL)

        return "".join(map(piece, parts)).strip()

    @abstractmethod
    def heading(self, title: str, level: int = 1) -> None: ...

    @abstractmethod
    def entry(self, name: str, *parts: Inline) -> None:
        """A paragraph that opens with the name of an equation."""

    @abstractmethod
    def table(self, head: Sequence[str], rows: Rows) -> None: ...

    @abstractmethod
    def content(self) -> str: ...

    @abstractmethod
    def _display(self, tex: str) -> str: ...

    @abstractmethod
    def _text(self, words: str) -> str: ...

    @abstractmethod
    def _math(self, tex: str) -> str: ...

    @abstractmethod
    def _code(self, name: str) -> str: ...


class Markdown(Document):
    """Mathematics stands in code fences, where GitHub leaves its backslashes alone."""

    def heading(self, title: str, level: int = 1) -> None:
        self._blocks.append(f"{'#' * (level + 1)} {self._text(title)}")

    def entry(self, name: str, *parts: Inline) -> None:
        self._blocks.append(f"**{self._code(name)}** {self._line(parts)}".strip())

    def table(self, head: Sequence[str], rows: Rows) -> None:
        lines = [head, ["---"] * len(head), *([self._line(cell) for cell in row] for row in rows)]
        self._blocks.append("\n".join(f"| {' | '.join(line)} |" for line in lines))

    def verbatim(self, text: str) -> None:
        self._blocks.append(text.strip())

    def content(self) -> str:
        return "\n\n".join([f"# {self._text(self.title)}", *self._blocks]) + "\n"

    def _display(self, tex: str) -> str:
        return f"```math\n{tex} \\qquad ({self._displays})\n```"

    def _text(self, words: str) -> str:
        return markdown.escape(words)

    def _math(self, tex: str) -> str:
        return f"$`{tex}`$"

    def _code(self, name: str) -> str:
        return self._text(name) if re.search(r"[`|\n]", name) else f"`{name}`"


_PREAMBLE = r"""\documentclass[10pt]{article}
\usepackage[a4paper,margin=22mm]{geometry}
\usepackage{amsmath,amssymb,array,booktabs,graphicx,longtable,textcomp}
\setlength{\parindent}{0pt}
\setlength{\parskip}{3pt}
% A formula is made smaller if it would run into the margin.
\newsavebox{\formulabox}
\newcommand{\formula}[1]{\sbox{\formulabox}{$\displaystyle #1$}%
  \ifdim\wd\formulabox>0.92\linewidth\resizebox{0.92\linewidth}{!}{\usebox{\formulabox}}%
  \else\usebox{\formulabox}\fi}
\begin{document}"""
_SIGNS = {"Σ": r"\Sigma", "Π": r"\Pi", "Δ": r"\Delta", "Ω": r"\Omega", "√": r"\surd"}
_SIGNS |= {"⊥": r"\perp", "≠": r"\neq", "∞": r"\infty", "′": "'", "∂": r"\partial", "∈": r"\in"}


class Latex(Document):
    def heading(self, title: str, level: int = 1) -> None:
        self._blocks.append(rf"\{'sub' * level}section*{{{self._text(title)}}}")

    def paragraph(self, *parts: Inline, keep: bool = False) -> None:
        self._blocks.append(self._line(parts) + r"\nopagebreak" * keep)

    def entry(self, name: str, *parts: Inline) -> None:
        words = self._text(name.replace("_", " ").capitalize())
        self._blocks.append(rf"\medskip\textbf{{{words}.}} {self._line(parts)}\nopagebreak")

    def table(self, head: Sequence[str], rows: Rows) -> None:
        columns = "".join(
            rf">{{\raggedright\arraybackslash}}p{{{w}\linewidth}}" for w in (0.26, 0.29, 0.39)
        )
        lines = [
            rf"{{\small\renewcommand{{\arraystretch}}{{1.3}}\begin{{longtable}}{{@{{}}{columns}@{{}}}}",
            rf"\toprule {' & '.join(head)} \\ \midrule \endhead \bottomrule \endfoot",
            *(" & ".join(map(self._line, row)) + r" \\" for row in rows),
            r"\end{longtable}}",
        ]
        self._blocks.append("\n".join(lines))

    def content(self) -> str:
        title = rf"\section*{{{self._text(self.title)}}}"
        page = "\n\n".join([_PREAMBLE, title, *self._blocks, r"\end{document}"])
        return page.replace("\n\n\\begin{equation}", "\n\\begin{equation}") + "\n"

    def _display(self, tex: str) -> str:
        return f"\\begin{{equation}}\\formula{{\n{tex}\n}}\\end{{equation}}"

    def _text(self, words: str) -> str:
        def sign(found: re.Match[str]) -> str:
            plain = unicodedata.normalize("NFKC", found[0])
            if unicodedata.decomposition(found[0]).startswith(("<super>", "<sub>")):
                script = "super" if "<super>" in unicodedata.decomposition(found[0]) else "sub"
                return rf"\text{script}script{{{latex.escape(plain)}}}"
            return f"${_SIGNS[found[0]]}$" if found[0] in _SIGNS else found[0]

        return re.sub(r"[^\0-\xff]", sign, latex.escape(words))

    def _math(self, tex: str) -> str:
        return f"${tex}$"

    def _code(self, name: str) -> str:
        return r"\texttt{" + self._text(name).replace(r"\_", r"\_\allowbreak{}") + "}"
