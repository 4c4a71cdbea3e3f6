"""Statements that change a GAMS table after it is declared. They are applied, or else named."""

import ast
import math
import operator
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from equisam.errors import listing

QUOTED = r"""'[^'\n]*'|"[^"\n]*\""""
Line = tuple[int, str]
Figures = dict[tuple[str, str], float]

_ARITHMETIC = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}


@dataclass
class Change:
    line: int
    cell: str | None = None  # the subscripts of a plain assignment, and its right-hand side
    formula: str = ""


def find_changes(name: str, lines: list[Line]) -> Iterator[Change]:
    """What may change the symbol `name`, in the lines from its declaration on."""
    statements = []
    for number, line in lines:
        loads = re.search(rf"(?i)(\$ *(load|clear|kill)|execute_load|clear *=).*\b{name}\b", line)
        if loads or re.match(r"(?i)\$ *(if\b.*\$ *)?(bat|lib)?include", line):
            yield Change(number)
        statements.append("" if line.startswith("$") else line)
    text = "\n".join(statements)
    bare = re.sub(QUOTED, lambda quoted: "_" * len(quoted[0]), text)
    assignment = rf"(?i)\b{name}\s*\(([^()]*)\)\s*(\$[^;]*?)?(?<![<>])=(?![elgn]=)([^;]*)"
    depth = position = row = 0
    for found in re.finditer(assignment, bare):
        passed, position = bare[position : found.start()], found.start()
        depth += passed.count("(") - passed.count(")")
        row += passed.count("\n")
        if passed.rstrip().endswith("("):  # a comparison within a condition
            continue
        plain = not depth and not found[2]
        cell, formula = (text[slice(*found.span(group))] for group in (1, 3))
        yield Change(lines[row][0], cell if plain else None, formula)


def apply_changes(
    name: str, figures: Figures, changes: list[Change], whole: Callable[[str], bool]
) -> tuple[Figures, str]:
    """The figures after all the changes or, if one is beyond us, after none; and a note.

    `whole` says whether a set holds all the table's accounts.
    """
    lines = listing(sorted({change.line for change in changes})).replace('"', "")
    changed = dict(figures)
    spelling = {label.casefold(): label for cell in figures for label in cell}
    try:
        for change in changes:
            _assign(name, changed, change, spelling, whole)
    except (ValueError, SyntaxError, ArithmeticError, RecursionError):
        return figures, (
            f"The table was read as it is typed, and the statements that may change it were not "
            f"run (lines {lines}). For its final figures, run GAMS and read the GDX file."
        )
    return changed, f"The assignments to {name} were applied (lines {lines})."


def _assign(
    name: str,
    figures: Figures,
    change: Change,
    spelling: dict[str, str],
    whole: Callable[[str], bool],
) -> None:
    """Arithmetic on single cells, or a change of unit. Anything else is a ValueError."""

    def cell(subscripts: str) -> tuple[str, str]:
        parts = [quoted[1:-1] for quoted in re.findall(QUOTED, subscripts)]
        if re.sub(rf"{QUOTED}|[\s,]", "", subscripts) or not parts or len(parts) % 2:
            raise ValueError
        half = len(parts) // 2
        row, column = (".".join(side) for side in (parts[:half], parts[half:]))
        return spelling.setdefault(row.casefold(), row), spelling.setdefault(
            column.casefold(), column
        )

    if change.cell is None:
        raise ValueError
    reference = re.compile(rf"(?i)\b{name}\s*\(((?:{QUOTED}|[^()])*)\)")
    sets = re.sub(r"\s", "", change.cell).casefold().split(",")
    if len(set(sets)) == len(sets) > 1 and all(map(whole, sets)):
        own = re.escape(f"{name}({','.join(sets)})")
        scaled = rf"(?i)([\d.e-]+\*)?{own}((?:[*/][\d.]+(?:e[-+]?\d+)?)*)"
        if not (factors := re.fullmatch(scaled, re.sub(r"\s", "", change.formula))):
            raise ValueError
        for key, value in figures.items():
            figures[key] = _evaluate(f"{factors[1] or ''}({value!r}){factors[2]}")
    else:
        formula = reference.sub(
            lambda found: f"({figures.get(cell(found[1]), 0.0)!r})", change.formula
        )
        figures[cell(change.cell)] = _evaluate(formula)


def _evaluate(formula: str) -> float:
    def value(node: ast.expr) -> float:
        match node:
            case ast.Constant(value=int() | float() as number):
                return float(number)
            case ast.UnaryOp(op=ast.USub()):
                return -value(node.operand)
            case ast.BinOp() if type(node.op) in _ARITHMETIC:
                return _ARITHMETIC[type(node.op)](value(node.left), value(node.right))
        raise ValueError

    result = value(ast.parse(" ".join(formula.split()), mode="eval").body)
    if not math.isfinite(result):
        raise ValueError
    return result
