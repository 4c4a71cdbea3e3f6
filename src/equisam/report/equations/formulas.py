"""A general tree as LaTeX that pdflatex and GitHub both set."""

from collections.abc import Mapping, Sequence
from typing import Any

from equisam.report.equations.notation import Math, Notation, letter_for, text

Tree = Sequence[Any]  # op, value, arguments

LINE = 92  # characters
_SHORTEST = 26  # line that is worth ending
_NARROWEST = 64  # to which a bracket is cut
_RELATIONS = {"=": "=", "!=": r"\neq", "<=": r"\geq", "<": ">"}  # inequalities are turned round
_OPERATORS = {"log": r"\ln", "log10": r"\log_{10}"}
_OPERATORS |= {
    n: "\\" + n for n in ("exp", "max", "min", "sin", "cos", "tan", "sinh", "cosh", "tanh")
}
_FENCES = {
    "abs": (r"\lvert", r"\rvert"),
    "floor": (r"\lfloor", r"\rfloor"),
    "ceil": (r"\lceil", r"\rceil"),
}


def _join(parts: Sequence[Math], between: str = " ", gap: float = 0) -> Math:
    width = sum(part.width for part in parts) + gap * (len(parts) - 1)
    return Math(between.join(part.tex for part in parts), width)


def _bracket(inner: Math, left: str = "(", right: str = ")") -> Math:
    return Math(rf"\left{left} {inner.tex} \right{right}", inner.width + 2)


def _lines(parts: Sequence[Math], room: float) -> list[Math]:
    lines: list[list[Math]] = [[]]
    for part in parts:
        if _join(lines[-1]).width > _SHORTEST and _join([*lines[-1], part]).width > room:
            lines.append([])
        lines[-1].append(part)
    return list(map(_join, lines))


def _stacked(parts: Sequence[Math], room: float) -> Math:
    lines = _lines(parts, room)
    if len(lines) == 1:
        return lines[0]
    body = "& " + " \\\\\n& \\quad ".join(line.tex for line in lines)
    return Math(f"\\begin{{aligned}}\n{body}\n\\end{{aligned}}", max(line.width for line in lines))


