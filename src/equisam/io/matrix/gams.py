"""GAMS text: TABLE statements with their continuation blocks, and PARAMETER lists."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from equisam.errors import InputError, suggest
from equisam.io.cells.numbers import not_a_number, parse_number
from equisam.io.matrix.candidates import EXACT_CORNER, Candidate, MatrixRead
from equisam.io.matrix.gams_changes import QUOTED, Change, Line, apply_changes, find_changes
from equisam.io.matrix.records import Records

_DECLARATION = re.compile(
    r"\s*(table|parameters?)\s+([a-z]\w*)\s*(\([\w\s,*]*\))?(.*)", re.IGNORECASE
)
_TOKEN = re.compile(
    rf"""(?:{QUOTED}|(?<=\S) *\. +(?=[A-Za-z'"])| +\.(?=[A-Za-z'"])|[^\s;'"])+|\S"""
)
_PART = re.compile(rf"{QUOTED}|[^.\s]+")
_NEXT_STATEMENT = re.compile(r"\s*(table|parameters?|sets?|scalars?|display|alias)\s+[a-z(]", re.I)
_ENTRY = re.compile(
    rf"""\s*((?:{QUOTED}|[\w+-]+)(?:\s*\.\s*(?:{QUOTED}|[\w+-]+))*)(?:\s*=\s*|\s+)([^\s,/]+)\s*,?"""
)


@dataclass
class _Symbol:
    name: str
    exact: bool = False
    headings: list[str] = field(default_factory=list)
    cells: list[tuple[str, str, str, int]] = field(default_factory=list)  # row, column, text, line
    fault: InputError | None = None  # matters only if this symbol is the one chosen
    line: int = 0
    domain: set[str] = field(default_factory=set)  # the sets that it is declared over


def is_gams(text: str, path: Path) -> bool:
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    declares = re.search(
        r"(?im)^ *(table|parameter) +[a-z]\w* *\( *[\w*]+ *,[\w ,*]+\)", text[:100_000]
    )
    return suffix in (".gms", ".inc") or (suffix not in (".csv", ".tsv") and bool(declares))


def gams_candidates(text: str, path: Path, symbol: str | None, notes: list[str]) -> list[Candidate]:
    lines = list(_code_lines(text))
    symbols: dict[str, _Symbol] = {}
    for each in _symbols(lines, path):
        earlier = symbols.get(each.name.casefold())
        symbols[each.name.casefold()] = _redeclared(earlier, each, lines, path) if earlier else each
    if symbol is not None:
        if symbol.casefold() not in symbols:
            hint = suggest(symbol, (found.name for found in symbols.values()))
            raise InputError(f'{path}: there is no table "{symbol}". {hint}')
        symbols = {symbol: symbols[symbol.casefold()]}
    found = [_candidate(each, lines, path, notes, symbol is not None) for each in symbols.values()]
    return [candidate for candidate in found if candidate]


def _redeclared(earlier: _Symbol, later: _Symbol, lines: list[Line], path: Path) -> _Symbol:
    """$onMulti merges the data of two statements, and $onMultiR replaces the first."""
    if not (earlier.cells or earlier.fault):
        return replace(later, domain=earlier.domain | later.domain)
    if not (later.cells or later.fault):
        return earlier
    controls = " ".join(line for number, line in lines if number < later.line and line[0] == "$")
    mode = ["off", *re.findall(r"(?i)\b(onMultiR?|offMulti)\b", controls)][-1].lower()
    if mode == "onmultir":
        return later
    if mode != "onmulti":
        later.fault = InputError(
            f"{path}, line {later.line}: {later.name} already has its figures on line "
            f"{earlier.line}. Keep one of the two statements, or merge them with $onMulti."
        )
    again = {(row.casefold(), column.casefold()) for row, column, *_ in later.cells}
    kept = [cell for cell in earlier.cells if (cell[0].casefold(), cell[1].casefold()) not in again]
    return replace(
        earlier,
        headings=earlier.headings + later.headings,
        cells=kept + later.cells,
        fault=earlier.fault or later.fault,
    )


def _candidate(
    symbol: _Symbol, lines: list[Line], path: Path, notes: list[str], named: bool
) -> Candidate | None:
    def recorded(cells: Collection[tuple[Any, ...]]) -> Records:
        rows, columns = [cell[0] for cell in cells], [cell[1] for cell in cells]
        return Records(rows, columns, symbol.exact, first=symbol.headings)

    records = recorded(symbol.cells)
    if not symbol.fault and (
        not symbol.cells or (records.overlap < 0.5 and not (named or symbol.exact))
    ):
        return None
    where = f"{path}, table {symbol.name}"

    def read() -> MatrixRead:
        if symbol.fault:
            raise symbol.fault
        records.check(where, lambda record: f"{path}, line {symbol.cells[record][3]}")
        figures = {}
        for row, column, text, line in symbol.cells:
            value = 0.0 if text.lower() == "eps" else parse_number(text)
            if value is None or "," in text:
                place = f'{path}, line {line} (row "{row}", column "{column}")'
                raise not_a_number(text, place, ".")
            figures[row, column] = value
        told, final = list(notes), records
        if changes := _changes(symbol, lines):
            figures, note = apply_changes(symbol.name, figures, changes, _whole(symbol, lines))
            told, final = [*notes, note], recorded(figures)
        return final.finish(final.matrix(np.array(list(figures.values()))), where, told)

    return Candidate(records.size, f"table {symbol.name}", "--symbol", read)


def _changes(symbol: _Symbol, lines: list[Line]) -> list[Change]:
    """Later statements, and conditions among the figures, which GAMS would have to settle."""
    later = [line for line in lines if line[0] >= symbol.line]
    last = max((cell[3] for cell in symbol.cells), default=0)
    conditions = (n for n, line in later if n < last and re.match(r"(?i)\$ *(if|else|goto)", line))
    return [*map(Change, conditions), *find_changes(symbol.name, later)]


def _whole(symbol: _Symbol, lines: list[Line]) -> Callable[[str], bool]:
    """Whether a set is one that the symbol is declared over, or an alias of one."""
    text = " ".join(line for _, line in lines).casefold()
    statements = " ".join(re.findall(r"\balias\s*(\([^;]*)", text))
    aliases = [set(re.findall(r"\w+", group)) for group in re.findall(r"\([^)]*", statements)]
    return symbol.domain.union(*(group for group in aliases if group & symbol.domain)).__contains__


def _code_lines(text: str) -> Iterator[Line]:
    in_comment = False
    text = unicodedata.normalize("NFC", text)  # an accent stored apart would shift the columns
    for number, line in enumerate(re.split(r"\r\n|\r|\n", text), 1):
        if line.lower().startswith(("$ontext", "$offtext")):
            in_comment = line.lower().startswith("$on")
        elif not in_comment and re.match(r"(?i)\$(exit|stop)\b", line):
            return
        elif line.strip() and not in_comment and not line.startswith("*"):
            yield number, line.expandtabs(8)


def _symbols(lines: list[Line], path: Path) -> Iterator[_Symbol]:
    starts = [i for i, (_, line) in enumerate(lines) if _DECLARATION.match(line)]
    if not starts:  # an include file may hold only the body of a table
        lines, starts = [(0, "table SAM"), *lines], [0]
    for start, stop in zip(starts, [*starts[1:], len(lines)], strict=True):
        declared = _DECLARATION.match(lines[start][1])
        assert declared
        symbol = _Symbol(declared[2], exact=EXACT_CORNER in declared[4], line=lines[start][0])
        symbol.domain = set(re.findall(r"\w+", (declared[3] or "").casefold()))
        try:
            if declared[1].lower() == "table":
                _read_table(symbol, lines[start + 1 : stop], path)
            else:
                _read_list(symbol, [(lines[start][0], declared[4]), *lines[start + 1 : stop]], path)
        except InputError as fault:
            symbol.fault = fault
        yield symbol


def _parts(token: str) -> list[str]:
    return [
        part[1:-1] if part[0] in "'\"" and len(part) > 1 else part for part in _PART.findall(token)
    ]


def _read_table(symbol: _Symbol, lines: list[Line], path: Path) -> None:
    """A figure belongs to the heading that it stands under, because blanks are not marked."""
    header: list[re.Match[str]] = []
    names: list[str] = []
    delimited = False
    for number, line in lines:
        if line.startswith("$"):
            if re.match(r"\$\s*(bat|lib)?include", line, re.IGNORECASE):
                raise InputError(f"{path}, line {number}: includes another file. Read that one.")
            continue
        if _NEXT_STATEMENT.match(line):
            break
        delimited = delimited or (not header and "," in re.sub(QUOTED, "", line))
        tokens = list(_TOKEN.finditer(line))
        end = next((i for i, token in enumerate(tokens) if token[0] == ";"), None)
        tokens = tokens[:end]
        if tokens and tokens[0][0] == "+":
            header, tokens = [], tokens[1:]
        if delimited:  # $onDelim
            header, names = tokens, _read_delimited(symbol, names, line, number, path)
        elif not header:
            header, names = tokens, [".".join(_parts(token[0])) for token in tokens]
            symbol.headings += names
        elif tokens:
            row = ".".join(_parts(tokens[0][0]))
            for position, token in enumerate(tokens[1:]):
                under = _headings_over(token, header, position, len(tokens) - 1 == len(header))
                if len(under) != 1:
                    raise InputError(
                        f'{path}, line {number}: "{token[0]}" stands under {len(under)} headings. '
                        "Line it up under one, with spaces and not tabs."
                    )
                symbol.cells.append((row, names[under[0]], token[0], number))
        if end is not None:
            break


def _headings_over(
    token: re.Match[str], header: list[re.Match[str]], position: int, row_is_full: bool
) -> list[int]:
    if row_is_full:
        return [position]
    return [
        j for j, top in enumerate(header) if top.start() < token.end() and token.start() < top.end()
    ]


def _read_delimited(
    symbol: _Symbol, names: list[str], line: str, number: int, path: Path
) -> list[str]:
    row, *cells = (cell.strip().strip("'\"") for cell in line.partition(";")[0].split(","))
    if not names:
        symbol.headings += cells
        return cells
    if len(cells) > len(names):
        raise InputError(f"{path}, line {number}: has more cells than there are headings.")
    symbol.cells += [
        (row, name, text, number) for name, text in zip(names, cells, strict=False) if text
    ]
    return names


def _read_list(symbol: _Symbol, lines: list[Line], path: Path) -> None:
    """Entries such as `land.wheat 12` between slashes, as GDXDUMP writes them."""
    opened = False
    for number, line in lines:
        bare = re.sub(QUOTED, lambda quoted: " " * len(quoted[0]), line)
        position = 0
        if not opened:
            if ";" in bare.partition("/")[0]:
                return
            position = bare.find("/") + 1
            opened = position > 0
        if not opened or line.startswith("$"):
            continue
        while entry := _ENTRY.match(line, position):
            parts, position = _parts(entry[1]), entry.end()
            if len(parts) % 2:
                if symbol.cells:
                    raise _broken_list(path, number)
                return
            half = len(parts) // 2
            symbol.cells.append((".".join(parts[:half]), ".".join(parts[half:]), entry[2], number))
        if line[position:].lstrip().startswith("/"):
            return
        if line[position:].strip():
            break
    if symbol.cells:
        raise _broken_list(path, number)


def _broken_list(path: Path, number: int) -> InputError:
    return InputError(
        f"{path}, line {number}: expected `row.column value`, or the slash that ends the list."
    )
