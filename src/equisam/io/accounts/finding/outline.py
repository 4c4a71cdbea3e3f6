"""What the columns of a panel stand for. Its rows are the columns of the panel turned."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from functools import cached_property
from itertools import combinations, groupby

import numpy as np

from equisam.io.accounts import classification, words
from equisam.io.accounts.finding.panels import Panel
from equisam.io.accounts.labels import Label, is_code, label
from equisam.io.accounts.subtotals import find_sums, rounding_unit

SUMS = ("total", "total_supply", "intermediate", "output")
FINAL = ("households", "government", "investment", "capital_formation", "stocks", "exports")
_BROAD = ("consumption", "capital_formation")
_SHARED = ("imports", "exports", "margins", "product_taxes", "taxes", "households", "government")


class Outline:
    def __init__(self, panel: Panel) -> None:
        self.panel = panel
        self.cells = _without_breakdowns(_headings(panel))
        self.lines = list(self.cells)
        self._counting = _counting_prefixes([label(c).code for c in self.cells.values()])
        self.kinds = {line: self._strict_kind(line) for line in self.lines}
        self._mark_outsiders()
        self._leaves: dict[tuple[tuple[int, ...], ...], list[int]] = {}

    def _code_kind(self, line: int) -> str | None:
        """Of the line's own code, the last, and not of a code in a title that spans many."""
        for cell in self.cells[line][::-1]:
            code = cell.split()[0]
            if is_code(code) or (code == cell and cell.isupper()):
                is_counting = re.sub(r"\d.*", "", code) in self._counting
                kind = None if is_counting else words.coded_kind(code)
                if kind or (is_code(code) and not code.isdigit() and not code.isalpha()):
                    return kind
        return None

    def _words(self, line: int) -> list[str]:
        cells = self.cells[line]
        return [c for c in cells if not is_code(c) and not (c.isupper() and words.coded_kind(c))]

    def _strict_kind(self, line: int) -> str | None:
        coded, text = self._code_kind(line), " ".join(self._words(line))
        if coded in _BROAD and (narrow := words.strict_kind(self._words(line))) in FINAL:
            return narrow
        if coded and (self.panel.sheet.coded or words.is_neutral(text) or words.loose_kind(text)):
            return coded
        is_sum = any(map(words.is_sum, self._words(line)[-1:]))
        return words.strict_kind(self._words(line)) or ("total" if is_sum else None)

    def _mark_outsiders(self) -> None:
        """Where nearly all codes start with CPA_, say, those that do not are no products."""
        plain = [line for line in self.lines if not self.kinds[line]]
        prefixes = {line: re.sub("(?<=_).*", "", label(self.cells[line]).code) for line in plain}
        for prefix, count in Counter(prefixes.values()).most_common(1):
            if prefix.endswith("_") and count > 0.7 * len(plain):
                self.kinds |= {line: "memo" for line in plain if prefixes[line] != prefix}

    @cached_property
    def label_lines(self) -> list[int]:
        """The header rows that name each industry, without the titles that span them."""
        sheet, header = self.panel.sheet, self.panel.header
        plain = [line for line in self.lines if not self.kinds[line]] or self.lines
        full = [
            row
            for row in header
            if len({sheet.text(row, line) for line in plain} - {""}) > len(plain) / 2
        ]
        return list(range(full[0], full[-1] + 1)) if full else header[-1:]

    @cached_property
    def labels(self) -> dict[int, Label]:
        text = self.panel.sheet.text
        return {j: label([text(row, j) for row in self.label_lines]) for j in self.lines}

    @cached_property
    def spans(self) -> list[list[int]]:
        """The runs of lines that could be the industries, the longest first."""
        spans: list[list[int]] = []
        for is_run, run in groupby(self.lines, key=self._may_lie_within):
            lines = list(run)
            if not is_run or sum(not self.kinds[line] for line in lines) < 2:
                continue
            cuts = sorted({0, len(lines), *self._cuts(lines)})
            ends = [(a, b) for a, b in combinations(cuts, 2) if a == 0 or b == len(lines)]
            for first, last in combinations(cuts, 2) if len(cuts) < 7 else ends:
                span = [line for line in lines[first:last] if not self.is_sum(line)]
                if len(span) > 1 and span not in spans:
                    spans.append(span)
        longest = max(map(len, spans), default=0)
        return sorted((s for s in spans if len(s) > longest / 4), key=len, reverse=True)[:6]

    def _may_lie_within(self, line: int) -> bool:
        """An industry may be called "Production" or "General government"."""
        if self.kinds[line] in (None, *SUMS, "households", "government"):
            return True
        return self._is_alone(line)

    def _is_alone(self, line: int) -> bool:
        at = self.lines.index(line)
        neighbours = [self.kinds[n] for n in self.lines[max(at - 1, 0) : at + 2] if n != line]
        return neighbours == [None, None] and not self._code_kind(line)

    def _cuts(self, lines: list[int]) -> Iterator[int]:
        seen: set[Label] = set()
        for at, line in enumerate(lines):
            if self.kinds[line]:
                yield from (at, at + 1)
            elif self.labels[line] in seen:  # a second table under the same row of labels
                seen.clear()
                yield at
            seen.add(self.labels[line])
        last = len(lines)
        while last and self._loose_kind(lines[last - 1]):
            last -= 1
        yield last

    def is_sum(self, line: int) -> bool:
        if self.kinds[line] not in SUMS:
            return False
        name = label(self.cells[line][-1:]).name
        is_one_word = self.kinds[line] == "output" and len(words.plain(name).split()) == 1
        return words.is_sum(name) or not (is_one_word or self._is_alone(line))

    def leaves(self, span: list[int], rows: list[int]) -> list[int]:
        """The lines of `span` that are neither sums of others nor parts of one that stays."""
        key = tuple(span), tuple(rows)
        if key not in self._leaves:
            self._leaves[key] = self._find_leaves(span, rows)
        return self._leaves[key]

    def _find_leaves(self, span: list[int], rows: list[int]) -> list[int]:
        values = self.panel.sheet.values[np.ix_(rows, span)].T
        sums = find_sums(values, rounding_unit(values))
        kept = [line for at, line in enumerate(span) if at not in sums]
        kept = [line for line in kept if not words.is_part(self.labels[line].name)]
        if not classification.is_isic([self.labels[line] for line in kept]):
            return kept
        # What is still inside another is only a part of it, unless that other has no figures.
        used = {line for line, own in zip(span, values, strict=True) if np.nan_to_num(own).any()}
        codes = {line: self.labels[line].code for line in kept}
        pairs = [(a, b) for a in kept for b in kept if classification.contains(codes[a], codes[b])]
        hollow = {whole for whole, part in pairs if whole not in used and part in used}
        parts = {part for whole, part in pairs if whole not in hollow}
        return [line for line in kept if line not in hollow | parts]

    def _loose_kind(self, line: int) -> str | None:
        texts = self._words(line)
        found = (words.loose_kind(" ".join(texts[-count:])) for count in range(1, len(texts) + 1))
        return self.kinds[line] or self._code_kind(line) or next(filter(None, found), None)

    def others(self, taken: Collection[int], rows: list[int]) -> dict[int, str]:
        """The kinds of the lines that lie outside those `taken`, which are the industries."""
        inside = range(min(taken), max(taken) + 1) if taken else ()
        lines = [j for j in self.lines if j not in taken and (j not in inside or self.kinds[j])]
        kinds: dict[int, str | None] = {}
        before = None
        for line in lines:
            follows = before in _SHARED and words.is_neutral(" ".join(self._words(line)))
            kinds[line] = before = self._loose_kind(line) or (before if follows else None)
        # A tax may go by a name of its own, and be known only by the total that it is part of.
        values = self.panel.sheet.values[np.ix_(rows, lines)].T
        for whole, parts in find_sums(values, rounding_unit(values)).items():
            if kinds[lines[whole]] in _SHARED:
                kinds |= {lines[p]: kinds[lines[whole]] for p in parts if not kinds[lines[p]]}
        return {line: kind for line, kind in kinds.items() if kind}


