"""The report's tables and figures, for results that are in memory."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from html import escape
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import pandas as pd

from equisam.errors import InputError, suggest
from equisam.models.scenario import BASE
from equisam.pipeline.steps.model import default_report
from equisam.pipeline.steps.results import compared
from equisam.pipeline.store.results import scenario_text

if TYPE_CHECKING:
    from equisam.interactive.result import Result
    from equisam.pipeline.run import Run
    from equisam.report import Report
    from equisam.report.figures.files import Figure
    from equisam.report.tables.table import Table

Shown = TypeVar("Shown")


class NoSuchName(InputError, KeyError):
    __str__ = InputError.__str__


class Gallery(Mapping[str, Shown], Generic[Shown]):
    """Tables or figures by name. In Jupyter it shows them all."""

    def __init__(self, kind: str, items: Mapping[str, Shown]) -> None:
        self._kind, self._items = kind, items

    def __getitem__(self, name: str) -> Shown:
        if str(name) not in self._items:
            raise NoSuchName(f'there is no {self._kind} "{name}". {suggest(name, self._items)}')
        return self._items[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __repr__(self) -> str:
        return f"<{self._kind}s: {', '.join(self)}>"

    def _repr_html_(self) -> str:
        return "\n".join(f"<p><code>{escape(n)}</code></p>{html(item)}" for n, item in self.items())


def html(item: Any) -> str:
    return item._repr_svg_() if hasattr(item, "_repr_svg_") else item._repr_html_()


class Comparison:
    """Results of one economy, each with its title."""

    def __init__(self, run: Run, results: Sequence[tuple[str, Result]]) -> None:
        self._run = run
        self._results = {f"{number}": pair for number, pair in enumerate(results, 1)}

    @cached_property
    def indicators(self) -> pd.DataFrame:
        """Those of each result, with its title in the column `scenario`."""
        frames = [r.indicators.assign(scenario=title) for title, r in self._results.values()]
        return pd.concat(frames, ignore_index=True).set_index("scenario").reset_index()

    @property
    def tables(self) -> Gallery[Table]:
        return Gallery("table", self._report.tables)

    @property
    def figures(self) -> Gallery[Figure]:
        return Gallery("figure", self._report.figures)

    def _repr_html_(self) -> str:
        return "".join(html(next(iter(g.values()))) for g in (self.tables, self.figures) if g)

    @cached_property
    def _report(self) -> Report:
        from equisam.report import Report, ReportSpec, ScenarioText, Study
        from equisam.sam.survey import with_survey_report

        run, study, base = self._run, self._run.study, self._run.outcomes(BASE)
        others = {name: pair for name, pair in self._results.items() if pair[1].name != BASE}
        solved = {BASE: base} | {name: result.outcomes for name, (_, result) in others.items()}
        further = run.experiment(BASE).sources.further
        indicators = compared(run.family, solved.items(), base, further)
        default = with_survey_report(default_report(run.family, run.calibration), indicators)
        accounts = [] if run.sam is None else run.sam.index
        own = ReportSpec.model_validate(_general(study.declared.get("report", {})))
        spec = own.over(default, accounts)
        texts = {
            name: scenario_text(title, result.scenario, spec.labels)
            for name, (title, result) in others.items()
        }
        described = run.raw_sam.descriptions if run.raw_sam else {}
        return Report(
            spec,
            Study(
                study.name,
                indicators,
                title=study.title,
                units=study.units,
                scenarios={BASE: ScenarioText(study.scenarios[BASE].title)} | texts,
                accounts={account: described.get(account, "") for account in accounts},
                model={"family": study.family, **study.settings},
                where=study.where,
            ),
        )


def _general(report: Mapping[str, Any]) -> dict[str, Any]:
    """A study's wording, and those of its tables and figures that suit any scenario."""

    def suits(view: Any) -> bool:
        particular = ("scenarios", "versus", "x")
        return not isinstance(view, dict) or not (
            any(key in view for key in particular)
            or view.get("columns") == "shocks"
            or view.get("kind") in ("contributions", "sweep")
        )

    kept = {key: report[key] for key in ("labels", "indicators") if key in report}
    for key in ("tables", "figures"):
        if views := {name: view for name, view in (report.get(key) or {}).items() if suits(view)}:
            kept[key] = views
    return kept
