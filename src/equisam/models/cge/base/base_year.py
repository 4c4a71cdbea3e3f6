"""The SAM, the source tables and the settings, as the calibration's blocks read them."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from equisam.errors import InputError, listing, suggest
from equisam.models.cge.base.accounts import Accounts, Cells
from equisam.models.cge.base.elasticities import Elasticities
from equisam.models.cge.base.tax_cells import TaxCells
from equisam.models.cge.base.technology import Technology
from equisam.models.family import StudyData, place


class BaseYear:
    """What blocks share. `taxes` and `elasticities` are ready from `prepare` onward."""

    taxes: TaxCells
    elasticities: Elasticities

    def __init__(self, data: StudyData, settings: Any, notes: list[str]) -> None:
        if data.sam is None:
            raise InputError("The CGE family needs a SAM. Add a `sam:` section to the study.")
        self.data = data
        self.settings = settings
        self.accounts = Accounts(data.sam, settings.accounts, settings.groups, notes)
        self.sought: set[str] = set()  # the optional tables that blocks have looked for
        self.technologies: dict[str, Technology] = {}
        self.sales: Cells = {}  # (activity, commodity), at home and abroad
        self.export_accounts: dict[str, str] = {}  # commodity -> the account of its exports
        self.exported_by: Cells = {}  # (activity, commodity), where the SAM says who exports
        self.kept_at_home: dict[tuple[str, str, str], float] = {}  # activity, commodity, household

    def rows(self, name: str, **keys: Sequence[str] | None) -> Iterator[tuple[Any, ...]]:
        """(where, key, ..., value) for each row of an optional table of quantities.

        Each keyword is a key column with the names that it may hold, or None for any.
        """
        self.sought.add(name)
        if name not in self.data.tables:
            return
        columns = self.data.columns(name, list(keys))
        file = place(self.data.tables[name], name)
        for line, *labels, value in zip(*columns.values(), strict=True):
            where = file if line is None else f"{file}, line {line}"
            for (column, allowed), label in zip(keys.items(), labels, strict=True):
                if allowed is not None and label not in allowed:
                    raise InputError(
                        f'{where}: the {column} "{label}" is unknown. {suggest(label, allowed)}'
                    )
            if value < 0:
                raise InputError(f"{where}: the value cannot be negative. Correct {value:g}.")
            yield where, *labels, value

    def purchases(self, buyers: Sequence[str]) -> Cells:
        """(commodity, buyer) at the buyer's prices, with any tax that it pays on top."""
        cells = self.accounts.cells(self.accounts.commodities, buyers)
        if rates := self.taxes.purchase_rates():
            return {pair: value * (1 + rates.get(pair[1], 0)) for pair, value in cells.items()}
        return cells

    @cached_property
    def _population(self) -> dict[str, float] | None:
        households = self.accounts.households
        people = {h: value for _, h, value in self.rows("population", household=households)}
        if people and (missing := [h for h in households if not people.get(h)]):
            where = place(self.data.tables["population"], "population")
            raise InputError(f"{where}: add a positive figure for {listing(missing)}.")
        return people or None

    def population(self) -> dict[str, float] | None:
        """People in each household group, if the study says."""
        return self._population

    def heads(self) -> dict[str, float] | None:
        """The table `population`, or else a survey's count, if that covers every household."""
        counted = {h: value for _, h, value in self.rows("survey_population", household=None)}
        households = self.accounts.households
        surveyed = all(counted.get(h) for h in households)
        return self.population() or ({h: counted[h] for h in households} if surveyed else None)
