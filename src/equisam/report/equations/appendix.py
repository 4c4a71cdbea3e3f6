"""The equations of a model as an appendix: its blocks, its closure and a table of symbols."""

import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from equisam.report.equations.closure import chosen_entries, swaps
from equisam.report.equations.formulas import Formula
from equisam.report.equations.notation import Math, Notation, letter_for
from equisam.report.equations.writers import Code, Document, Inline, Rows

if TYPE_CHECKING:
    from equisam.mcp import System

Data = Mapping[str, Any]

_KINDS = {"variable": "Variables", "expression": "Defined quantities", "parameter": "Parameters"}
_REMARKS = {
    "some": (" over a sum marks that it runs only over the entries that belong to this one.",),
    "one": (" is the entry that goes with this one (such as the next), if there is any.",),
    "coefficient": (" is a number written into the equation, which differs from entry to entry.",),
}


def write_appendix(
    page: Document,
    forms: Data,
    system: "System",
    fixed: Mapping[str, np.ndarray] | None = None,
    *,
    counts: bool = True,
) -> None:
    """`forms` are the model's general forms, and `fixed` has each scenario's fixed variables."""
    appendix = _Appendix(page, forms, counts)
    appendix.conventions(system)
    for title, equations in _sections(forms["equations"]).items():
        page.heading(title)
        for equation in equations:
            appendix.equation(equation)
    appendix.closure(system, fixed or {})
    appendix.symbols()


def _sections(equations: Sequence[Data]) -> dict[str, list[Data]]:
    """By the file that wrote them or, if one file wrote all, by the function."""
    files = {equation["file"] for equation in equations if equation["file"]}
    sections: dict[str, list[Data]] = {}
    for equation in equations:
        name = equation["file"] or ""
        if name and len(files) == 1:
            name = re.sub(r"^_*(add_|build$|equations$|<lambda>)", "", equation["function"])
        sections.setdefault(_title(name), []).append(equation)
    rest = sections.pop("", [])
    if rest:
        sections["Sums and other definitions" if sections else "Equations"] = rest
    return sections


def _title(name: str) -> str:
    words = name.replace("_", " ").strip()
    return words[:1].upper() + words[1:]


def _sentence(doc: str) -> str:
    first = doc[:1].upper() if doc[:1].isascii() else doc[:1]  # σ is not Σ
    return first + doc[1:] + "." * (not doc.endswith((".", "?", "!")) and bool(doc))


