"""docs/indicators.md defines what the CGE reports, and nothing else."""

import re
from collections import defaultdict

from equisam.models.cge.block import BLOCKS, Block, hooks


def defined(repository):
    text = (repository / "docs/indicators.md").read_text(encoding="utf-8")
    first_cells = " ".join(re.findall(r"^\|([^|]*)\|", text, flags=re.MULTILINE))
    return set(re.findall(r"`(\w+)`", first_cells))


def labelled():
    options = defaultdict(lambda: defaultdict(bool))
    labels = hooks(map(Block, BLOCKS), "LABELS")
    return {name for part in labels for name in (part(options) if callable(part) else part)}


def test_the_page_lists_the_indicators_of_every_block(repository):
    assert defined(repository) == labelled() | {"budget", "instrument"}


def test_no_indicator_goes_without_a_label(standard):
    assert set(standard.results(standard.base).index.levels[0]) <= labelled() | {"budget"}
