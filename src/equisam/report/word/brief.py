"""The brief of two pages, and its annexes, for a reader who wants to edit it."""

from collections.abc import Iterable, Sequence

from equisam.report.digits import MISSING, count, typeset
from equisam.report.document import MAIN_HEIGHT, MAIN_WIDTH, MOST_WARNINGS, Report
from equisam.report.figures.drawing.png import png_file
from equisam.report.story.accounts import Account
from equisam.report.story.prose import Measure, Number, Sentence, plain
from equisam.report.tables.table import Row, Table
from equisam.report.word.document import Document, Run, Text

MOST_COLUMNS = 10  # across a page
MOST_CELLS = 1200  # of a table; a larger one is of more use in the workbook


def brief_of(report: Report) -> bytes:
    writer = _Writer(report)
    writer.answer()
    writer.reasons()
    writer.annex()
    return writer.word.file()


class _Writer:
    def __init__(self, report: Report) -> None:
        self.report, self.study = report, report.study
        self.word = Document(report.title, " ".join([f"{report.title}.", *report.study.notices]))
        self.write = self.word.paragraph

    def answer(self) -> None:
        report, write = self.report, self.write
        write(report.title, "Title")
        write(report.question, "Subtitle")
        for text in self.study.notices:
            write(text, "Warning")
        if warnings := self.study.warnings:
            write(
                f"Read the {count(len(warnings), 'warning')} under “How far to trust it”.",
                "Warning",
            )
        for text in report.spec.summary:
            write(text)
        write(_emphasised(report.answer))
        if report.main_figure:
            drawing = report.main_figure.draw(MAIN_WIDTH)
            scale = min(1.0, MAIN_HEIGHT / drawing.height)
            size = scale * drawing.width, scale * drawing.height
            self.word.picture(png_file(drawing), *size, drawing.description)
        self._measures(report.measures, report.up_front)
        write(report.measures_note, "Note")
        write(self.study.description, "Note")

    def reasons(self) -> None:
        report, write = self.report, self.write
        if report.accounts:
            write("How the effects arise", "Heading1")
            self._accounts(report.accounts[: report.accounts_in_brief])
            if rest := len(report.accounts) - report.accounts_in_brief:
                write(f"The annex tells of {count(rest, 'more scenario')}.", "Note")
        write("How far to trust it", "Heading1")
        self._warnings(self.study.warnings[:MOST_WARNINGS])
        if rest := len(self.study.warnings[MOST_WARNINGS:]):
            write(f"The annex has {count(rest, 'more warning')}.", "Note")
        if report.trust:
            write(plain(report.trust.summary))
        write(" ".join(verdict.text for verdict in report.verdicts))

    def annex(self) -> None:
        report, write = self.report, self.write
        write("Annex", "Heading1", new_page=True)
        self._warnings(self.study.warnings[MOST_WARNINGS:])
        if len(report.up_front) < len(report.measured):
            write("All the scenarios", "Heading2")
            self._measures(report.measures, report.measured)
        if report.further_findings:
            write("The study's own headline results", "Heading2")
            self._measures(
                [finding.measure for finding in report.further_findings], report.scenarios
            )
        self._accounts(report.accounts[report.accounts_in_brief :])
        self._trust()
        if report.portrait and report.portrait.summary:
            write("The base economy", "Heading2")
            write(plain(report.portrait.summary))
        if changes := {name: text for name, text in self.study.scenarios.items() if text.shocks}:
            write("What each scenario changes", "Heading2")
            rows = ([self._name(name), "; ".join(text.shocks)] for name, text in changes.items())
            self.word.table(["Scenario", "Changes"], rows, [1, 2], texts=[0, 1])
        for table in report.tables.values():
            write(table.title, "Heading2")
            if len(table.rows) * len(table.columns) <= MOST_CELLS:
                self._table(table.narrowed())
            else:
                write(
                    f"This table has {count(len(table.rows), 'row')}: see tables/tables.xlsx.",
                    "Note",
                )

    def _name(self, scenario: str) -> list[str | Run]:
        chip = Run("■ ", color=self.report.colors.get(scenario, ""))
        return [chip, self.report.results.scenario_label(scenario)]

    def _warnings(self, warnings: Iterable[str]) -> None:
        for text in warnings:
            self.write([Run("Warning. ", bold=True), text.replace("`", "")], "Warning")

    def _measures(self, measures: Sequence[Measure], scenarios: Sequence[str]) -> None:
        if not measures:
            return
        head: list[Text] = ["Scenario", *(f"{m.label} ({m.unit})" for m in measures)]
        rows = (
            [self._name(name), *(_figures(m.by_scenario.get(name, ())) for m in measures)]
            for name in scenarios
        )
        self.word.table(head, rows, [max(0.5 * len(measures), 1.2), *[1] * len(measures)])

    def _accounts(self, accounts: Iterable[Account]) -> None:
        for account in accounts:
            self.write(self._name(account.scenario), "Heading2")
            for opening, text in account.paragraphs.items():
                self.write([Run(f"{opening}. ", bold=True), plain(text)])

    def _trust(self) -> None:
        trust, label = self.report.trust, self.report.results.scenario_label
        if trust and trust.signs:
            self.write(f"Does the sign survive? {trust.subject}", "Heading2")
            rows: list[list[Text]] = [
                [
                    "Scenario",
                    "Result",
                    "Range",
                    "Sign survives",
                    "Rests most on",
                    "Groups whose sign survives",
                ],
                *(
                    [self._name(n), s.result.text, s.span, s.verdict, s.reason, s.groups]
                    for n, s in trust.signs.items()
                ),
            ]
            shares = [3, 1.1, 1.8, 1.6, 3, 1.3][: 5 + any(s.groups for s in trust.signs.values())]
            head, *lines = (row[: len(shares)] for row in rows)
            self.word.table(head, lines, shares, texts=[0, 3, 4])
            self.write(trust.method.replace("`", ""), "Note")
        if trust and trust.drivers:
            self.write("The assumed inputs that matter most", "Heading2")
            inputs = ([*d.input[:3], d.effect, label(d.scenario)] for d in trust.drivers)
            head = ["Input", "Value", "Range", "Moves the result by up to", "Under"]
            self.word.table(head, inputs, [4, 1, 1.5, 1.4, 2.6], texts=[0, 4])

    def _table(self, table: Table) -> None:
        self.write(table.subtitle, "Caption")
        labels = table.labels()
        parts = -(-len(labels) // MOST_COLUMNS)
        step = -(-len(labels) // parts)
        for first in range(0, len(labels), step):
            some = slice(first, first + step)
            rows = (_line(row, some) for row in table.rows)
            self.word.table(["", *labels[some]], rows, [2.8, *[1] * len(labels[some])])
        for note in table.notes:
            self.write(
                [Run(note.mark, raised=True), f" {note.text}" if note.mark else note.text], "Note"
            )


def _emphasised(sentence: Sentence) -> list[str | Run]:
    return [part if isinstance(part, str) else Run(part.text, bold=True) for part in sentence]


def _figures(numbers: Iterable[Number]) -> str:
    return " to ".join(n.text + f" ({n.aside})" * bool(n.aside) for n in numbers) or MISSING


def _line(row: Row, columns: slice) -> list[Text]:
    label = [Run("\u2003" * row.indent + row.label, row.bold), Run(row.mark, raised=True)]
    cells = ("" if c.blank else typeset(c.value, c.decimals) for c in row.cells[columns])
    return [label[: 1 + bool(row.mark)], *cells]
