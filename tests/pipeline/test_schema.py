"""The JSON Schema, judged by a validator of its own kind."""

import json

import pytest
import yaml
from jsonschema import Draft7Validator

from equisam.pipeline.layout import SCHEMA, STUDIES
from equisam.pipeline.study.json_schema import study_schema
from equisam.pipeline.study.load import SECTIONS


@pytest.fixture(scope="module")
def validator():
    Draft7Validator.check_schema(study_schema())
    return Draft7Validator(study_schema())


def as_an_editor_reads(path):
    return json.loads(json.dumps(yaml.safe_load(path.read_bytes()), default=str))


def test_every_shipped_study_passes(validator, repository):
    faults = []
    for path in sorted((repository / STUDIES).glob("*.yaml")):
        study = as_an_editor_reads(path)
        whole = study | {
            key: as_an_editor_reads(path.parent / study[key])
            for key in SECTIONS
            if str(study.get(key)).endswith(".yaml")
        }
        faults += [
            (path.name, e.json_path) for s in (study, whole) for e in validator.iter_errors(s)
        ]
    assert faults == []


@pytest.mark.parametrize(
    "text",
    [
        "senarios: {}",
        "solver: gams",
        "model: {family: cge, closure: {goverment: savings}}",
        "scenarios: {a: {shocks: [{parameter: p, scal: 2}]}}",
        "tables: {t: {file: t.csv, shet: 1}}",
        "uncertainty: {draws: many}",
    ],
)
def test_a_mistake_is_marked(validator, text):
    assert not validator.is_valid(yaml.safe_load(text))


def test_the_published_schema_is_current(repository):
    stored = json.loads((repository / SCHEMA).read_bytes())
    assert stored == study_schema(), "run `make pages`"
