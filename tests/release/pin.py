"""Store what a release wrote, for later ones to be tested against.

Run it with that release installed, in a clone where `snakemake all` has finished:

    python pin.py FOLDER
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

OWN_RULE = """

rule appendix:
    input:
        "results/island/solves.csv",
    output:
        "appendix.csv",
    run:
        import shutil

        shutil.copyfile(input[0], output[0])
"""
REVISION = "armington,c-food,4,2,6,assumed,staple grains are much alike,\n"


def pin_project(target):
    """The tutorial's island with a rule of its own, run twice, the second time with draws."""
    sam = re.search(r"```csv\n(.*?)```", Path("docs/tutorial.md").read_text("utf-8"), re.DOTALL)[1]
    with tempfile.TemporaryDirectory() as scratch:
        project = Path(scratch, "island")
        Path(scratch, "island.csv").write_text(sam, "utf-8")
        subprocess.run(
            ["equisam", "init", "island", "--sam", "island.csv"], cwd=scratch, check=True
        )
        append(project / "Snakefile", OWN_RULE)
        append(project / "workflow/studies/island.yaml", "\nuncertainty: {draws: 20, chunk: 10}\n")
        subprocess.run(["snakemake", "all"], cwd=project, check=True)
        append(project / "raw_data/island/elasticities.csv", REVISION)
        subprocess.run(["snakemake", "island_uncertainty", "appendix"], cwd=project, check=True)
        for cache in (".snakemake", "logs"):
            shutil.rmtree(project / cache)
        shutil.make_archive(str(target / "project"), "zip", project)


def pin_results(target):
    paths = sorted(Path("results").glob("*/indicators.parquet"))
    frames = {path.parent.name: pd.read_parquet(path) for path in paths}
    table = pd.concat(frames, names=["study"]).reset_index("study").reset_index(drop=True)
    table.drop(columns="change_pct").to_parquet(target / "results.parquet", compression="zstd")


def append(path, text):
    with path.open("a", encoding="utf-8") as file:
        file.write(text)


if __name__ == "__main__":
    folder = Path(sys.argv[1]).resolve()
    pin_project(folder)
    pin_results(folder)
