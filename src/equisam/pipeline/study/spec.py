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


class StudyFile(Strict):
    format: Literal[1] = 1
    title: str = ""
    description: str = ""
    units: str = ""
    extends: str | None = None
    tables: dict[str, TableFile] = Field(default_factory=dict)
    sam: SamSection | None = None
    survey: SurveySpec | None = None
    model: ModelSection
    solver: Solver = "builtin"
    scenarios: dict[str, Scenario] = Field(default_factory=dict)
    report: ReportSpec = Field(default_factory=ReportSpec)
    fit: FitSpec | None = None
    uncertainty: UncertaintySpec = Field(default_factory=UncertaintySpec)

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
