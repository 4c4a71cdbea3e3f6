"""One way to read the panels: a matrix as use, perhaps another as output, the rest to fit."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from equisam.io.accounts.finding.outline import SUMS
from equisam.io.accounts.finding.placing import Placed
from equisam.io.accounts.finding.terms import Family, Term, choose
from equisam.io.accounts.identities import allowed_gap
from equisam.io.accounts.labels import Label, pair
from equisam.io.accounts.spec import BY_USER, FINAL_USES, SUPPLY, TableSource
from equisam.io.accounts.subtotals import find_sums, rounding_unit

_OF_SUPPLY = (*SUPPLY, "total_supply")
_TRAVEL = ("residents_abroad", "visitors", "travel")
_SUBSIDIES = ("subsidies", "product_subsidies")
_WHEN_BOUGHT = {"taxes": "product_taxes", "subsidies": "product_subsidies"}  # by households too
_ON_PRODUCTS = ("product_taxes", "product_subsidies", "import_duties", "export_taxes")


@dataclass
class Reading:
    """`others` are the panels that hold no matrix of their own, the nearest first."""

    use: Placed
    make: Placed | None
    others: Sequence[Placed]
    products: list[Label]
    industries: list[Label]

    def __post_init__(self) -> None:
        self.blocks: dict[str, list[Term]] = defaultdict(list)
        self._matrix = self._values(self.use)
        self._unit = rounding_unit(self._matrix)
        self._rows = [self._terms(placed, True) for placed in (self.use, *self.others)]
        self._uses = [self._terms(placed, False) for placed in (self.use, *self.others)]
        self._supplies = [self._terms(self.make, False)] if self.make else []
        anchor = (self.make or self.use).table.order
        distances = [0, *(abs(placed.table.order - anchor) for placed in self.others)]
        self._supplies += [self._uses[i] for i in np.argsort(distances, kind="stable")]
        self._principal = None if self.make else pair(self.products, self.industries)
        self.misfit = 1.0  # the share of products and industries whose identity fails
        made = self._values(self.make) if self.make else None
        outputs = self._found(self._rows, "output") or self._found(self._rows, "total")[::-1]
        if made is not None or (outputs and self._principal):
            fits = [
                (*self._fit_incomes(output), output, term)
                for output, term in (
                    [(t.values, t) for t in outputs] if made is None else [(made.sum(axis=0), None)]
                )
            ]
            failing, incomes, output, term = min(fits, key=lambda fit: fit[0])
            self._keep_incomes(incomes)
            self.blocks["industry_output"] = [term] if term else self._agreeing(outputs, output)
            failing += self._fit_products(made, output)
            if self.blocks["households"]:
                self.misfit = failing / (len(self.products) + len(self.industries))

    def _values(self, placed: Placed) -> np.ndarray:
        matrix = np.zeros((len(self.products), len(self.industries)))
        values = placed.panel.sheet.values[np.ix_(list(placed.rows), list(placed.columns))]
        matrix[np.ix_(list(placed.rows.values()), list(placed.columns.values()))] = values
        return np.nan_to_num(matrix)

    def _terms(self, placed: Placed, is_row: bool) -> list[Term]:
        along, length = placed.columns, len(self.industries)
        if not is_row:
            along, length = placed.rows, len(self.products)
        table = placed.panel.sheet.values if is_row else placed.panel.sheet.values.T
        terms = []
        buyers = [j for j, kind in placed.kinds(False).items() if kind == "households"]
        for line, kind in placed.kinds(is_row).items() if along else ():
            values = np.zeros(length)
            values[list(along.values())] = np.nan_to_num(table[line, list(along)])
            if is_row and kind in _WHEN_BOUGHT and np.nan_to_num(table[line, buyers]).any():
                kind = _WHEN_BOUGHT[kind]
            term = Term(kind, placed.panel, line, values, is_row)
            wanted = -1 if kind in _SUBSIDIES else kind in ("imports", "import_duties")
            terms += [term.negated if wanted * values.sum() < 0 else term] * bool(values.any())
        return terms

    @staticmethod
    def _found(panels: list[list[Term]], *kinds: str) -> list[Term]:
        """The lines of these kinds in the first panel that has any."""
        found = ([term for term in terms if term.kind in kinds] for terms in panels)
        return next(filter(None, found), [])

    def _failing(self, left: np.ndarray, size: np.ndarray) -> int:
        terms = max(len(self.products), len(self.industries)) + 10
        return int((np.abs(left) > allowed_gap(size, terms, self._unit)).sum())

    def _agreeing(self, terms: list[Term], values: np.ndarray) -> list[Term]:
        """The publisher's own total of these values: one that most of them add up to."""
        failing = {term: self._failing(term.values - values, values) for term in terms}
        best = min(failing, key=failing.__getitem__, default=None)
        return [best] if best and failing[best] < np.count_nonzero(values) / 2 else []

    def _fit_incomes(self, output: np.ndarray) -> tuple[int, dict[str, list[Term]]]:
        rows, own = self._rows, self._rows[:1]
        families = {
            "compensation": Family(self._found(rows, "compensation")),
            "surplus": Family(self._found(rows, "surplus", "mixed_income")),
            "production_taxes": Family(self._found(rows, "taxes", "subsidies"), optional=True),
        }
        if not (families["compensation"].terms and families["surplus"].terms):
            families = {"value_added": Family(self._found(rows, "value_added"))}
        for block, kinds in zip(
            BY_USER, (_ON_PRODUCTS, ["foreign_taxes"], ["imports", *_TRAVEL]), strict=True
        ):
            families[block] = Family(self._found(own, *kinds), optional=True)
        chosen, left = choose(output - self._matrix.sum(axis=0), families, self._unit)
        return self._failing(left, output), chosen

    def _keep_incomes(self, chosen: dict[str, list[Term]]) -> None:
        self.blocks.update(chosen)
        if "surplus" in chosen:
            self._set_apart("surplus", "mixed_income", self._found(self._rows, "mixed_income"))
            parts = [*chosen["compensation"], *chosen["production_taxes"]]
            parts += [*self.blocks["surplus"], *self.blocks["mixed_income"]]
            added = np.sum([term.values for term in parts], axis=0)
            self.blocks["value_added"] = self._agreeing(
                self._found(self._rows, "value_added"), added
            )
        elif wages := self._found(self._rows, "compensation"):
            self.blocks["compensation"] = [max(wages, key=lambda term: term.size)]
            self.blocks["production_taxes"] = self._found(self._rows, "taxes")[:1]
            known = [*self.blocks["compensation"], *self.blocks["production_taxes"]]
            self.blocks["surplus"] = [*chosen["value_added"], *(term.negated for term in known)]

    def _set_apart(self, whole: str, part: str, stated: list[Term]) -> None:
        """Move the lines of kind `part` to a block of their own, or take one out of its total."""
        terms = self.blocks[whole]
        self.blocks[part] = [term for term in terms if term.kind == part]
        self.blocks[whole] = [term for term in terms if term.kind != part]
        if terms and stated and not self.blocks[part]:
            self.blocks[part] = [max(stated, key=lambda term: term.size)]
            self.blocks[whole].append(self.blocks[part][0].negated)

    def _fit_products(self, made: np.ndarray | None, industry_output: np.ndarray) -> int:
        outputs: list[tuple[np.ndarray, list[Term]]] = []
        if made is not None:
            outputs.append((made.sum(axis=1), []))
        else:
            if len(self.products) == len(self.industries):
                outputs.append((self._by_product(industry_output), []))
            outputs += [(term.values, [term]) for term in self._found(self._supplies, "output")]
        families = self._product_families()
        fits = []
        for output, terms in outputs:
            chosen, left = choose(output - self._matrix.sum(axis=1), families, self._unit)
            chosen["product_output"] = terms
            added = [t.values for b in FINAL_USES for t in chosen[b]]
            use = np.sum([self._matrix.sum(axis=1), *added], axis=0)
            fits.append((self._failing(left, np.maximum(abs(use), abs(output))), chosen, use))
        if not fits:
            return len(self.products)
        failing, chosen, use = min(fits, key=lambda fit: fit[0])
        self.blocks.update(chosen)
        for part in ("import_duties", "export_taxes"):
            self._set_apart("product_taxes", part, self._found(self._supplies, part))
        self.blocks["total_supply"] = self._agreeing(
            self._found(self._supplies, "total_supply"), use
        )
        return failing

    def _by_product(self, by_industry: np.ndarray) -> np.ndarray:
        assert self._principal is not None
        return np.array([0.0 if at is None else by_industry[at] for at in self._principal])

    def _product_families(self) -> dict[str, Family]:
        supplies, uses, found = self._supplies, self._uses, self._found
        imports = found(supplies, "imports")
        if not (imports or self.blocks["imports_by_user"] or self.make):
            imports = [
                Term(t.kind, t.panel, t.line, self._by_product(t.values), True, t.sign)
                for t in found(self._rows[:1], "imports")
            ]
        margins = found(supplies, "margins")
        sums = find_sums(np.array([t.values for t in margins]), self._unit) if margins else {}
        at_basic_prices = bool(self.blocks["taxes_by_user"])
        taxes = found(supplies, *_ON_PRODUCTS, "taxes", "subsidies")
        doubtful = found(uses, "discrepancy") or found(supplies, "discrepancy")
        households = found(uses, "households", "residents_abroad") or found(uses, "consumption")
        return {
            "imports": Family(imports, -1, bool(self.blocks["imports_by_user"])),
            "cif_fob": Family(found(supplies, "cif_fob"), -1, True),
            "margins": Family(
                [t for i, t in enumerate(margins) if i not in sums], -1, at_basic_prices
            ),
            "product_taxes": Family([] if at_basic_prices else taxes, -1),
            "households": Family(households),
            "government": Family(found(uses, "government")),
            "investment": Family(found(uses, "investment", "capital_formation")),
            "stocks": Family(found(uses, "stocks"), optional=not found(uses, "investment")),
            "exports": Family(found(uses, "exports", "visitors")),
            "discrepancy": Family([*doubtful, *(term.negated for term in doubtful)], 1, True),
        }

    def sources(self) -> list[TableSource]:
        """The ranges of each panel that was used."""
        used = [self.make, self.use] if self.make else [self.use]
        panels = {term.panel for terms in self.blocks.values() for term in terms}
        used += [placed for placed in self.others if placed.panel in panels]
        return [self._source(placed) for placed in sorted(used, key=lambda p: p.table.order)]

    def _source(self, placed: Placed) -> TableSource:
        sheet, rows, columns = placed.panel.sheet, list(placed.rows), list(placed.columns)
        own = {b: [t for t in ts if t.panel is placed.panel] for b, ts in self.blocks.items()}
        if self.make and self.make.panel is self.use.panel:
            own = {b: ts for b, ts in own.items() if (b in _OF_SUPPLY) == (placed is self.make)}
        users = [term.line for block in FINAL_USES for term in own.get(block, [])]
        keys: dict[str, object] = {}
        for block, terms in own.items():
            across = columns + users if block in BY_USER else columns
            spans = [
                ([t.line], columns if t.kind in _TRAVEL else across)
                if t.is_row
                else (rows, [t.line])
                for t in terms
            ]
            signs = ["-" * (term.sign < 0) for term in terms]
            keys[block] = [sign + sheet.range_of(*s) for sign, s in zip(signs, spans, strict=True)]
        for block, matrix in (("intermediate", self.use), ("output", self.make)):
            keys[block] = [sheet.range_of(rows, columns)] if placed is matrix else []
        keys |= self._travel(placed, own)
        vectors = [t.line for terms in own.values() for t in terms if not t.is_row]
        keys["totals"] = self._totals(placed, columns + vectors)
        if rows and not sheet.coded:
            keys["products"] = sheet.range_of(rows, placed.table.down.label_lines)
        if columns and not sheet.coded:
            keys["industries"] = sheet.range_of(placed.table.across.label_lines, columns)
        skipped = [_between(rows), _between(columns)]
        for key, axis in (("skip_rows", sheet.transposed), ("skip_columns", not sheet.transposed)):
            keys[key] = sheet.spans(int(axis), skipped[axis])
        place = {"file": sheet.file, "sheet": sheet.name, "select": dict(sheet.select)}
        return TableSource.model_validate(place | {"transposed": sheet.transposed} | keys)

    def _travel(self, placed: Placed, own: dict[str, list[Term]]) -> dict[str, list[str]]:
        """In a row for travel, households have what residents buy abroad less what visitors buy."""
        sheet = placed.panel.sheet
        found: dict[str, list[str]] = defaultdict(list)
        for row in (row for row, kind in placed.kinds(True).items() if kind in _TRAVEL):
            bought, exported = (
                {
                    sheet.range_of([row], [term.line]): value
                    for term in own.get(block, [])
                    if (value := np.nan_to_num(sheet.values[row, term.line]))
                }
                for block in ("households", "exports")
            )
            net, visitors = sum(bought.values()), sum(exported.values())
            if net < 0 and visitors <= -net + self._unit + 1e-9 * visitors:
                found["visitors"] += [f"-{cell}" for cell in bought]
            else:
                found["visitors"] += list(exported)
                found["residents_abroad"] += [*bought, *exported]
        return found

    def _totals(self, placed: Placed, columns: list[int]) -> str | None:
        if not placed.rows:
            return None
        panel = placed.panel
        values = np.nan_to_num(panel.sheet.values[:, columns])
        sums, last = values[list(placed.rows)].sum(axis=0), max(placed.rows)
        failing = {}
        for row in (
            line for line, kind in placed.table.down.kinds.items() if kind in (*SUMS, "consumption")
        ):
            between = 0 if panel.sheet.coded else values[last + 1 : row].sum(axis=0)
            gaps = np.minimum(abs(values[row] - sums), abs(values[row] - sums - between))
            failing[row] = self._failing(gaps, sums)
        best = min(failing, key=failing.__getitem__, default=None)
        if best is None or failing[best] >= np.count_nonzero(sums) / 2:
            return None
        return panel.sheet.range_of([best], columns)


def _between(lines: list[int]) -> list[int]:
    return sorted(set(range(min(lines), max(lines))) - set(lines)) if lines else []
