"""The first screen of a report: the question, the answer in a sentence, and the main chart."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from equisam.report.digits import count
from equisam.report.figures.colors import scenario_colors
from equisam.report.figures.drawing.shapes import Drawing
from equisam.report.figures.files import Figure, build_figure
from equisam.report.figures.strips import MOST_COLUMNS, draw_strips, suits_strips
from equisam.report.keys import Absent, choose, located
from equisam.report.results import Results
from equisam.report.spec import FigureSpec
from equisam.report.story.economy import FACTORS, WELFARE, Case, Economy
from equisam.report.story.findings import Finding
from equisam.report.story.incidence import deferred_costs
from equisam.report.story.measures import poverty_effect
from equisam.report.story.prose import SLIGHT, Measure, Sentence, listed, plain

MOST_UP_FRONT = 12  # scenarios


def question_of(results: Results, scenarios: Sequence[str]) -> str:
    if results.spec.question or not scenarios:
        return results.spec.question
    names = [f"“{results.scenario_label(name)}”" for name in scenarios]
    if len(names) > 3:
        names = [*names[:2], count(len(names) - 2, "other scenario")]
    return f"What would be the effect of {plain(listed([name] for name in names))}?"


def economy_answer(cases: Sequence[Case]) -> Sentence:
    """What is best for households as a whole need not be best for the poor, so both are told."""
    falls = [(poverty_effect(case), case.scenario) for case in cases]
    falls = [(effect, name) for effect, name in falls if abs(effect.value) >= SLIGHT]
    if not falls:
        return _of_welfare(cases)
    effect, name = min(falls, key=lambda fall: fall[0].value)
    if effect.value > 0:
        effect, name = max(falls, key=lambda fall: fall[0].value)
    words = "falls" if effect.value < 0 else "rises"
    if len(cases) > 1:
        words += f" most under “{cases[0].results.scenario_label(name)}”,"
    return [*_of_welfare(cases), f" Poverty {words} by ", effect.unsigned(), " points."]


def _of_welfare(cases: Sequence[Case]) -> Sentence:
    ranked = sorted(cases, key=lambda case: -case.welfare().value)
    best, worst = ranked[0], ranked[-1]

    def under(case: Case) -> str:
        return f"under “{case.results.scenario_label(case.scenario)}”"

    gain = best.welfare()
    # A gain that is taken from the future must not open a report without that word.
    costs = [words for size, words in deferred_costs(best) if size > gain.value / 4 > SLIGHT]
    though: Sentence = [", though ", *listed(costs)] if costs else []
    if gain.text != worst.welfare().text:
        first, last = ("lose least", "most") if gain.value <= -SLIGHT else ("fare best", "worst")
        return [
            *(
                f"Households as a whole {first} {under(best)} (",
                gain,
                " of their spending",
                *though,
            ),
            *(f") and {last} {under(worst)} (", worst.welfare(), ")."),
        ]
    where = under(best) if len(cases) == 1 else "in every scenario"
    if abs(gain.value) < SLIGHT:
        return ["Households as a whole hardly gain or lose (", gain, f") {where}."]
    start = f"Households as a whole {'gain' if gain.value > 0 else 'lose'} "
    return [start, gain.unsigned(), f" of their spending {where}", *though, "."]


def up_front(scenarios: Sequence[str], main: Measure | None) -> list[str]:
    """Those that move the main result most, in the study's order, if there is no room for all."""
    numbers = main.by_scenario if main else {}
    sizes = {
        name: max((abs(n.value) for n in numbers.get(name, ())), default=0) for name in scenarios
    }
    kept = sorted(scenarios, key=lambda name: -sizes[name])[:MOST_UP_FRONT]
    return [name for name in scenarios if name in kept]


def main_figure(
    results: Results,
    figures: Mapping[str, Figure],
    economy: Economy | None,
    scenarios: Sequence[str],
    findings: Sequence[Finding],
) -> Figure | None:
    """The one named, a sweep's curve, who gains and loses, the first figure or the first result."""
    if name := results.spec.main_figure:
        with located(results.study, "main_figure"):
            choose([name], [*results.spec.figures, *figures], "figure")
    elif 2 * len(curves := results.study.charts) >= len(scenarios):  # the study is about them
        name = next(iter(curves), None)
    figure = figures.get(name or "")
    if figure is None and economy and scenarios:
        figure = _drawn(results, _gains(economy, scenarios))
    if figure is None and figures:
        figure = next(iter(figures.values()))
    if figure is None and findings:
        first = findings[0].spec
        series = [{"indicator": first.indicator, "items": first.items, "label": first.label}]
        figure = _drawn(
            results, {"series": series, "show": findings[0].show, "period": first.period}
        )
    return figure and _compact(figure, scenario_colors(results.scenarios))


def _gains(economy: Economy, scenarios: Sequence[str]) -> dict[str, object]:
    keys: dict[str, object] = {"title": "Who gains and who loses", "panels": "scenario"}
    keys["scenarios"] = list(scenarios)
    factors = [name for name in economy.of(*FACTORS) if economy.results.has("factor_income", name)]
    if len(economy.households) == 1 and len(factors) > 1:
        words = "Change in earnings before direct taxes and transfers"
        measure = ", ".join(filter(None, [words, economy.results.study.units]))
        return keys | {
            "indicator": "factor_income",
            "items": factors,
            "show": "difference",
            "y_label": measure,
        }
    measure = "Change in welfare, percent of the group's spending"
    return keys | {
        "indicator": WELFARE,
        "items": economy.households,
        "show": "level",
        "y_label": measure,
    }


def _drawn(results: Results, keys: dict[str, object]) -> Figure | None:
    spec = FigureSpec.model_validate({"kind": "bars", "largest": MOST_COLUMNS, **keys})
    try:
        return build_figure(spec, results)
    except Absent:
        return None


def _compact(figure: Figure, colors: Mapping[str, str]) -> Figure:
    """Panels that would not fit in one row become strips."""
    chart = figure.chart
    if chart is None or not suits_strips(chart):
        return figure

    def draw(width: float) -> Drawing:
        in_one_row = len(chart.panels) <= 3 and width > 600
        return figure.draw(width) if in_one_row else draw_strips(chart, colors, width)

    return replace(figure, draw=draw)
