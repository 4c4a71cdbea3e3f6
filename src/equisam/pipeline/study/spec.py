"""The keys of a study file."""

from typing import Any, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from equisam.models.scenario import Scenario
from equisam.pipeline.study.fit import FitSpec
from equisam.pipeline.study.sam_file import SamSection
from equisam.pipeline.study.table_file import TableFile
from equisam.pipeline.study.uncertainty import UncertaintySpec
from equisam.report.spec import ReportSpec
from equisam.sam.survey.spec import SurveySpec
from equisam.schema import Strict

FORMAT = 1

Solver = Literal["builtin", "path"]


class ModelSection(Strict):
    """The family. It checks the other keys itself."""

    model_config = ConfigDict(extra="allow")

    family: str
    """The kind of model, such as `cge`, or the Python file of a family of your own."""


class StudyFile(Strict):
    """A study: its data, its model, its scenarios and what to report."""

    format: Literal[1] = 1
    """The version of this layout."""
    title: str = ""
    """The heading of the report."""
    description: str = ""
    """A few sentences for the report and the index page."""
    units: str = ""
    """The units of money, such as "billion KSh"."""
    extends: str | None = None
    """Another study, whose data and model this one inherits."""
    tables: dict[str, TableFile] = Field(default_factory=dict)
    """The source tables, by name."""
    sam: SamSection | None = None
    """Where the social accounting matrix comes from, and how it is balanced."""
    survey: SurveySpec | None = None
    """A household survey, to split the SAM's households and to measure poverty."""
    model: ModelSection
    """The model's family, and that family's own keys."""
    solver: Solver = "builtin"
    """The solver of the complementarity problems."""
    scenarios: dict[str, Scenario] = Field(default_factory=dict)
    """Shocks, targets and closures, by name. `base` always exists."""
    report: ReportSpec = Field(default_factory=ReportSpec)
    """Tables, figures and wording."""
    fit: FitSpec | None = None
    """Observed results to which the uncertain inputs are fitted."""
    uncertainty: UncertaintySpec = Field(default_factory=UncertaintySpec)
    """What the Monte Carlo draws vary, and how many there are."""

    @model_validator(mode="before")
    @classmethod
    def _allow_bare_scenarios(cls, data: Any) -> Any:
        """`base:` with nothing after it is a scenario with no shocks."""
        if isinstance(data, dict) and isinstance(data.get("scenarios"), dict):
            scenarios = data["scenarios"].items()
            return data | {"scenarios": {n: {} if keys is None else keys for n, keys in scenarios}}
        return data

    @model_validator(mode="after")
    def _survey_is_usable(self) -> Self:
        if self.survey and not self.survey.file:
            raise ValueError("`survey:` needs the name of its `file`. Add it")
        if self.survey and not self.sam:
            raise ValueError("a `survey:` is matched to the accounts of a `sam:`. Add one")
        return self
