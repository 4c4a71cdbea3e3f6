"""A study's report: worked out once, and then given as a page, a Word brief or plain text."""

import math
from functools import cached_property

from equisam.report.figures.canvas import Canvas
from equisam.report.figures.colors import scenario_colors
from equisam.report.figures.drawing.svg import svg_file
from equisam.report.figures.files import Figure, build_figures
from equisam.report.inputs import Study
from equisam.report.keys import BASE
from equisam.report.results import Results
from equisam.report.spec import ReportSpec, View
from equisam.report.story import answer
from equisam.report.story.accounts import Account, economy_accounts, plain_accounts
from equisam.report.story.economy import Case, economy_of
from equisam.report.story.findings import Finding, build_findings
from equisam.report.story.measures import economy_measures
from equisam.report.story.portrait import Portrait, build_portrait
from equisam.report.story.prose import Measure, Sentence, plain
from equisam.report.story.trust import Trust, build_trust
from equisam.report.story.verdicts import Verdict, build_verdicts
from equisam.report.tables.layout import build_tables
from equisam.report.tables.scorecard import Comparison, compare
from equisam.report.tables.table import Table
from equisam.report.wording import period_phrase

MAIN_WIDTH = 620  # pixels, of the main chart
MAIN_HEIGHT = 400  # at most, on paper
MOST_WARNINGS = 3  # in the brief; the annex has them all
_MOST_HEADLINES = 6
# Two sheets of A4 or US Letter, in lines of text, and what a line holds.
_LINES, _LETTERS, _PIXELS = 118, 112, 16