def _headings(panel: Panel) -> dict[int, list[str]]:
    """A title over a narrow, empty column belongs to the next one."""
    found = {}
    for before, column in zip([panel.columns[0], *panel.columns], panel.columns, strict=False):
        spacer = column - 1
        is_spacer = not panel.sheet.transposed and column - before == 2
        found[column] = [*(panel.column_cells(spacer) * is_spacer), *panel.column_cells(column)]
    return found


def _without_breakdowns(cells: dict[int, list[str]]) -> dict[int, list[str]]:
    """Where every industry has the same columns, such as Formal, Informal and Total, the last."""
    last = Counter(words.plain(own[-1]) for own in cells.values() if own)
    repeated = {text for text, count in last.items() if text and count > max(2, len(cells) / 8)}
    if len(repeated) < 2 or "total" not in repeated:
        return cells
    kept, above = {}, list[str]()
    for line, own in cells.items():
        text = words.plain(own[-1]) if own else ""
        above = own[:-1] or above
        if text not in repeated:
            kept[line] = own
        elif text == "total":
            kept[line] = above
    return kept


def _counting_prefixes(codes: list[str]) -> set[str]:
    """P1 is output, but not among products that are numbered P1, P2, P3."""
    prefixes = Counter(re.sub(r"\d.*", "", code) for code in codes if re.search(r"\d", code))
    return {
        prefix
        for prefix, count in prefixes.items()
        if count > max(12, 0.4 * len(codes)) or {f"{prefix}{n}" for n in (1, 2, 3)} <= set(codes)
    } - {""}
