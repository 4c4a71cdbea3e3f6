"""What a formula may contain. Formulas are parsed and walked, never executed."""

import ast
from collections.abc import Iterator

OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**"}
FUNCTIONS = ("sum", "shares", "proportions")
REST = "rest"
LONGEST = 1000  # characters; keeps the depth of a formula well inside Python's recursion limit
DEEPEST = 100


def parse(formula: str) -> ast.expr:
    """The tree of a formula; a ValueError says what is wrong with it."""
    text = " ".join(formula.split())
    if len(text) > LONGEST:
        raise ValueError("the formula is too long. Name its parts under `define`")
    try:
        tree = ast.parse(text, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise ValueError(
            f'cannot read the formula "{text}". Check its brackets, and put quotes round an item '
            "that is not a plain word"
        ) from None
    # Python would read the items 1.10 and 1_000 as 1.1 and 1000, and respell some letters.
    for node in ast.walk(tree):
        if isinstance(node, ast.Subscript):
            items = node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]
            node.slice = ast.Tuple([_as_typed(item, text) for item in items])
    list(_names(tree, 0))
    return tree


def _as_typed(item: ast.expr, text: str) -> ast.expr:
    quoted = isinstance(item, ast.Constant) and isinstance(item.value, str)
    bare = isinstance(item, ast.Name | ast.Constant) and not quoted
    return ast.Constant(ast.get_source_segment(text, item)) if bare else item


def names_in(formula: str) -> list[str]:
    """The tables and defined names that a formula reads, in order."""
    return list(_names(parse(formula), 0))


def words(node: ast.expr) -> list[str]:
    """The items in `table[a, "b c", 2019]`, or a key given to a function, as text."""
    if isinstance(node, ast.Tuple):
        return [word for element in node.elts for word in words(element)]
    if isinstance(node, ast.Name):
        return [node.id]
    if isinstance(node, ast.Constant) and type(node.value) in (str, int):
        return [str(node.value)]
    raise ValueError(f'"{ast.unparse(node)}" is not the name of an item or key. Put it in quotes')


def _names(node: ast.expr, depth: int) -> Iterator[str]:
    if depth > DEEPEST:
        raise ValueError("the formula is nested too deeply. Name its parts under `define`")
    match node:
        case ast.Name(id=name):
            yield name
        case ast.Constant(value=value) if type(value) in (int, float):
            pass
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            yield from _names(operand, depth + 1)
        case ast.BinOp(left=left, op=op, right=right) if type(op) in OPERATORS:
            yield from _names(left, depth + 1)
            yield from _names(right, depth + 1)
        case ast.Subscript(value=table, slice=items):
            words(items)
            yield from _names(table, depth + 1)
        case ast.Call(func=ast.Name(id=name), args=[first, *keys], keywords=[]) if (
            name in FUNCTIONS
        ):
            for key in keys:
                words(key)
            yield from _names(first, depth + 1)
        case _:
            raise ValueError(
                f'a formula cannot contain "{ast.unparse(node)}". Use numbers, names, '
                "table[item], + - * / **, sum(x, key), shares(x, key) and proportions(x, key)"
            )
