"""A study with `fit:`, through Snakemake."""

import pandas as pd
import pytest

from equisam import io

# The grain price after the drought is 0.64^(-1/e), and after the boom 4^(-1/e); here e = 1.
FIT = """fit:
  to: the drought of <1984>
  observed: {prices: {file: seen.csv, standard_error: 0.001}}
  held_out: {later: {file: unseen.csv}}
  reliability: 0.3
  inputs: elasticities
report:"""
HEADER = "scenario,indicator,item,value,unit,source\n"


def test_the_fit_reaches_every_page_and_never_reads_what_is_held_out(fresh):
    fresh.edit("workflow/studies/market.yaml", "report:", FIT)
    for name, row in (("seen", "drought,price,grain,56.25"), ("unseen", "boom,price,grain,-75")):
        (fresh / f"raw_data/market/{name}.csv").write_text(f"{HEADER}{row},percent,made up\n")
    raw = fresh.contents("raw_data/**/*")
    fresh.snakemake("market")

    table = io.read_parquet(fresh / "processed/market/tables/elasticities.parquet")
    assert table["value"][0] == pytest.approx(1, rel=1e-5) and table["status"][0] == "fitted"
    scores = pd.read_csv(fresh / "results/market/fit/scores.csv").set_index("use")
    assert scores.loc["held out", "error_after"] < 1e-3 < scores.loc["held out", "error_before"]
    for page in ("results/market/report.html", "results/index.html"):
        assert "Fitted to the drought of &lt;1984&gt;" in (fresh / page).read_text(encoding="utf-8")
    assert "fitted, from" in fresh.equisam("explain", "market", "boom", "price", "grain")
    assert fresh.contents("raw_data/**/*") == raw

    fresh.edit("raw_data/market/unseen.csv", "-75", "-70")
    jobs = fresh.jobs("market")
    assert "market: score_fit" in jobs and "market: fit_inputs" not in jobs