class Report:
    """`tables` and `figures` show themselves in a notebook."""

    def __init__(self, spec: ReportSpec, study: Study) -> None:
        self.spec, self.study = spec, study
        self.results = results = Results(spec, study)
        self.colors = scenario_colors(results.scenarios)
        self.economy = economy_of(results)
        self.scenarios = results.scenarios_in(View())
        self._changes = [name for name in self.scenarios if name != BASE]
        self._cases = [Case(self.economy, name) for name in self._changes] if self.economy else []
        self.question = answer.question_of(results, self._changes)
        self.title = study.title or study.name

    def page(self) -> str:
        """report.html"""
        from equisam.report.page.render import page_of

        return page_of(self)

    def brief(self) -> bytes:
        """brief.docx"""
        from equisam.report.word.brief import brief_of

        return brief_of(self)

    def chart(self) -> bytes:
        """The main chart, as an SVG file."""
        if self.main_figure is None:
            return svg_file(Canvas(MAIN_WIDTH, self.title).finish(["There is nothing to draw."]))
        return svg_file(self.main_figure.draw(MAIN_WIDTH))

    def headlines(self) -> dict[str, list[str]]:
        """A few results for each scenario, leaving out those that never move."""
        found: dict[str, list[str]] = {name: [] for name in self._changes}
        suffixes = {finding.label: finding.suffix for finding in self.findings if not self._cases}
        for number, (label, unit, by_scenario, _) in enumerate(self.measures):
            if number and all(abs(n.value) < 1e-6 for ns in by_scenario.values() for n in ns):
                continue
            suffix = suffixes.get(label, {"points": " points", "% of GDP": " of GDP"}.get(unit, ""))
            for name, lines in found.items():
                if numbers := by_scenario.get(name):
                    what = (
                        f"{label}: {numbers[0].aside}"
                        if self._cases and numbers[0].aside
                        else label
                    )
                    lines.append(f"{what} {' to '.join(n.text for n in numbers)}{suffix}")
        return {name: lines[:_MOST_HEADLINES] for name, lines in found.items()}

    @cached_property
    def tables(self) -> dict[str, Table]:
        return {table.name: table for table in build_tables(self.results)}

    @cached_property
    def figures(self) -> dict[str, Figure]:
        return build_figures(self.results)

    @cached_property
    def findings(self) -> list[Finding]:
        return build_findings(self.results, list(self.tables.values()))

    @cached_property
    def main_figure(self) -> Figure | None:
        return answer.main_figure(
            self.results,
            self.figures,
            self.economy,
            [n for n in self.up_front if n != BASE],
            self.findings,
        )

    @cached_property
    def _measures(self) -> list[Measure]:
        return economy_measures(self._cases) if self._cases else [f.measure for f in self.findings]

    @property
    def measures(self) -> list[Measure]:
        """The columns of the table on the first screen."""
        return [measure for measure in self._measures if measure.by_scenario]

    @property
    def measured(self) -> list[str]:
        """The scenarios that those columns have figures for."""
        return self._changes if self._cases else self.scenarios

    @cached_property
    def up_front(self) -> list[str]:
        return answer.up_front(self.measured, self._main)

    @property
    def _main(self) -> Measure | None:
        """An economy's main result is welfare."""
        return self.measures[bool(self._cases)] if self.measures else None

    @property
    def further_findings(self) -> list[Finding]:
        """The study's own headline results, where an economy's have taken the first screen."""
        return self.findings if self._cases and self.spec.has_own_findings else []

    @cached_property
    def measures_note(self) -> str:
        period = period_phrase(self.economy.period) if self.economy and self._cases else ""
        notes = [f"{period}, against the base of that time."] * bool(period)
        if len(self.up_front) < len(self.measured):
            notes.append(
                f"Of {len(self.measured)} scenarios, the {len(self.up_front)} that move most."
            )
        return " ".join([*notes, *(measure.note for measure in self._measures if measure.note)])

    @cached_property
    def answer(self) -> Sentence:
        # The first note on a sweep's curve says where it is best.
        curves = [self.figures.get(name) for name in self.study.charts]
        main = self.main_figure
        best = main.chart.notes[:1] if main and main.chart and main in curves else []
        opening = [f"{note} " for note in best if note not in self.study.notices]
        if self._cases:
            return [*opening, *answer.economy_answer(self._cases)]
        return [*opening, *(self.findings[0].sentence if self.findings else [])]

    @cached_property
    def accounts(self) -> list[Account]:
        if self._cases:
            accounts = economy_accounts(self._cases)
        else:
            accounts = plain_accounts(self.results, self._changes, self.findings)
        return sorted(accounts, key=lambda account: account.scenario not in self.up_front)

    @cached_property
    def trust(self) -> Trust | None:
        if not (self._changes and (main := self._main)):
            return None
        changes = {name: main.by_scenario.get(name, []) for name in self._changes}
        groups = {
            case.scenario: list(map(case.welfare, case.economy.households))
            for case in self._cases
            if len(case.economy.households) > 1
        }
        return build_trust(self.results, main._replace(by_scenario=changes), groups)

    @cached_property
    def comparisons(self) -> list[Comparison]:
        return compare(self.results)

    @cached_property
    def verdicts(self) -> list[Verdict]:
        return build_verdicts(self.study, self.spec.published, self.comparisons)

    @cached_property
    def portrait(self) -> Portrait | None:
        return build_portrait(self.results, self.economy)

    @cached_property
    def accounts_in_brief(self) -> int:
        """How many of the accounts fit on the brief's two pages, beside all else there."""
        study, label = self.study, self.results.scenario_label
        texts = [
            *(study.description, study.fitted_to, plain(self.answer), self.measures_note),
            *self.spec.summary,
            *study.warnings[:MOST_WARNINGS],
            plain(self.trust.summary if self.trust else []),
            *(verdict.text for verdict in self.verdicts),
        ]
        used = 16 + sum(map(_lines, texts)) + 2 * _lines(self.title * 2) + _lines(self.question * 2)
        used += 2 * bool(study.warnings)
        used += sum(1.2 if len(label(name)) < 36 else 2 for name in self.up_front)
        used += len(self.up_front) * any(
            n.aside for m in self.measures for ns in m.by_scenario.values() for n in ns
        )
        if self.main_figure:
            used += min(self.main_figure.draw(MAIN_WIDTH).height, MAIN_HEIGHT) / _PIXELS
        for number, account in enumerate(self.accounts[: len(self.up_front)]):
            used += 2 + sum(_lines(f"{a}. {plain(text)}") for a, text in account.paragraphs.items())
            if used > _LINES:
                return number
        return min(len(self.accounts), len(self.up_front))


def _lines(text: str) -> float:
    return math.ceil(len(text) / _LETTERS) + 0.35 * bool(text)
