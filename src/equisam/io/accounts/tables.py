"""Supply and use tables, read from the ranges that a study states."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from equisam.errors import InputError
from equisam.io.accounts import classification
from equisam.io.accounts.labels import Label, label, match, pair
from equisam.io.accounts.sheets import Sheet
from equisam.io.accounts.spec import (
    BY_INDUSTRY,
    BY_PRODUCT,
    BY_USER,
    FINAL_USES,
    MATRICES,
    TableSource,
)
from equisam.io.cells.numbers import not_a_number

NONE = -1  # the product or industry of a figure that has none
_COLUMNS = ["block", "product", "industry", "user", "sign", "value", "source", "row", "column"]


@dataclass(frozen=True)
class ColumnTotal:
    """A publisher's total of the products in a column, and what they do add up to."""

    place: str
    block: str
    stated: float
    products: float
    adjustments: float  # in the rows between the products and the total
    count: int


@dataclass
class Tables:
    """`figures` has a row for each figure that is not zero, with `value` after its `sign`.

    Its `user` is the block of the final user who pays a tax or buys an import, where a table has
    them by user, and `source`, `row` and `column` place it among `sheets`.
    """

    products: list[Label]
    industries: list[Label]
    figures: pd.DataFrame
    sheets: list[Sheet]
    totals: list[ColumnTotal]
    notes: list[str] = field(default_factory=list)

    @property
    def where(self) -> str:
        return " and ".join(dict.fromkeys(sheet.file for sheet in self.sheets))

    def of(self, *blocks: str) -> pd.DataFrame:
        return self.figures[self.figures["block"].isin(blocks)]

    def has(self, *blocks: str) -> bool:
        return bool(len(self.of(*blocks)))

    def total(self, *blocks: str) -> float:
        return float(self.of(*blocks)["value"].sum())

    def by_product(self, *blocks: str) -> np.ndarray:
        return self._sums(blocks, "product", len(self.products))

    def by_industry(self, *blocks: str) -> np.ndarray:
        return self._sums(blocks, "industry", len(self.industries))

    def _sums(self, blocks: Sequence[str], key: str, length: int) -> np.ndarray:
        figures = self.of(*blocks)
        figures = figures[figures[key] != NONE]
        return np.bincount(figures[key], figures["value"], length).astype(float)

    def places(self, figures: pd.DataFrame) -> list[str]:
        cells = zip(*(figures[key].tolist() for key in ("source", "row", "column")), strict=True)
        return [self.sheets[source].place(row, column) for source, row, column in cells]

    @cached_property
    def principal(self) -> np.ndarray:
        """Each product's industry, where no matrix says who makes what."""
        places = pair(self.products, self.industries)
        if places is None:
            raise InputError(
                f"{self.where}: there are {len(self.products)} products and {len(self.industries)} "
                "industries, and no matrix of output says who makes what. Add the supply table."
            )
        return np.array([NONE if place is None else place for place in places])

    @cached_property
    def industry_output(self) -> np.ndarray:
        for block in ("output", "industry_output"):
            if self.has(block):
                return self.by_industry(block)
        paired = self.principal != NONE
        made = self.by_product("product_output")[paired]
        return np.bincount(self.principal[paired], made, len(self.industries)).astype(float)

    @cached_property
    def product_output(self) -> np.ndarray:
        for block in ("output", "product_output"):
            if self.has(block):
                return self.by_product(block)
        return np.where(self.principal == NONE, 0.0, self.industry_output[self.principal])


def read_tables(sources: Sequence[TableSource], load: Callable[[TableSource], Sheet]) -> Tables:
    """The products and industries are those of the use table, and others' are paired with them."""
    sources = sorted(sources, key=lambda source: not source.intermediate)
    products: list[Label] = []
    industries: list[Label] = []
    readers = [_Reader(source, load(source), products, industries) for source in sources]
    frames = [f.assign(source=i) for i, reader in enumerate(readers) for f in reader.figures()]
    figures = pd.concat(frames, ignore_index=True)[_COLUMNS]
    tables = Tables(
        classification.named(products),
        classification.named(industries),
        figures,
        [reader.sheet for reader in readers],
        [total for reader in readers for total in reader.totals()],
    )
    # Some input-output tables give the imports of each product in a row, under its industry.
    if (across := (figures["block"] == "imports") & (figures["product"] == NONE)).any():
        product_of = {industry: product for product, industry in enumerate(tables.principal)}
        figures.loc[across, "product"] = [
            product_of.get(i, NONE) for i in figures["industry"][across]
        ]
        figures.loc[across, "industry"] = NONE
    return tables


