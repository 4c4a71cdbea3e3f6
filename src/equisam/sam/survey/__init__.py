"""Household surveys: groups for a SAM, and poverty after a simulation. See docs/surveys.md."""

from typing import TYPE_CHECKING

from equisam.lazy import exports

if TYPE_CHECKING:
    from equisam.sam.survey.distribution import fgt as fgt
    from equisam.sam.survey.distribution import gini as gini
    from equisam.sam.survey.files.reading import join_files as join_files
    from equisam.sam.survey.files.reading import read_survey as read_survey
    from equisam.sam.survey.households import prepare_households as prepare_households
    from equisam.sam.survey.microsimulation import microsimulate as microsimulate
    from equisam.sam.survey.microsimulation import simulated_welfare as simulated_welfare
    from equisam.sam.survey.presentation import with_survey_report as with_survey_report
    from equisam.sam.survey.spec import SurveySpec as SurveySpec
    from equisam.sam.survey.splitting import split_households as split_households
    from equisam.sam.survey.summary import group_table as group_table
    from equisam.sam.survey.summary import population_table as population_table

_HOMES = {
    "SurveySpec": "spec",
    "fgt": "distribution",
    "gini": "distribution",
    "group_table": "summary",
    "join_files": "files.reading",
    "microsimulate": "microsimulation",
    "population_table": "summary",
    "prepare_households": "households",
    "read_survey": "files.reading",
    "simulated_welfare": "microsimulation",
    "split_households": "splitting",
    "with_survey_report": "presentation",
}
__all__ = list(_HOMES)
__getattr__ = exports(__name__, _HOMES)