class Formula:
    """Sets the trees of one equation. `remarks` gathers what its notation needs explained."""

    def __init__(self, notation: Notation, indices: Sequence[dict[str, str]]) -> None:
        self._notation = notation
        self.letters: dict[int, str] = {}
        self.meanings: dict[str, set[str]] = {}
        self.remarks: dict[tuple[str, str], None] = {}  # "some" or "one", and the indices
        self._by_dimension: dict[str, str] = {}
        for number, index in enumerate(indices):
            self._name(number, index["name"], index["dimension"])

    def display(self, tree: Tree) -> str:
        op, _, *sides = tree
        if op != "pair":
            return _stacked(self._statement(tree), LINE).tex
        first, second = map(self._statement, sides)
        paired = _join([Math(r"\quad \perp \quad", 6), *second])
        return _stacked([*first, paired], LINE).tex

    def key(self, parts: Sequence[Any]) -> list[Math]:
        return list(map(self._part, parts))

    def _name(self, number: int, word: str, dimension: str) -> None:
        letter = letter_for(self._by_dimension.get(dimension) or word, self.letters.values())
        if word != dimension and len(word) == 1:
            letter = letter_for(word, self.letters.values())
        self.letters[number] = letter
        if dimension:
            self._by_dimension.setdefault(dimension, letter)
            self.meanings.setdefault(letter[0], set()).add(dimension)

    def _part(self, part: Any) -> Math:
        if not isinstance(part, dict):
            return text(part)
        tex = self.letters[part["index"]] + (f"{part['offset']:+d}" if part["offset"] else "")
        return Math(tex, len(tex))

    def _statement(self, tree: Tree) -> list[Math]:
        """The pieces of a relation, between any two of which a line may end."""
        op, _, *sides = tree
        if op not in _RELATIONS:
            return self._pieces(tree, LINE - 6)
        sign = _RELATIONS[op]
        if len(sides) == 3:
            sign = r"\leq" if op == "<=" else "<"
        elif op in ("<", "<="):
            sides.reverse()
        pieces = self._pieces(sides[0], LINE - 6)
        for side in sides[1:]:
            first, *rest = self._pieces(side, LINE - 6)
            pieces += [_join([Math(sign, 3), first]), *rest]
        return pieces

    def _pieces(self, tree: Tree, room: float) -> list[Math]:
        """The signed terms of a sum, with those that are too long for a line cut at factors."""
        room = max(room, _NARROWEST)
        terms = [_signed(term) for term in (tree[2:] if tree[0] == "add" else [tree])]
        if terms[0][0] and (plus := next((t for t in terms if not t[0]), None)):
            terms.insert(0, terms.pop(terms.index(plus)))
        pieces = []
        for at, (negative, term) in enumerate(terms):
            factors = self._factors(term, room, alone=not negative)
            if negative or at:
                factors[0] = _join([Math("-" if negative else "+", 2.5), factors[0]])
            pieces += _lines(factors, room)
        return pieces

    def _factors(self, tree: Tree, room: float, alone: bool = True) -> list[Math]:
        """A product as one fraction, followed by the factors that would be too tall in it."""
        factors = list(tree[2:]) if tree[0] == "mul" else [tree]
        below = [factor[2] for factor in factors if factor[0] == "inv"]
        above = [factor for factor in factors if factor[0] != "inv"]
        parts = []
        if below:
            after = [f for f in above if _is_tall(f) or f[0] == "pow"] if len(above) > 1 else []
            after = [f for f in above if f in after or self._node(f, 1000).width > _NARROWEST]
            top, bottom = (
                self._product([f for f in above if f not in after], room),
                self._product(below, room),
            )
            parts.append(
                Math(rf"\frac{{{top.tex}}}{{{bottom.tex}}}", max(top.width, bottom.width) + 1)
            )
            above = after
        for at, factor in enumerate(above):
            part = self._node(factor, room - 4)
            trailing = factor[0] in ("sum", "prod") and at < len(above) - 1
            if trailing or (factor[0] == "add" and not (alone and len(factors) == 1)):
                part = _bracket(part)
            parts.append(_join([Math(r"\cdot", 1.5), part]) if parts else part)
        return parts

    def _product(self, factors: list[Tree], room: float) -> Math:
        if len(factors) < 2:
            return self._node(factors[0], room - 2) if factors else Math("1", 1)
        return _stacked(self._factors(["mul", None, *factors], room), room)

    def _node(self, tree: Tree, room: float) -> Math:
        op, value, *arguments = tree
        match op:
            case "num":
                return _number(value)
            case "sym":
                return self._notation.symbol(value["name"], self.key(value["key"]))
            case "index":
                [part] = self.key(value)
                return _bracket(part) if isinstance(value[0], dict) and value[0]["offset"] else part
            case "coefficient":
                self.remarks["coefficient", r"\kappa"] = None
                known = [p for p in value if not isinstance(p, dict) or p["index"] in self.letters]
                return Math(rf"\kappa_{{{_join(self.key(known), ',').tex}}}", 1 + len(known))
            case "add" | "mul" | "inv":
                return _stacked(self._pieces(tree, room), room)
            case "pow":
                return self._power(arguments[0], arguments[1], room)
            case "sum" | "prod":
                return self._repeated(tree, room)
            case "if":
                test, then, otherwise = (self._node(each, room / 2) for each in arguments)
                rows = (
                    rf"{then.tex} & \text{{if }} {test.tex} \\ {otherwise.tex} & \text{{otherwise}}"
                )
                width = max(then.width, otherwise.width) + test.width + 7
                return Math(rf"\begin{{cases}} {rows} \end{{cases}}", width)
        if op in _RELATIONS:
            return _join(self._statement(tree))
        inner = _join([self._node(argument, room - 6) for argument in arguments], ", ", 1)
        if op == "sqrt":
            return Math(rf"\sqrt{{{inner.tex}}}", inner.width + 2)
        if op in _FENCES:
            return _bracket(inner, *_FENCES[op])
        return _join([Math(_OPERATORS.get(op, text(op).tex), len(op)), _bracket(inner)])

    def _power(self, base: Tree, exponent: Tree, room: float) -> Math:
        if exponent[0] == "inv":  # a fraction in a superscript is too small to read
            inner = self._node(exponent[2], LINE)
            power = _join([Math("1/", 2), _bracket(inner) if exponent[2][0] != "sym" else inner])
        else:
            power = self._node(exponent, LINE)
        body = self._node(base, room - 0.7 * power.width)
        if base[0] == "sym":
            plain = not self._notation.has_superscript(base[1]["name"])
        else:
            plain = base[0] == "index" or (base[0] == "num" and body.tex.isdecimal())
        body = body if plain else _bracket(body)
        return Math(f"{body.tex}^{{{power.tex}}}", body.width + 0.7 * power.width)

    def _repeated(self, tree: Tree, room: float) -> Math:
        op, over, body = tree
        outer = dict(self.letters)
        for number, dimension in over["indices"]:
            self._name(number, dimension, dimension)
        names = ",".join(self.letters[number] for number, _ in over["indices"])
        below, above = self._limits(names, over)
        if over["kind"] == "one":
            self.remarks["one", names] = None
        width = max(0.7 * below.width, 2.5)
        found = self._node(body, room - width)
        found = _bracket(found) if body[0] == "add" or _signed(body)[0] else found
        if over["kind"] != "one":
            found = _join([Math(rf"\{op}_{{{below.tex}}}{above}", width), found])
        self.letters = outer
        return found

    def _limits(self, names: str, over: dict[str, Any]) -> tuple[Math, str]:
        kind, indices = over["kind"], Math(names, len(names))
        if kind == "some":
            self.remarks["some", r"\ast"] = None
            return indices, r"^{\ast}"
        if kind in ("all", "one"):
            return indices, ""
        key, above = self.key(over["key"]), ""
        if kind in ("has", "lacks"):
            symbol = self._notation.symbol(over["detail"], key)
            test = _join([text("with" if kind == "has" else "without"), symbol], r"\ ", 1)
            return Math(rf"\substack{{{names} \\ {test.tex}}}", test.width), ""
        if kind == "range":
            test, above = _join(key[:2], "=", 1), f"^{{{key[2].tex}}}"
        else:
            test = self.membership(over)
        others = [Math(name, 1) for name in names.split(",") if name != key[0].tex]
        return _join([test, *others], r",\, ", 1), above

    def membership(self, over: Mapping[str, Any]) -> Math:
        """That a key is, or is not, in a set or a list."""
        key, inside = _join(self.key(over["key"]), ", "), not over["kind"].startswith("not")
        key = _bracket(key) if len(over["key"]) > 1 else key
        sign = r" \in " if inside else r" \notin "
        if over["kind"].endswith("set"):
            return _join([key, text(over["detail"])], sign, 2)
        labels = _join(self.key(over["detail"]), r",\, ", 1)
        if len(over["detail"]) == 1:
            return _join([key, labels], " = " if inside else r" \neq ", 2)
        return _join([key, Math(rf"\lbrace {labels.tex} \rbrace", labels.width + 2)], sign, 2)


def _signed(term: Tree) -> tuple[bool, Tree]:
    """Whether a term is negative, and the term without its sign."""
    op, value, *arguments = term
    if op == "num":
        return value < 0, ["num", abs(value)]
    if op == "sum":
        negative, body = _signed(arguments[0])
        return negative, [op, value, body]
    if op != "mul":
        return False, term
    signs = [_signed(f) if f[0] in ("num", "sum") else (False, f) for f in arguments]
    rest = [factor for _, factor in signs if factor != ["num", 1]] or [["num", 1]]
    rest.sort(key=lambda factor: factor[0] != "num")
    return sum(n for n, _ in signs) % 2 == 1, rest[0] if len(rest) == 1 else [op, None, *rest]


def _is_tall(tree: Tree) -> bool:
    return tree[0] in ("inv", "sum", "prod", "if") or any(map(_is_tall, tree[2:]))


def _number(value: float) -> Math:
    digits, _, exponent = f"{value:.6g}".partition("e")
    if not exponent:
        return Math(digits.replace("inf", r"\infty"), len(digits))
    power = f"10^{{{int(exponent)}}}"
    return Math(power if digits == "1" else rf"{digits} \times {power}", len(digits) + 5)