class _Appendix:
    def __init__(self, page: Document, forms: Data, counts: bool) -> None:
        self._page, self._forms, self._counts = page, forms, counts
        self._notation = Notation(forms["symbols"])
        self._letters: dict[str, str] = {}  # of each dimension
        self._defined: dict[str, int] = {}

    def conventions(self, system: "System") -> None:
        page = self._page
        size = f"The model has {len(system.roots):,} equations. " if self._counts else ""
        page.paragraph(
            f"{size}Each equation is written once, in general form. A term is left out wherever "
            "one of its symbols has no entry, and a sum runs over the entries that exist. "
            "Variables begin with a capital, parameters with a small or a Greek letter, and a bar "
            "marks a value of the base year. ",
            Math(r"a \geq b \perp x \geq 0", 0),
            " means that both hold, and at least one of them as an equality.",
        )
        if self._forms["limits"]:
            page.paragraph(
                "Where a formula would divide by zero, as a CES index does at an elasticity of 1, "
                "its limit is used."
            )

    def equation(self, equation: Data) -> None:
        # Forms that name their own entries come first, so that no condition seems to cover them.
        page, cases = self._page, sorted(equation["cases"], key=lambda case: case["where"] != [])
        formula = Formula(self._notation, equation["indices"])
        count = sum(case["count"] for case in cases)
        tail: list[Inline] = []
        if scope := equation["where"]:
            opening = " Wherever " if scope[0]["kind"] == "has" else " For "
            tail = [opening, *self._conditions(scope, formula), "."]
        if self._counts and count > 1:
            tail.append(f" {count:,} entries.")
        page.entry(equation["name"], _sentence(equation["doc"]), *tail)
        for at, case in enumerate(cases):
            if case["where"] != []:
                last = at == len(cases) - 1 and all(each["where"] != [] for each in cases)
                page.paragraph(*self._case(case, formula, last), keep=True)
            number = page.display(formula.display(case["tree"]))
            self._defined.setdefault(equation["name"], number)
        for kind, symbol in formula.remarks:
            page.paragraph("Here ", Math(symbol, 0), *_REMARKS[kind])
        for letter, dimensions in formula.meanings.items():
            for dimension in sorted(dimensions):
                self._letters.setdefault(dimension, letter)

    def _case(self, case: Data, formula: Formula, last: bool) -> list[Inline]:
        if last and [test["kind"] for test in case["where"] or ()] not in (["has"], ["set"]):
            return ["Otherwise:"]
        if case["where"]:
            return ["If ", *self._conditions(case["where"], formula), ":"]
        return [
            "For ",
            Code(", ".join(map(str, case["example"]))),
            *[" and its like"] * (case["count"] > 1),
            ":",
        ]

    def _conditions(self, conditions: Sequence[Data], formula: Formula) -> list[Inline]:
        parts: list[Inline] = []
        for at, condition in enumerate(conditions, 1):
            parts += [" and " if at == len(conditions) else ", "] * (at > 1)
            if condition["kind"] in ("has", "lacks"):
                parts.append(
                    self._notation.symbol(condition["detail"], formula.key(condition["key"]))
                )
                parts.append(" exists" if condition["kind"] == "has" else " does not exist")
            else:
                parts.append(formula.membership(condition))
        return parts

    def closure(self, system: "System", fixed: Mapping[str, np.ndarray]) -> None:
        page, symbols = self._page, self._forms["symbols"]
        page.heading("Closure")
        rows: Rows = [
            [[self._symbol(name)] if name in symbols else [], [Code(name)], [entries]]
            for name, entries in chosen_entries(system, system.built_fixed)
        ]
        if not rows:
            page.paragraph("The equations determine every variable.")
        else:
            page.paragraph("These variables are fixed, and the equations determine the others.")
            page.table(["Symbol", "Name", "Entries"], rows)

        def named(variables: list[tuple[str, str]]) -> list[Inline]:
            parts: list[Inline] = []
            for name, entries in variables:
                parts += [*["; "] * bool(parts), Code(name), f" ({entries})" * bool(entries)]
            return parts

        rows = [
            [[Code(name)], named(held), named(freed)] for name, held, freed in swaps(system, fixed)
        ]
        if rows:
            page.paragraph("These scenarios change that closure.")
            page.table(["Scenario", "Fixes", "Frees"], rows)
        elif fixed:
            page.paragraph("Every scenario keeps that closure.")

    def symbols(self) -> None:
        page, symbols = self._page, self._forms["symbols"]
        page.heading("Symbols")
        page.paragraph("The name is the one that shocks, closures and results use.")
        for kind, title in _KINDS.items():
            rows: Rows = []
            for name in sorted(name for name in symbols if symbols[name]["kind"] == kind):
                over = ", ".join(filter(None, symbols[name]["over"])).replace("_", " ")
                meaning = [_sentence(symbols[name]["doc"]), f"By {over}." * bool(over)]
                if kind == "expression" and name in self._defined:
                    meaning.append(f"See ({self._defined[name]}).")
                rows.append([[self._symbol(name)], [Code(name)], [" ".join(filter(None, meaning))]])
            if rows:
                page.heading(title, level=2)
                page.table(["Symbol", "Name", "Meaning"], rows)

    def _symbol(self, name: str) -> Math:
        letters: list[str] = []
        for dimension in self._forms["symbols"][name]["over"]:
            letters.append(letter_for(self._letters.get(dimension, dimension), letters))
        return self._notation.symbol(name, [Math(letter, 1) for letter in letters])