class _Reader:
    def __init__(
        self, source: TableSource, sheet: Sheet, products: list[Label], industries: list[Label]
    ) -> None:
        self.source = source
        skipped = [set(sheet.named(0, source.skip_rows)), set(sheet.named(1, source.skip_columns))]
        self._skipped = skipped[::-1] if source.transposed else skipped
        self.sheet = sheet.turned if source.transposed else sheet
        self._blocks = [
            (block, text, *self._lines(text.removeprefix("-")))
            for block, texts in source.ranges.items()
            for text in texts
        ]
        self._products = self._axis(0, source.products, products, (*MATRICES, *BY_PRODUCT))
        self._industries = self._axis(1, source.industries, industries, (*MATRICES, *BY_INDUSTRY))

    def _lines(self, text: str) -> tuple[list[int], list[int]]:
        rows, columns = (
            lines if len(lines) == 1 else [line for line in lines if line not in skipped]
            for lines, skipped in zip(self.sheet.lines_of(text), self._skipped, strict=True)
        )
        return rows, columns

    def _axis(
        self, axis: int, labels: str | None, known: list[Label], blocks: Sequence[str]
    ) -> dict[int, int]:
        """The place in `known`, which may grow, of each row (axis 0) or column."""
        spans = [lines[axis] for block, _, *lines in self._blocks if block in blocks]
        if not spans:
            return {}
        what = ("products", "industries")[axis]
        lines, across = max(spans, key=len), [0, 1] if self.sheet.coded else []
        if labels:
            both = self._lines(labels)
            lines, across = both[axis], both[1 - axis]
        side = self.sheet.turned if axis else self.sheet
        cells = [[side.text(line, other) for other in across] for line in lines]
        own = list(map(label, cells))
        unplaced: list[int | None] = [None] * len(own)
        places = match(own, known) if known else unplaced
        if places is None and axis and self.source.intermediate:
            places = unplaced  # the use table goes on with further industries
        if places is None or (places is not unplaced and None in places and len(own) == len(known)):
            if len(own) != len(known):
                raise InputError(
                    f"{self.sheet.where}: its {len(own)} {what} cannot be paired with the "
                    f"{len(known)} of the use table, by label or by position. Correct `{what}` "
                    "and the ranges, and list subtotals under `skip_rows` or `skip_columns`."
                )
            left = iter(sorted(set(range(len(known))) - set(places or ())))
            places = [next(left) if p is None else p for p in places or unplaced]
        found = {}
        for line, name, place in zip(lines, own, places, strict=True):
            if place is None:
                place = len(known)
                known.append(name)
            known[place] = Label(known[place].code or name.code, known[place].name or name.name)
            found[line] = place
        return found

    def figures(self) -> Iterator[pd.DataFrame]:
        users = {j: block for block, _, _, js in self._blocks if block in FINAL_USES for j in js}
        for block, text, rows, columns in self._blocks:
            if block in BY_USER:
                columns = [j for j in columns if j in self._industries or j in users]
            is_row = block == "imports" and len(rows) == 1 and rows[0] not in self._products
            down = block in (*MATRICES, *BY_PRODUCT) and not is_row
            across = block in (*MATRICES, *BY_INDUSTRY) or is_row
            for needed, lines, known, what in (
                (down, rows, self._products, "products"),
                (across, columns, self._industries, "industries"),
            ):
                if needed and set(lines) != set(known):
                    raise InputError(
                        f"{self.sheet.where}: `{block}` ({text}) covers {len(lines)} {what}, which "
                        f"are not the {len(known)} that the other ranges cover. Correct the range."
                    )
            values = self._values(rows, columns)
            i, j = np.nonzero(values)
            sign = -1 if text.startswith("-") else 1
            products = [self._products[row] if down else NONE for row in rows]
            counted = across or block in BY_USER
            industries = [self._industries.get(c, NONE) if counted else NONE for c in columns]
            yield pd.DataFrame(
                {
                    "block": block,
                    "product": np.array(products, int)[i],
                    "industry": np.array(industries, int)[j],
                    "user": np.array([users.get(column, "") for column in columns], object)[j],
                    "sign": sign,
                    "value": sign * values[i, j],
                    "row": np.array(rows, int)[i],
                    "column": np.array(columns, int)[j],
                }
            )

    def _values(self, rows: list[int], columns: list[int]) -> np.ndarray:
        at = np.ix_(rows, columns)
        values = self.sheet.values[at]
        for i, j in np.argwhere(np.isnan(values) & (self.sheet.cells[at] != "")):
            cell = rows[i], columns[j]
            raise not_a_number(self.sheet.cells[cell], self.sheet.place(*cell), ".")
        return np.nan_to_num(values)

    def totals(self) -> Iterator[ColumnTotal]:
        if not (self.source.totals and self._products):
            return
        (row, *_), covered = self.sheet.lines_of(self.source.totals)
        products, values = list(self._products), self.sheet.values
        between = [] if self.sheet.coded else list(range(max(products) + 1, row))
        for block, _, rows, columns in self._blocks:
            for column in columns if rows == products else ():
                if column in covered and np.isfinite(values[row, column]):
                    yield ColumnTotal(
                        self.sheet.place(row, column),
                        block,
                        values[row, column],
                        np.nansum(values[products, column]),
                        np.nansum(values[between, column]),
                        len(products),
                    )
