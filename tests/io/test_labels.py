"""Labels and codes stay text, whatever they look like and wherever they are stored."""

import copy
import json
import unicodedata

import numpy as np
import pandas as pd
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from equisam import io
from equisam.errors import InputError
from equisam.schema import Names, Strict, validate

CODES = ["1.10", "1.1", "1.0", "1", "01", "010", "1e3", "1000", "1_000", "+5", ".5", "0x1F", "1:30"]
CODES += ["NA", "nan", "no", "on", "None", "2020-01-02", "café", "قمح", "한국", "١٢"]
EVERY = [*CODES, "null", "true", "N/A", "inf"]
some_codes = st.lists(st.sampled_from(EVERY), min_size=2, max_size=6, unique=True)


class Part(Strict):
    items: dict[str, Names] | Names
    scale: float = 1.0


class Whole(Strict):
    parts: list[Part]
    shares: dict[str, float]


def test_codes_in_yaml_reach_a_job_as_typed(save):
    keys = ", ".join(f"{code}: 1.10" for code in EVERY)
    parts = (
        f"[{{items: [{', '.join(CODES)}]}}, {{items: 1.10, scale: 1.10}}, {{items: {{a: 1e3}}}}]"
    )
    text = unicodedata.normalize("NFD", f"parts: {parts}\nshares: {{{keys}}}")
    data = io.read_yaml(save(text, "study.yaml"))
    checked = validate(Whole, data, "study.yaml")
    assert [part.items for part in checked.parts] == [CODES, ["1.10"], {"a": ["1e3"]}]
    assert checked.shares == dict.fromkeys(EVERY, 1.1)
    stored = json.loads(json.dumps(data))
    assert stored["parts"][1] == {"items": "1.10", "scale": 1.1}
    assert Whole.model_validate(stored) == checked


def test_typed_numbers_are_still_numbers(save):
    data = io.read_yaml(save("[0.10, 1_000]", "study.yaml"))
    assert yaml.safe_load(yaml.safe_dump(data)) == [0.1, 1000]
    assert list(map(str, copy.deepcopy(data))) == ["0.10", "1_000"]


@pytest.mark.parametrize("word", ["null", "TRUE"])
def test_words_that_yaml_keeps_for_itself_ask_for_quotes(save, word):
    data = io.read_yaml(save(f"parts: [{{items: [a, {word}]}}]\nshares: {{}}", "study.yaml"))
    with pytest.raises(InputError, match=r"\(entry 2\).*put it in quotes"):
        validate(Whole, data, "study.yaml")


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".parquet", ".inc", "long.csv"])
@settings(max_examples=25, derandomize=True, deadline=None)
@given(some_codes)
def test_a_matrix_keeps_its_labels(tmp_path_factory, suffix, labels):
    values = np.random.default_rng(0).uniform(1, 9, (len(labels), len(labels)))
    frame = pd.DataFrame(values, labels, labels)
    path = tmp_path_factory.mktemp("codes") / f"sam{suffix}"
    if suffix == "long.csv":
        frame.rename_axis(index="row", columns="column").stack().rename("value").to_csv(path)
    else:
        io.write_matrix(frame, path)
    pd.testing.assert_frame_equal(io.read_matrix(path).frame, frame)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.one_of(some_codes, st.just(["1.0", "2.0"])))
def test_a_source_table_keeps_its_keys(tmp_path_factory, labels):
    folder = tmp_path_factory.mktemp("codes")
    lines = "".join(f"{unicodedata.normalize('NFD', code)},2,assumed,x\n" for code in labels)
    (folder / "raw.csv").write_text("code,value,status,source\n" + lines, encoding="utf-8")
    table = io.read_source_table(folder / "raw.csv").drop(columns="line")
    io.write_parquet(table, folder / "again.parquet")
    io.write_csv(io.read_parquet(folder / "again.parquet"), folder / "again.csv")
    for name in ("raw.csv", "again.parquet", "again.csv"):
        assert io.read_source_table(folder / name)["code"].tolist() == labels


def test_four_byte_figures_are_those_that_were_typed(tmp_path):
    shares = pd.DataFrame({"code": [1.1, 2.3], "value": [0.1, 0.9]}, dtype="float32")
    shares.assign(status="assumed", source="x").to_parquet(tmp_path / "shares.parquet")
    table = io.read_source_table(tmp_path / "shares.parquet")
    assert table[["code", "value"]].to_numpy().tolist() == [["1.1", 0.1], ["2.3", 0.9]]


def test_a_reliability_in_percent_is_questioned(save):
    table = io.read_source_table(save("value,status,source,reliability\n4,assumed,x,15\n"))
    assert "For 15%, write 0.15." in table.attrs["notes"][0]
