"""Check the names in a report before anything is solved."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

import pandas as pd

from equisam.report.inputs import Study
from equisam.report.keys import BASE, choose, located
from equisam.report.results import Results
from equisam.report.spec import FigureSpec, ReportSpec, RowSpec, Selection, TableSpec, View
from equisam.report.tables.outline import COLUMN


def check_names(
    spec: ReportSpec,
    indicators: pd.DataFrame,
    scenarios: Iterable[str],
    where: str,
    *,
    default: Mapping[str, Any] | None = None,
    later: Collection[str] = (),
) -> None:
    """Refuse an indicator, item or scenario that a study's own `report:` names in vain.

    `indicators` has the columns `indicator` and `item`, as the calibrated base gives them. Only a
    solve can give the indicators in `later`, so they pass. So do those that the base lacks but the
    family's `default` report labels, such as growth since the first year. Periods are not checked.
    """
    names = indicators[["indicator", "item"]].astype(str).drop_duplicates()
    study = Study("", names.assign(scenario=BASE, base=0.0, value=0.0, change_pct=0.0), where=where)
    results = Results(spec, study)
    labelled = set((default or {}).get("indicators", ())) - set(results.indicators)
    checker = _Checker(results, [BASE, *scenarios], {*later, *labelled})
    for name, table in spec.tables.items():
        if table is not None and not table.optional:
            with located(study, f"tables.{name}"):
                checker.table(table)
    for name, figure in spec.figures.items():
        if figure is not None and not figure.optional:
            with located(study, f"figures.{name}"):
                checker.figure(figure)
    for number, finding in enumerate(spec.findings, 1):
        with located(study, f"findings (entry {number})"):
            checker.selection(finding)


class _Checker:
    def __init__(self, results: Results, scenarios: list[str], later: set[str]) -> None:
        self._results, self._scenarios, self._later = results, scenarios, later

    def table(self, table: TableSpec) -> None:
        self._view(table)
        for row in table.rows:
            if table.columns != "items":
                self.selection(row)
                continue
            columns = table.items or [item for group in table.groups.values() for item in group]
            items = [
                template.replace(COLUMN, column)
                for template in row.items or [COLUMN]
                for column in columns or ["*"]
            ]
            self.selection(row.model_copy(update={"items": items}))

    def figure(self, figure: FigureSpec) -> None:
        self._view(figure)
        choose(figure.x, self._scenarios, "scenario")
        selections = figure.selections()
        if figure.kind == "network":
            nodes = figure.nodes
            selections = [*selections, Selection(indicator=nodes.x), Selection(indicator=nodes.y)]
            selections += [nodes.color] if nodes.color else []
        for selection in selections:
            self.selection(selection)

    def selection(self, selection: Selection | RowSpec) -> None:
        if (
            selection.indicator
            and not selection.optional
            and selection.indicator not in self._later
        ):
            self._results.items(selection.indicator, selection.items)

    def _view(self, view: View) -> None:
        named = [*(view.scenarios or ()), *filter(None, [view.versus])]
        choose(named, self._scenarios, "scenario")
