import shutil

import pytest

from equisam.pipeline import Run, load_study

# The grain price after the drought is 0.64^(-1/e), and each price after the boom 4^(-1/e).
ELASTICITIES = """good,value,reliability,status,source
grain,0.5,0.3,assumed,a guess
fish,2,0.3,assumed,a guess
"""
OBSERVED = f"""scenario,indicator,item,value,unit,source
drought,price,grain,{100 * (0.64 ** (-1 / 0.7) - 1)},percent,made up with e = 0.7
boom,price,grain,{4 ** (-1 / 0.7)},level,made up with e = 0.7
"""
FIT = """fit:
  to: the drought of <1984>
  observed: {prices: {file: observed.csv, where: {scenario: drought}, standard_error: 0.01}}
  held_out: {later: {file: observed.csv, where: {scenario: boom}}}
"""


@pytest.fixture
def fitted(tmp_path, repository):
    """Makes runs of the two-market study with a fit; `edits` are (file, old text, new text)."""

    def run(*edits):
        root = tmp_path / str(len(list(tmp_path.iterdir())))
        shutil.copytree(repository / "tests/pipeline/fixture", root)
        for name, text in (("elasticities", ELASTICITIES), ("observed", OBSERVED)):
            (root / f"raw_data/market/{name}.csv").write_text(text, encoding="utf-8")
        for name, old, new in (("market.yaml", "report:", f"{FIT}report:"), *edits):
            (file,) = root.rglob(name)
            text = file.read_text(encoding="utf-8")
            assert old in text
            file.write_text(text.replace(old, new), encoding="utf-8")
        return Run(load_study("market", root))

    return run
