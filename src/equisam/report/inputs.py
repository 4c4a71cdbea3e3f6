"""What a report is made from: plain frames and text, with no model behind them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd

if TYPE_CHECKING:
    from equisam.report.figures.charts import Chart


@dataclass(frozen=True)
class ScenarioText:
    """A scenario in words; `shocks` has one line for each shock or closure swap.

    `fixed` and `freed` are the variables of its swaps, and `closure` holds the rules that it names
    by the study's own words, such as {"government": "sales_tax"}.
    """

    title: str = ""
    description: str = ""
    shocks: Sequence[str] = ()
    fixed: Sequence[str] = ()
    freed: Sequence[str] = ()
    closure: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class SamRecord:
    """A SAM before and after balancing, and the story of each cell.

    lineage:  row, column, table, line, elasticity (of the prior to that source row), and the
              row's item, value, status and source; its unit is found in `Study.sources`.
    factors:  row, column, constraint, factor, change, and optionally dual; a cell's prior times
              its factors is its value, and so is its prior plus its changes.
    parts:    row, column, from_row, from_column, value; the cells as first read or assembled
              that went into a cell of merged or split accounts.
    controls: any frame, shown as it is.
    origin:   a sentence on where the priors come from, for a SAM with no lineage.
    """

    prior: pd.DataFrame
    balanced: pd.DataFrame
    lineage: pd.DataFrame | None = None
    factors: pd.DataFrame | None = None
    controls: pd.DataFrame | None = None
    descriptions: Mapping[str, str] = field(default_factory=dict)
    parts: pd.DataFrame | None = None
    origin: str = ""


@dataclass(frozen=True)
class Explanations:
    """Why results came out as they did. Every part may be absent, and so may `period`.

    "result" stands for the columns scenario, period, indicator and item.

    contributions: result, group, contribution, contribution_pct, method.
    unsplit:       scenario, reason; why a scenario has no contributions.
    constraints:   scenario, period, and the columns of `models.binding.binding_constraints`.
    figures:       table, line, name, count, value, unit, status, source; each row is a source
                   figure, or `count` of them moved together, and is known by its position.
    sensitivities: result, figure, effect; the move in the result when the figure rises by 1%.
    shares:        result, measure, total, published, derived, assumed. The measure of an effect
                   is `change` (points of `change_pct`) or `level`; `total` is the sum of all
                   absolute effects, and the rest are its shares (0 to 1).
    untraced:      scenario, figure, reason; figures whose effect could not be found.
    through_sam:   whether the figures were followed through the SAM too, or it was held.
    """

    contributions: pd.DataFrame | None = None
    unsplit: pd.DataFrame | None = None
    constraints: pd.DataFrame | None = None
    figures: pd.DataFrame | None = None
    sensitivities: pd.DataFrame | None = None
    shares: pd.DataFrame | None = None
    untraced: pd.DataFrame | None = None
    through_sam: bool = False


@dataclass(frozen=True)
class Uncertainty:
    """Monte Carlo results.

    intervals: scenario, period, indicator, item, low, high (of `change_pct`), value_low,
               value_high (of `value`), sign_share (0 to 1: draws with the central result's sign).
    drivers:   scenario, period, indicator, item, input, share (0 to 1, of the variance).
    failures:  any frame, shown as it is.
    """

    intervals: pd.DataFrame
    draws: int
    failed: int = 0
    coverage: float = 0.9
    drivers: pd.DataFrame | None = None
    failures: pd.DataFrame | None = None


@dataclass(frozen=True)
class Study:
    """One study's results. Tables and figures need only `indicators` and `scenarios`.

    indicators: scenario, period, indicator, item, base, value, change_pct.
    decomposed: as `Explanations.contributions`, for the scenarios that say `decompose: true`.
    solves:     scenario, period, solver, status, residual, walras, iterations.
    checks:     check, value, limit, and optionally passed (default: |value| <= limit).
    sources:    source tables by name; `published` is the one that holds a paper's results.
    notes:      messages for the reader, under headings such as "Calibration".
    warnings:   messages that put the results in doubt, shown before them.
    model:      the family and its settings, with their defaults written out.
    accounts:   each SAM account with its description, or with "" to keep its name as typed.
    charts:     figures that the indicators do not hold, such as a sweep's curve, by file name.
    split_sam:  the SAM that the model was calibrated to, if that is not `sam.balanced`.
    fitted_to:  what the study's inputs were fitted to, which every page, table and figure says.
    fit:        the frames of such a fit: scores, inputs, results and weights.
    where:      the study file, for error messages.
    """

    name: str
    indicators: pd.DataFrame
    title: str = ""
    description: str = ""
    units: str = ""
    scenarios: Mapping[str, ScenarioText] = field(default_factory=dict)
    decomposed: pd.DataFrame | None = None
    solves: pd.DataFrame | None = None
    checks: pd.DataFrame | None = None
    notes: Mapping[str, Sequence[str]] = field(default_factory=dict)
    sources: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    published: pd.DataFrame | None = None
    sam: SamRecord | None = None
    explanations: Explanations = field(default_factory=Explanations)
    uncertainty: Uncertainty | None = None
    accounts: Mapping[str, str] = field(default_factory=dict)
    where: str = ""
    warnings: Sequence[str] = ()
    model: Mapping[str, Any] = field(default_factory=dict)
    charts: Mapping[str, "Chart"] = field(default_factory=dict)
    split_sam: pd.DataFrame | None = None
    fitted_to: str = ""
    fit: Mapping[str, pd.DataFrame] = field(default_factory=dict)

    @property
    def model_sam(self) -> pd.DataFrame | None:
        return self.sam.balanced if self.split_sam is None and self.sam else self.split_sam

    @property
    def notices(self) -> list[str]:
        """What must stand wherever a result does."""
        return [f"Fitted to {self.fitted_to.rstrip('.')}."] if self.fitted_to else []


@dataclass(frozen=True)
class IndexEntry:
    """A study on the index page, which links to `<name>/report.html`.

    reason:     why the study is out of date, or the text of the error with which it failed.
    has_report: whether a report lies on disk, be it only that of an earlier run.
    chart:      the report's main chart, as an SVG file.
    """

    name: str
    title: str = ""
    description: str = ""
    state: Literal["current", "out_of_date", "failed", "not_run"] = "current"
    reason: str = ""
    has_report: bool = True
    question: str = ""
    chart: bytes = b""
    fitted_to: str = ""
